"""Mean wind over a region."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._progress import progress_bar
from sunvane.forecasting.network._fit import RUN, SETTLING, runs
from sunvane.forecasting.network._model import NetworkModel
from sunvane.forecasting.network._places import interpolated, lift
from sunvane.readers import to_metres
from sunvane.resource import Array, Terrain, air

# The mean cube of hourly speeds over that of their means; docs/networks.md says where they come from.
WITHIN_STEP = {"day": 1.2, "month": 1.6}
_SAMPLED_STEPS, _CELLS_AT_ONCE, _MOST_CELLS = 40 * RUN, 1000, 5_000_000
_MARGIN = 0.1  # of the stations' extent


@dataclass
class WindMap:
    """`layers` are named like wind_speed_10m, and have the shape of the grid's elevation. NaN is off the raster."""

    grid: Terrain
    crs: str
    layers: dict[str, Array]
    is_doubtful: np.ndarray
    factors: dict[str, float]


def wind_map(
    model: NetworkModel,
    heights: list[float],
    bounds: list[float] | None,
    cells: int,
    shear: float | None,
    within_step: float | None,
) -> WindMap:
    """`bounds` are west, south, east and north, in degrees; None is around the stations."""
    fit, region = model.fit, model.fit.region
    kind = "raster" if region.has_relief else "surveyed"
    grid, x, y = _cells(model, bounds, cells)
    ground = region.ground(x, y)
    on_land = np.flatnonzero(np.isfinite(ground)) if region.has_relief else np.arange(len(x))
    if len(on_land) == 0:
        raise SunvaneError("The bounds lie off the raster. Give them as [west,south,east,north], in degrees.")
    if not region.has_relief:
        warn("The model has no terrain.dem, so the map knows neither hills nor coasts, only the stations.")

    # Sampled runs give the shape of each cell's distribution; the level is set against the stations' whole records.
    drivers, sites = fit.drivers(model.records), fit.from_raster
    rows = runs(len(model.records.times) // RUN * RUN, _SAMPLED_STEPS, np.random.default_rng(0))
    if len(rows) == 0:
        raise SunvaneError(f"Too few rows: a map needs at least {RUN} steps of records.")
    is_settled = np.arange(len(rows)) % RUN >= SETTLING
    sampled = 1 + drivers.speed[rows[is_settled]]
    level = 1 / np.nanmean(sampled)
    shape = np.nanmean((1 + drivers.speed) ** 3) / np.nanmean((level * sampled) ** 3)
    factors = {
        "smoothing": model.margins[kind].smoothing,
        "within_step": within_step or WITHIN_STEP.get(model.records.step, 1.0),
    }

    names = [f"{layer}_{height:g}m" for height in heights for layer in ("wind_speed", "power_density", "uncertainty")]
    layers, is_doubtful = {name: np.full(len(x), np.nan) for name in names}, np.zeros(len(x), dtype=bool)
    with progress_bar("Mapping", len(on_land)) as advance:
        for part in np.array_split(on_land, math.ceil(len(on_land) / _CELLS_AT_ONCE)):
            if not region.has_relief:
                ground[part] = interpolated(pd.DataFrame({"x": x[part], "y": y[part]}), fit.stations, "elevation")
            places = region.places(x[part], y[part], ground[part], np.full(len(part), np.nan))
            places["log_roughness"] = places["log_roughness"].fillna(
                pd.Series(interpolated(places, fit.stations, "log_roughness"))
            )
            means, spreads = sites.predict(places)
            speeds = level * pd.DataFrame(fit.outputs(drivers, places, means, rows, run=RUN)[is_settled])
            mean, cube = speeds.mean().to_numpy(), (speeds**3).mean().to_numpy() * shape * math.prod(factors.values())
            for height in heights:
                up = lift(places, height, shear)
                layers[f"wind_speed_{height:g}m"][part] = mean * up
                layers[f"power_density_{height:g}m"][part] = (
                    air.standard_density(ground[part] + height) / 2 * cube * up**3
                )
                layers[f"uncertainty_{height:g}m"][part] = mean * up * spreads * model.margins[kind].doubt
            is_doubtful[part] = np.any(list(model.doubts(places, kind).values()), axis=0)
            advance(len(part))
    if share := is_doubtful.sum() / len(on_land):
        warn(
            f"{is_doubtful.sum():,} cells ({share:.1%}) are far from every station or unlike all. map.png hatches them."
        )
    assert grid.elevation is not None
    size = grid.elevation.shape
    grid.elevation[:] = ground.reshape(size)
    return WindMap(
        grid,
        region.crs,
        {name: layer.reshape(size) for name, layer in layers.items()},
        is_doubtful.reshape(size),
        factors,
    )


def _cells(model: NetworkModel, bounds: list[float] | None, count: int) -> tuple[Terrain, Array, Array]:
    if not 4 <= count <= _MOST_CELLS:
        raise SunvaneError(f"cells must lie between 4 and {_MOST_CELLS:,}, not {count}.")
    x, y = (model.fit.stations[axis].to_numpy() for axis in "xy")
    margin = _MARGIN * max(np.ptp(x), np.ptp(y), 10_000)
    if bounds is not None:
        if len(bounds) != 4 or not (-180 <= bounds[0] < bounds[2] <= 180 and -90 <= bounds[1] < bounds[3] <= 90):
            raise SunvaneError(f"bounds must be [west,south,east,north] in degrees, not {bounds}.")
        (x, y), margin = (
            to_metres(model.fit.region.crs, np.array(bounds)[[1, 1, 3, 3]], np.array(bounds)[[0, 2, 0, 2]]),
            0,
        )
        if not np.isfinite(x + y).all():
            raise SunvaneError(f"bounds={bounds} are too far from the stations. Are latitude and longitude swapped?")
    width, depth = np.ptp(x) + 2 * margin, np.ptp(y) + 2 * margin
    cell = math.sqrt(width * depth / count)
    shape = (max(round(depth / cell), 2), max(round(width / cell), 2))
    grid = Terrain(x.min() - margin, y.max() + margin, cell, np.empty(shape, dtype=np.float32))
    rows, columns = np.indices(shape).reshape(2, -1) + 0.5
    return grid, grid.west + cell * columns, grid.north - cell * rows
