"""The lie of the land around a point, from grids in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage, signal

Array = NDArray[np.float64]
RADII_KM = (1, 2, 5, 15)
_SECTORS = 8
_HORIZON_KM = (1, 2, 3.5, 5, 8)
_PROFILE_POINTS = 12
_NEAR_KM, _FETCH_KM = 0.3, 3  # over which roughness counts as the site's own, and as that upwind


@dataclass(eq=False)
class Terrain:
    """North is up. `west` and `north` are the outer corner and `cell` a cell's side, in m. Voids are NaN.

    `elevation` is in m; `log_roughness` is the natural logarithm of the roughness length in m. Either may be None.
    """

    west: float
    north: float
    cell: float
    elevation: NDArray[np.float32] | None
    log_roughness: NDArray[np.float32] | None = None

    def sample(self, grid: NDArray[np.floating] | None, x: Array, y: Array) -> Array:
        """Bilinear. NaN on a void, off the grid, or without a grid."""
        if grid is None:
            return np.full(np.shape(x), np.nan)
        places = [(self.north - y) / self.cell - 0.5, (x - self.west) / self.cell - 0.5]
        inside = np.all(
            [np.abs(place - (size - 1) / 2) <= size / 2 for place, size in zip(places, grid.shape, strict=True)], axis=0
        )
        return np.where(inside, ndimage.map_coordinates(grid, places, np.float64, order=1, mode="nearest"), np.nan)

    def relief(self, x: Array, y: Array, elevation: Array) -> dict[str, Array]:
        """Height above the mean ground within some radii, in m; slope; and exposure, which is the horizon's dip.

        `exposure` is the mean over the sectors, and the other two tell which side is the more open.
        """
        found = {f"above_{km}km": elevation - self.sample(ground, x, y) for km, ground in self._mean_ground.items()}
        dips = self.exposure_by_sector(x, y, elevation)
        bearings = 2 * np.pi * np.arange(_SECTORS) / _SECTORS
        found |= {"slope": self.sample(self._slope, x, y), "exposure": dips.mean(axis=1)}
        found |= {"open_east": dips @ np.sin(bearings) / _SECTORS, "open_north": dips @ np.cos(bearings) / _SECTORS}
        return {name: np.nan_to_num(values) for name, values in found.items()}

    def exposure_by_sector(self, x: Array, y: Array, elevation: Array) -> Array:
        """How far the horizon lies below the level, as a gradient, for sectors clockwise from north."""
        distances, dips = 1000 * np.array(_HORIZON_KM), []
        for bearing in 2 * np.pi * np.arange(_SECTORS) / _SECTORS:
            ground = self.sample(
                self.elevation, x[:, None] + distances * np.sin(bearing), y[:, None] + distances * np.cos(bearing)
            )
            dips.append(np.fmin.reduce((elevation[:, None] - ground) / distances, axis=1))
        return np.nan_to_num(np.column_stack(dips))

    def barriers(self, targets: Array, stations: Array) -> Array:
        """How far the ground rises above the line from each target to each station, in m. Rows are x, y, elevation."""
        highest = np.zeros((len(targets), len(stations)))
        if self.elevation is None:
            return highest
        rows, columns = self.elevation.shape
        for share in (np.arange(_PROFILE_POINTS) + 0.5) / _PROFILE_POINTS:
            x, y, line = (np.add.outer((1 - share) * targets[:, n], share * stations[:, n]) for n in range(3))
            row, column = ((self.north - y) / self.cell).astype(int), ((x - self.west) / self.cell).astype(int)
            highest = np.fmax(highest, self.elevation[row.clip(0, rows - 1), column.clip(0, columns - 1)] - line)
        return highest

    def roughness(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The logarithm of the roughness at the site, and by how much it exceeds that of the land around."""
        near, around = (self.sample(grid, x, y) for grid in self._mean_roughness)
        return near, near - around

    @cached_property
    def _mean_ground(self) -> dict[int, Array | None]:
        return {km: self._mean_within(self.elevation, km) for km in RADII_KM}

    @cached_property
    def _mean_roughness(self) -> list[Array | None]:
        return [self._mean_within(self.log_roughness, km) for km in (_NEAR_KM, _FETCH_KM)]

    @cached_property
    def _slope(self) -> Array | None:
        return None if self.elevation is None else np.hypot(*np.gradient(self.elevation, self.cell))

    def _mean_within(self, grid: NDArray[np.float32] | None, km: float) -> Array | None:
        """Over a disc, leaving out voids."""
        if grid is None:
            return None
        radius = max(1000 * km / self.cell, 1.0)
        offsets = np.arange(-np.ceil(radius), np.ceil(radius) + 1)
        disc = np.clip(radius + 0.5 - np.hypot.outer(offsets, offsets), 0, 1)
        sums, weights = (
            signal.fftconvolve(part, disc, "same")
            for part in (np.nan_to_num(grid).astype(float), np.isfinite(grid) * 1.0)
        )
        return np.where(weights > 0.01, sums / weights.clip(0.01), np.nan)
