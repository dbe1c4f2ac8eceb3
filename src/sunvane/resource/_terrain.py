"""The lie of the land around a point, from grids in metres."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

MAX_ROUGHNESS_M = 5  # a city centre has about 2 m
MIN_WIND_HEIGHT_M = 1
MAX_WIND_HEIGHT_M = 300  # the ground shapes the wind up to about here
RADII_KM = (1, 2, 5, 15)  # within which a point is compared with the mean ground

_SECTORS = 8
_BEARINGS_RAD = 2 * np.pi * np.arange(_SECTORS) / _SECTORS  # clockwise from north
_HORIZON_DISTANCES_M = np.array([1000.0, 2000.0, 3500.0, 5000.0, 8000.0])
_PROFILE_POINTS = 12  # at which the ground between two places is read
_LOCAL_ROUGHNESS_KM = 0.3
_UPWIND_ROUGHNESS_KM = 3
_MIN_KNOWN_CELLS = 0.01  # a disc with less than this is all void; the FFT leaves no exact zeros


@dataclass(eq=False)
class Terrain:
    """Grids of square cells, with north up. Voids are NaN. `x` and `y` are metres east and north in their projection.

    Attributes
    ----------
    west_m, north_m : the grids' outer corner.
    cell_m : the side of a cell.
    elevation : in m, or None.
    log_roughness : the natural logarithm of the roughness length in m, or None.
    """

    west_m: float
    north_m: float
    cell_m: float
    elevation: NDArray[np.float32] | None = None
    log_roughness: NDArray[np.float32] | None = None

    def elevation_at(self, x: Array, y: Array) -> Array:
        """In m. NaN on a void, off the grid, or without one."""
        return self._sample(self.elevation, x, y)

    def relief(self, x: Array, y: Array, elevation_m: Array) -> dict[str, Array]:
        """How each point stands in its surroundings. What is unknown is 0.

        `above_2km` and the like are heights in m above the mean ground within that radius. `exposure` is the mean dip
        of the horizon, and `open_east` and `open_north` tell which side is the more open. They and `slope` are
        gradients.
        """
        relief = {}
        for radius_km, mean_ground in self._mean_ground_by_radius.items():
            relief[f"above_{radius_km}km"] = elevation_m - self._sample(mean_ground, x, y)
        dips = self._horizon_dips(x, y, elevation_m)
        relief["slope"] = self._sample(self._slope, x, y)
        relief["exposure"] = dips.mean(axis=1)
        relief["open_east"] = dips @ np.sin(_BEARINGS_RAD) / _SECTORS
        relief["open_north"] = dips @ np.cos(_BEARINGS_RAD) / _SECTORS
        return {name: np.nan_to_num(values) for name, values in relief.items()}

    def barrier_heights(self, starts: Array, ends: Array) -> Array:
        """How far the ground rises above the straight line between two points, in m, shaped (starts, ends).

        Each point is a row of x, y and elevation.
        """
        highest_m = np.zeros((len(starts), len(ends)))
        if self.elevation is None:
            return highest_m
        rows, columns = self.elevation.shape
        for share in (np.arange(_PROFILE_POINTS) + 0.5) / _PROFILE_POINTS:
            points = (1 - share) * starts[:, None] + share * ends
            x, y, line_m = np.moveaxis(points, -1, 0)
            row = ((self.north_m - y) / self.cell_m).astype(int).clip(0, rows - 1)
            column = ((x - self.west_m) / self.cell_m).astype(int).clip(0, columns - 1)
            highest_m = np.fmax(highest_m, self.elevation[row, column] - line_m)
        return highest_m

    def log_roughness_at(self, x: Array, y: Array) -> Array:
        """The mean logarithm of the roughness length close to each point."""
        return self._sample(self._local_log_roughness, x, y)

    def roughness_change(self, x: Array, y: Array) -> Array:
        """By how much `log_roughness_at` exceeds that of the land that the wind has crossed."""
        return self.log_roughness_at(x, y) - self._sample(self._upwind_log_roughness, x, y)

    def _horizon_dips(self, x: Array, y: Array, elevation_m: Array) -> Array:
        """How far the horizon lies below the level, as a gradient, shaped (points, sectors)."""
        dips = []
        for bearing in _BEARINGS_RAD:
            ray_x = x[:, None] + _HORIZON_DISTANCES_M * np.sin(bearing)
            ray_y = y[:, None] + _HORIZON_DISTANCES_M * np.cos(bearing)
            gradients = (elevation_m[:, None] - self.elevation_at(ray_x, ray_y)) / _HORIZON_DISTANCES_M
            dips.append(np.fmin.reduce(gradients, axis=1))
        return np.nan_to_num(np.column_stack(dips))

    def _sample(self, grid: NDArray[np.floating] | None, x: Array, y: Array) -> Array:
        """Bilinear interpolation between the centres of the cells."""
        from scipy import ndimage  # slow to import, and most work has no terrain

        if grid is None:
            return np.full(np.shape(x), np.nan)
        rows, columns = grid.shape
        row = (self.north_m - y) / self.cell_m
        column = (x - self.west_m) / self.cell_m
        is_inside = (row >= 0) & (row <= rows) & (column >= 0) & (column <= columns)
        values = ndimage.map_coordinates(grid, [row - 0.5, column - 0.5], np.float64, order=1, mode="nearest")
        return np.where(is_inside, values, np.nan)

    @cached_property
    def _mean_ground_by_radius(self) -> dict[int, Array | None]:
        return {radius_km: self._mean_within(self.elevation, radius_km) for radius_km in RADII_KM}

    @cached_property
    def _local_log_roughness(self) -> Array | None:
        return self._mean_within(self.log_roughness, _LOCAL_ROUGHNESS_KM)

    @cached_property
    def _upwind_log_roughness(self) -> Array | None:
        return self._mean_within(self.log_roughness, _UPWIND_ROUGHNESS_KM)

    @cached_property
    def _slope(self) -> Array | None:
        if self.elevation is None:
            return None
        southward, eastward = np.gradient(self.elevation, self.cell_m)
        return np.hypot(southward, eastward)

    def _mean_within(self, grid: NDArray[np.float32] | None, radius_km: float) -> Array | None:
        """The mean over a disc around each cell, leaving out voids."""
        from scipy import signal

        if grid is None:
            return None
        radius_cells = max(1000 * radius_km / self.cell_m, 1.0)
        offsets = np.arange(-np.ceil(radius_cells), np.ceil(radius_cells) + 1)
        disc = np.clip(radius_cells + 0.5 - np.hypot.outer(offsets, offsets), 0, 1)  # cells on the rim count in part
        sums = signal.fftconvolve(np.nan_to_num(grid).astype(float), disc, "same")
        known_cells = signal.fftconvolve(np.isfinite(grid).astype(float), disc, "same")
        return np.where(known_cells > _MIN_KNOWN_CELLS, sums / known_cells.clip(_MIN_KNOWN_CELLS), np.nan)
