"""Elevation and land cover, from tiles in any projection onto one grid in metres."""

import math
import warnings
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio import warp
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.fill import fillnodata
from rasterio.transform import from_origin
from rasterio.vrt import WarpedVRT

from sunvane._errors import SunvaneError
from sunvane.readers._bytes import files_of
from sunvane.resource import Array, Terrain

_SUFFIXES = (".tif", ".tiff", ".hgt")
_MOST_CELLS, _FINEST = 1500, 30.0  # along a side; m
_LEAST_MARGIN = 60_000  # m around the stations
_VOID_REACH = 4  # cells, over which a void is filled from its rim
_SUBCELLS = 3  # land cover is sampled this much finer along each side, and then averaged
# Typical roughness lengths in m, for the classes of ESA WorldCover.
_WORLD_COVER = {
    10: 1.0,
    20: 0.1,
    30: 0.03,
    40: 0.1,
    50: 1.0,
    60: 0.005,
    70: 0.001,
    80: 0.0002,
    90: 0.03,
    95: 0.5,
    100: 0.01,
}


def utm_zone(latitude: Array, longitude: Array) -> str:
    """The projection for these places."""
    middle = np.degrees(np.angle(np.exp(1j * np.radians(longitude)).mean()))
    return f"EPSG:{(32601 if latitude.mean() >= 0 else 32701) + int((middle + 180) // 6) % 60}"


def to_metres(crs: str, latitude: Array, longitude: Array) -> tuple[Array, Array]:
    x, y = warp.transform("EPSG:4326", crs, longitude, latitude)
    return np.array(x), np.array(y)


def to_degrees(crs: str, x: Array, y: Array) -> tuple[Array, Array]:
    """Latitude and longitude."""
    longitude, latitude = warp.transform(crs, "EPSG:4326", x, y)
    return np.array(latitude), np.array(longitude)


def read_terrain(
    dem: str | None, land_cover: str | None, classes: Mapping[Any, float], crs: str, x: Array, y: Array
) -> Terrain | None:
    """The part of the rasters around the points. Each path may be a file, a folder, a pattern or a list."""
    if dem is None and land_cover is None:
        return None
    with ExitStack() as stack, warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
        heights, covers = ([stack.enter_context(_opened(file)) for file in _tiles(path)] for path in (dem, land_cover))
        try:
            grid, shape = _grid(heights or covers, crs, x, y)
            if heights:
                grid.elevation = _elevation(heights, crs, grid, shape)
            if covers:
                grid.log_roughness = _log_roughness(covers, classes, crs, grid, shape)
        except RasterioError as error:
            raise SunvaneError(f"Cannot read the rasters of {dem or land_cover}: {error}") from None
    return grid


def _tiles(path: str | None) -> list[Path]:
    return [] if path is None else files_of(path, _SUFFIXES)


def _opened(file: Path) -> Any:
    try:
        # Only these two drivers: others follow links inside the file.
        raster = rasterio.open(file, driver="SRTMHGT" if file.suffix.lower() == ".hgt" else "GTiff")
    except RasterioError:
        raise SunvaneError(f"{file} is neither a GeoTIFF nor a whole SRTM tile named like N07E003.hgt.") from None
    if raster.crs is None:
        raster.close()
        raise SunvaneError(f"{file} does not say its projection. Export it as a GeoTIFF with one.")
    return raster


def _grid(tiles: list[Any], crs: str, x: Array, y: Array) -> tuple[Terrain, tuple[int, int]]:
    margin = max(_LEAST_MARGIN, 0.2 * max(np.ptp(x), np.ptp(y)))
    wanted = np.array([x.min() - margin, y.min() - margin, x.max() + margin, y.max() + margin])
    boxes, cells = [], []
    for tile in tiles:
        box = np.array(warp.transform_bounds(crs, tile.crs, *wanted))
        shared = np.r_[np.maximum(box[:2], tile.bounds[:2]), np.minimum(box[2:], tile.bounds[2:])]
        if (shared[:2] < shared[2:]).all():
            boxes.append(warp.transform_bounds(tile.crs, crs, *shared))
            cells.append(
                math.sqrt(
                    np.prod(np.subtract(boxes[-1][2:], boxes[-1][:2]))
                    * np.prod(tile.res)
                    / np.prod(shared[2:] - shared[:2])
                )
            )
    if not boxes:
        raise SunvaneError(
            f"No station lies on or near the raster {tiles[0].name}. Check that it is the right one, and that the "
            "stations' latitude and longitude are not swapped."
        )
    west, south = np.maximum(np.min(boxes, axis=0)[:2], wanted[:2])
    east, north = np.minimum(np.max(boxes, axis=0)[2:], wanted[2:])
    cell = round(max(min(cells) / 2, _FINEST, (east - west) / _MOST_CELLS, (north - south) / _MOST_CELLS))
    return Terrain(float(west), float(north), float(cell), None), (
        math.ceil((north - south) / cell),
        math.ceil((east - west) / cell),
    )


def _mosaic(
    tiles: list[Any], crs: str, grid: Terrain, shape: tuple[int, int], finer: int, categorical: bool
) -> np.ndarray:
    transform = from_origin(grid.west, grid.north, grid.cell / finer, grid.cell / finer)
    mosaic = np.full((shape[0] * finer, shape[1] * finer), np.nan, dtype=np.float32)
    for tile in tiles:
        options = {"crs": crs, "transform": transform, "height": mosaic.shape[0], "width": mosaic.shape[1]}
        resampling = Resampling.nearest if categorical else Resampling.bilinear
        with WarpedVRT(tile, **options, resampling=resampling, dtype="float32", nodata=np.nan) as warped:
            mosaic = np.where(np.isnan(mosaic), warped.read(1) * tile.scales[0] + tile.offsets[0], mosaic)
    return mosaic


def _elevation(tiles: list[Any], crs: str, grid: Terrain, shape: tuple[int, int]) -> Any:
    heights = _mosaic(tiles, crs, grid, shape, 1, categorical=False)
    if any(tile.nodata is None for tile in tiles) and (heights < -9000).any() | (heights > 9000).any():
        raise SunvaneError(
            f"{tiles[0].name} has voids, such as -9999, but does not declare them. Set its no-data value."
        )
    heights = np.where(heights < -450, 0, heights)  # some models go on under the sea
    return fillnodata(heights.astype(np.float32), np.isfinite(heights), _VOID_REACH)


def _log_roughness(
    tiles: list[Any], classes: Mapping[Any, float], crs: str, grid: Terrain, shape: tuple[int, int]
) -> Any:
    values = _mosaic(tiles, crs, grid, shape, _SUBCELLS, categorical=True)
    if classes or not tiles[0].dtypes[0].startswith("float"):
        lengths = {float(code): length for code, length in (classes or _WORLD_COVER).items()}
        codes = np.unique(values[np.isfinite(values)])
        if unknown := [f"{code:g}" for code in codes if code and code not in lengths]:
            raise SunvaneError(
                f"The land cover has the classes {', '.join(unknown[:12])}, whose roughness is not known. Give that of "
                "each class in m, as in terrain.classes={211:0.1,312:1.0}."
            )
        values = np.array([*(lengths.get(code, np.nan) for code in codes), np.nan])[np.searchsorted(codes, values)]
    if np.nanmax(values, initial=0) > 5 or (values < 0).any():
        raise SunvaneError(
            "A roughness length must lie between 0 and 5 m. For a raster of classes, add terrain.classes."
        )
    blocks = np.log(values.clip(1e-4)).reshape(shape[0], _SUBCELLS, shape[1], _SUBCELLS)
    counts = np.isfinite(blocks).sum(axis=(1, 3))
    return np.where(counts, np.nansum(blocks, axis=(1, 3)) / counts.clip(1), np.nan).astype(np.float32)
