"""The cells of a map."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from sunvane._checks import check_number, check_whole_number
from sunvane._errors import SunvaneError
from sunvane.forecasting._metrics import shortest_turn
from sunvane.readers.places import Grid, middle_longitude, to_metres
from sunvane.resource import Array

MAX_CELLS = 5_000_000

_MIN_CELLS_PER_SIDE = 2
_ROUNDING_ALLOWANCE = 1.1  # whole rows and columns give a few more cells than were asked for
_MARGIN_SHARE = 0.1  # of the stations' extent
_MIN_EXTENT_M = 10_000
_MAX_REACH_DEG = 90  # of longitude from the network's middle; beyond it, the projection folds back


def map_grid(stations: pd.DataFrame, crs: str, bounds: Sequence[float] | None, cells: int) -> Grid:
    """About so many cells, within `bounds` in degrees, or else around the stations."""
    check_whole_number("cells", cells, lowest=_MIN_CELLS_PER_SIDE**2, highest=MAX_CELLS)
    if bounds is None:
        x = stations["x"].to_numpy()
        y = stations["y"].to_numpy()
        margin_m = _MARGIN_SHARE * max(np.ptp(x), np.ptp(y), _MIN_EXTENT_M)
    else:
        x, y = _corners(bounds, stations, crs)
        margin_m = 0
    width_m = np.ptp(x) + 2 * margin_m
    depth_m = np.ptp(y) + 2 * margin_m
    cell_m = math.sqrt(width_m * depth_m / cells)
    longest_side_m = _ROUNDING_ALLOWANCE * MAX_CELLS / _MIN_CELLS_PER_SIDE * cell_m
    if max(width_m, depth_m) >= longest_side_m:
        raise SunvaneError(f"bounds={bounds} are too narrow for a map of at most {MAX_CELLS:,} cells. Widen them.")
    return Grid(
        crs,
        west_m=float(x.min() - margin_m),
        north_m=float(y.max() + margin_m),
        cell_m=cell_m,
        rows=max(round(depth_m / cell_m), _MIN_CELLS_PER_SIDE),
        columns=max(round(width_m / cell_m), _MIN_CELLS_PER_SIDE),
    )


def _corners(bounds: Sequence[float], stations: pd.DataFrame, crs: str) -> tuple[Array, Array]:
    west, south, east, north = _checked_bounds(bounds)
    latitudes = np.array([south, south, north, north])
    longitudes = np.array([west, east, west, east])
    x, y = to_metres(crs, latitudes, longitudes)
    reach_deg = np.abs(shortest_turn(longitudes - middle_longitude(stations["longitude"]))).max()
    if reach_deg >= _MAX_REACH_DEG or not np.isfinite(x + y).all():
        raise SunvaneError(f"bounds={bounds} reach too far from the stations. Are latitude and longitude swapped?")
    return x, y


def _checked_bounds(bounds: Sequence[float]) -> tuple[float, float, float, float]:
    mistake = SunvaneError(f"bounds must be [west,south,east,north] in degrees, not {bounds}.")
    try:
        west, south, east, north = bounds
    except (TypeError, ValueError):
        raise mistake from None
    for edge in bounds:
        check_number("Each of the bounds", edge)
    if not (-180 <= west < east <= 180 and -90 <= south < north <= 90):
        raise mistake
    return west, south, east, north
