"""Read the terrain around some stations from rasters of elevation and land cover."""

import os
import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from numpy.typing import NDArray
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.fill import fillnodata
from rasterio.io import DatasetReader

from sunvane._errors import SunvaneError, warn
from sunvane._wording import spelled
from sunvane.readers.files import files_of
from sunvane.readers.places._grid import Grid
from sunvane.readers.places._land_cover import checked_classes, read_log_roughness
from sunvane.readers.places._mosaic import check_pixels, grid_around, read_mosaic
from sunvane.resource import Array, Terrain

RasterPaths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]  # a file, a folder, a pattern or a list

MAX_TILES = 2000

_SUFFIXES = (".tif", ".tiff", ".hgt")
_MAX_VOID_FILL_CELLS = 4  # from a void's rim
_HIGHEST_LAND_M = 9000
_LOWEST_LAND_M = -450


def read_terrain(
    dem: RasterPaths | None,
    land_cover: RasterPaths | None,
    classes: Mapping[Any, float] | None,
    crs: str,
    x: Array,
    y: Array,
) -> Terrain | None:
    """The terrain around the stations at `x` and `y`, in the metres of `crs`. None if there is no raster."""
    roughness_by_class = checked_classes(classes)
    if roughness_by_class and land_cover is None:
        prefix = spelled("terrain.", "")
        warn(f"{prefix}classes has no effect without {prefix}land_cover.")
    if dem is None and land_cover is None:
        return None
    with ExitStack() as stack, warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
        dem_tiles = [stack.enter_context(_open_tile(file)) for file in _tile_files(dem, "dem")]
        cover_tiles = [stack.enter_context(_open_tile(file)) for file in _tile_files(land_cover, "land_cover")]
        try:
            return _join_tiles(dem_tiles, cover_tiles, roughness_by_class, crs, x, y)
        except RasterioError as error:
            raise SunvaneError(f"Cannot read the rasters of {dem or land_cover}: {error}") from None


def _join_tiles(
    dem_tiles: list[DatasetReader],
    cover_tiles: list[DatasetReader],
    classes: dict[float, float],
    crs: str,
    x: Array,
    y: Array,
) -> Terrain:
    for tiles in (dem_tiles, cover_tiles):
        if tiles:
            check_pixels(tiles, x, y, crs)
    grid = grid_around(x, y, crs, dem_tiles or cover_tiles)
    terrain = Terrain(grid.west_m, grid.north_m, grid.cell_m)
    if dem_tiles:
        terrain.elevation = _read_elevation(dem_tiles, grid)
    if cover_tiles:
        terrain.log_roughness = read_log_roughness(cover_tiles, classes, grid)
    return terrain


def _tile_files(paths: RasterPaths | None, argument: str) -> list[Path]:
    if paths is None:
        return []
    name = spelled(f"terrain.{argument}", argument)
    listed = paths if isinstance(paths, list | tuple) else [paths]
    if not listed or not all(isinstance(path, str | os.PathLike) for path in listed):
        raise SunvaneError(f"{name} must be the path of a raster, or a list of paths, not {type(paths).__name__}.")
    files = files_of(paths, _SUFFIXES)
    if len(files) > MAX_TILES:
        raise SunvaneError(f"{name} has {len(files):,} tiles, and the limit is {MAX_TILES:,}. Give those nearby only.")
    return files


def _open_tile(file: Path) -> DatasetReader:
    # Only these two drivers are tried, since others follow links inside the file.
    driver = "SRTMHGT" if file.suffix.lower() == ".hgt" else "GTiff"
    try:
        tile = rasterio.open(file, driver=driver)
    except RasterioError:
        raise SunvaneError(f"{file} is neither a GeoTIFF nor a whole SRTM tile named like N07E003.hgt.") from None
    if tile.crs is None:
        tile.close()
        raise SunvaneError(f"{file} does not say its projection. Export it as a GeoTIFF with one.")
    return tile


def _read_elevation(tiles: list[DatasetReader], grid: Grid) -> NDArray[np.float32]:
    elevation_m = read_mosaic(tiles, grid, Resampling.bilinear)
    may_hide_voids = any(tile.nodata is None for tile in tiles)
    if may_hide_voids and (np.abs(elevation_m) > _HIGHEST_LAND_M).any():
        raise SunvaneError(
            f"{tiles[0].name} has voids, such as -9999, but does not declare them. Set its no-data value."
        )
    # Some elevation models go on under the sea, where the wind blows over the surface.
    elevation_m = np.where(elevation_m < _LOWEST_LAND_M, 0, elevation_m)
    return fillnodata(elevation_m.astype(np.float32), np.isfinite(elevation_m), _MAX_VOID_FILL_CELLS)
