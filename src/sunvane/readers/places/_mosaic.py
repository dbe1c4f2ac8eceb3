"""Join tiles in any projection on one grid in metres, around some stations."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from rasterio import warp
from rasterio.enums import Resampling
from rasterio.io import DatasetReader
from rasterio.vrt import WarpedVRT

from sunvane._errors import SunvaneError
from sunvane.readers.places._grid import Grid
from sunvane.resource import Array

MAX_CELLS_PER_SIDE = 1500
MAX_PIXELS = 20_000_000_000  # of the tiles, around the stations; all of them are read

_MIN_CELLS_PER_SIDE = 2  # a slope needs two
_FINEST_CELL_M = 30.0
_MIN_MARGIN_M = 60_000  # around the stations
_MARGIN_SHARE = 0.2  # of the stations' extent


class _Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    @property
    def width(self) -> float:
        return self.east - self.west

    @property
    def depth(self) -> float:
        return self.north - self.south

    def overlap(self, other: "_Box") -> "_Box":
        """Its width or depth is not positive if the two do not meet."""
        return _Box(
            west=max(self.west, other.west),
            south=max(self.south, other.south),
            east=min(self.east, other.east),
            north=min(self.north, other.north),
        )


class _Coverage(NamedTuple):
    """The part of a tile that lies around the stations."""

    box_m: _Box
    pixels: float

    @property
    def pixel_side_m(self) -> float:
        return math.sqrt(self.box_m.width * self.box_m.depth / self.pixels)


def grid_around(x: Array, y: Array, crs: str, tiles: list[DatasetReader]) -> Grid:
    """The grid that covers what the tiles have around the stations at `x` and `y`."""
    wanted = _surroundings(x, y)
    parts = _coverage(tiles, wanted, crs)
    covered = _Box(
        west=min(part.box_m.west for part in parts),
        south=min(part.box_m.south for part in parts),
        east=max(part.box_m.east for part in parts),
        north=max(part.box_m.north for part in parts),
    )
    box = covered.overlap(wanted)
    half_pixel_m = min(part.pixel_side_m for part in parts) / 2
    cell_m = round(max(half_pixel_m, _FINEST_CELL_M, max(box.width, box.depth) / MAX_CELLS_PER_SIDE))
    rows = math.ceil(box.depth / cell_m)
    columns = math.ceil(box.width / cell_m)
    if min(rows, columns) < _MIN_CELLS_PER_SIDE:
        raise SunvaneError(f"The raster {tiles[0].name} covers too little ground. Give one around all stations.")
    return Grid(crs, float(box.west), float(box.north), float(cell_m), rows, columns)


def check_pixels(tiles: list[DatasetReader], x: Array, y: Array, crs: str) -> None:
    """Refuse tiles that would take hours to read around the stations at `x` and `y`."""
    pixels = sum(part.pixels for part in _coverage(tiles, _surroundings(x, y), crs))
    if pixels > MAX_PIXELS:
        raise SunvaneError(
            f"The raster {tiles[0].name} has {pixels:,.0f} pixels around the stations, and the limit is "
            f"{MAX_PIXELS:,}. Resample it: no cell finer than {_FINEST_CELL_M:g} m is used."
        )


def read_mosaic(tiles: list[DatasetReader], grid: Grid, resampling: Resampling) -> NDArray[np.float32]:
    """The tiles' first band on the grid. Where tiles overlap the first counts, and where none has a value it is NaN."""
    mosaic = np.full(grid.shape, np.nan, dtype=np.float32)
    for tile in tiles:
        with WarpedVRT(
            tile,
            crs=grid.crs,
            transform=grid.transform,
            height=grid.rows,
            width=grid.columns,
            resampling=resampling,
            dtype="float32",
            nodata=np.nan,
        ) as warped:
            values = warped.read(1) * tile.scales[0] + tile.offsets[0]
        mosaic = np.where(np.isnan(mosaic), values, mosaic)
    return mosaic


def _surroundings(x: Array, y: Array) -> _Box:
    margin_m = max(_MIN_MARGIN_M, _MARGIN_SHARE * max(np.ptp(x), np.ptp(y)))
    return _Box(x.min() - margin_m, y.min() - margin_m, x.max() + margin_m, y.max() + margin_m)


def _coverage(tiles: list[DatasetReader], wanted: _Box, crs: str) -> list[_Coverage]:
    parts = []
    for tile in tiles:
        wanted_in_tile = _Box(*warp.transform_bounds(crs, tile.crs, *wanted))
        shared = wanted_in_tile.overlap(_Box(*tile.bounds))
        if shared.width > 0 and shared.depth > 0:
            box_m = _Box(*warp.transform_bounds(tile.crs, crs, *shared))
            parts.append(_Coverage(box_m, pixels=shared.width * shared.depth / math.prod(tile.res)))
    if not parts:
        raise SunvaneError(
            f"No station lies on or near the raster {tiles[0].name}. Check that it is the right one, and that the "
            "stations' latitude and longitude are not swapped."
        )
    return parts
