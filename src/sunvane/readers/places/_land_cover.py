"""Roughness lengths from a raster of land cover."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rasterio.enums import Resampling
from rasterio.io import DatasetReader

from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.readers.places._grid import Grid
from sunvane.readers.places._mosaic import read_mosaic
from sunvane.resource import MAX_ROUGHNESS_M

_MIN_ROUGHNESS_M = 1e-4  # smoother than a calm sea; it keeps the logarithm finite
_SAMPLES_PER_SIDE = 3  # classes cannot be averaged, so each cell is sampled at several points
_NO_CLASS = 0
_MAX_CLASSES_NAMED = 12
_WORLD_COVER_ROUGHNESS_M = {  # typical lengths for the classes of ESA WorldCover
    10: 1.0,  # trees
    20: 0.1,  # shrubs
    30: 0.03,  # grass
    40: 0.1,  # crops
    50: 1.0,  # buildings
    60: 0.005,  # bare ground
    70: 0.001,  # snow and ice
    80: 0.0002,  # water
    90: 0.03,  # wetland
    95: 0.5,  # mangroves
    100: 0.01,  # moss and lichen
}


def checked_classes(classes: Mapping[Any, float] | None) -> dict[float, float]:
    """The user's roughness length in m for each class, whose code may have been written as text."""
    if classes is None:
        return {}
    try:
        return {float(code): float(length_m) for code, length_m in classes.items()}
    except (AttributeError, TypeError, ValueError):
        raise SunvaneError(
            f"The classes must give a roughness length in m for each number in the raster, as in {_example()}, "
            f"not {classes!r}."
        ) from None


def read_log_roughness(tiles: list[DatasetReader], classes: dict[float, float], grid: Grid) -> NDArray[np.float32]:
    """The mean logarithm of the roughness length in each cell.

    Without `classes`, a raster of fractions holds the lengths in m, and one of whole numbers is ESA WorldCover.
    """
    samples = read_mosaic(tiles, grid.subdivided(_SAMPLES_PER_SIDE), Resampling.nearest)
    holds_lengths = tiles[0].dtypes[0].startswith("float") and not classes
    lengths_m = samples if holds_lengths else _lengths_of_classes(samples, classes or _WORLD_COVER_ROUGHNESS_M)
    if np.nanmax(lengths_m, initial=0) > MAX_ROUGHNESS_M or (lengths_m < 0).any():
        raise SunvaneError(
            f"A roughness length must lie between 0 and {MAX_ROUGHNESS_M} m. For a raster of classes, give that of "
            f"each, as in {_example()}."
        )
    logs = np.log(lengths_m.clip(_MIN_ROUGHNESS_M))
    by_cell = logs.reshape(grid.rows, _SAMPLES_PER_SIDE, grid.columns, _SAMPLES_PER_SIDE)
    counts = np.isfinite(by_cell).sum(axis=(1, 3))
    means = np.nansum(by_cell, axis=(1, 3)) / counts.clip(1)
    return np.where(counts > 0, means, np.nan).astype(np.float32)


def _lengths_of_classes(samples: NDArray[np.float32], classes: Mapping[Any, float]) -> NDArray[np.floating]:
    codes = np.unique(samples[np.isfinite(samples)])
    unknown = [f"{code:g}" for code in codes if code != _NO_CLASS and code not in classes]
    if unknown:
        raise SunvaneError(
            f"The land cover has the classes {', '.join(unknown[:_MAX_CLASSES_NAMED])}, whose roughness is not known. "
            f"Give that of each class in m, as in {_example()}."
        )
    lengths_m = [classes.get(code, np.nan) for code in codes]
    lengths_m.append(np.nan)  # for voids, which sort after every code
    return np.array(lengths_m)[np.searchsorted(codes, samples)]


def _example() -> str:
    return spelled("'terrain.classes={211:0.1,312:1.0}'", "classes={211: 0.1, 312: 1.0}")
