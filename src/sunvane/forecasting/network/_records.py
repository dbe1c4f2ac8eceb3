"""A network's records, on one grid of times."""

import difflib
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting.network._places import STANDARD_HEIGHT, Region, interpolated, lift
from sunvane.readers import looks_swapped, to_metres
from sunvane.resource import Array
from sunvane.timeseries import Table, step_numbers, step_times

WEATHER = ("temp_air", "pressure", "relative_humidity")
FEWEST_STATIONS, FEWEST_VALUES = 4, 10
_MOST_DISAGREEMENT = 300  # m, between a station's elevation and the raster's


@dataclass(eq=False)
class Records:
    """`values` are shaped (times, stations), with wind speed at the standard height.

    `stations` are places, indexed by name, with the `height` of their wind in m.
    """

    stations: pd.DataFrame
    times: pd.DatetimeIndex
    step: str
    values: dict[str, Array]

    def only(self, stations: np.ndarray | slice = slice(None), times: slice = slice(None)) -> Self:
        values = {name: grid[times][:, stations] for name, grid in self.values.items()}
        kept = {name: grid for name, grid in values.items() if np.isfinite(grid).any()}
        return replace(self, stations=self.stations.iloc[stations], times=self.times[times], values=kept)

    def measured(self, name: str) -> Array:
        """As the stations recorded it."""
        return self.values[name] * (
            lift(self.stations, self.stations["height"].to_numpy()) if name == "wind_speed" else 1
        )


def placed(listed: pd.DataFrame, region: Region, height: float | None) -> pd.DataFrame:
    """The listed stations as places. `height`, in m, is for those that state none."""
    x, y = to_metres(region.crs, listed["latitude"].to_numpy(), listed["longitude"].to_numpy())
    ground, elevation = region.ground(x, y), listed["elevation"].to_numpy()
    if region.has_relief and len(off := listed.index[np.isnan(ground)]):
        raise SunvaneError(
            f"Station {off[0]} lies off terrain.dem, or in a void of it. Add the tile that covers it, and check "
            "that its latitude and longitude are not swapped."
        )
    if len(unknown := listed.index[np.isnan(elevation) & np.isnan(ground)]):
        raise SunvaneError(f"Station {unknown[0]} has no elevation. Add it to the list, or add terrain.dem=FILE.")
    if len(odd := listed.index[np.abs(elevation - ground) > _MOST_DISAGREEMENT]):
        warn(
            f"The elevation of {', '.join(odd)} is over {_MOST_DISAGREEMENT} m off the raster's. Check place and unit."
        )
    stations = region.places(x, y, np.where(np.isnan(elevation), ground, elevation), listed["roughness"].to_numpy())
    if height is None and listed["height"].isna().any():
        warn(f"Where the list has no height, wind is taken to be at {STANDARD_HEIGHT:g} m. data.wind_height overrides.")
    if stations["log_roughness"].isna().all():
        warn("There is no roughness column and no terrain.land_cover, so woods and towns are not told from open land.")
    return stations.set_axis(listed.index).assign(height=listed["height"].fillna(height or STANDARD_HEIGHT))


def listed_for(table: Table, listed: pd.DataFrame, target: str) -> pd.DataFrame:
    """The lines of the list whose stations have records."""
    if not table.stations:
        raise SunvaneError("A network needs a station column in its records. Add one, or data.columns.station=NAME.")
    if missing := [name for name in table.stations if name not in listed.index]:
        near = difflib.get_close_matches(missing[0], [name for name in listed.index if name not in table.stations], 1)
        remedy = f"Is it {near[0]}?" if near else "Add its latitude and longitude."
        raise SunvaneError(f"Station {', '.join(missing[:5])} has records but is missing from data.stations. {remedy}")
    counts = table.frame.groupby("station")[target].count() if target in table.frame else pd.Series(dtype=int)
    if (found := int((counts >= FEWEST_VALUES).sum())) < FEWEST_STATIONS:
        raise SunvaneError(
            f"Too few stations: {found} have records of {target}, and leaving one out needs at least {FEWEST_STATIONS}."
        )
    return listed.loc[table.stations]


def records_of(table: Table, stations: pd.DataFrame) -> Records:
    """Stations without rows in the table are all missing."""
    frame = table.measured().frame
    steps, first = step_numbers(frame["time"], table.step), frame["time"].min()
    rows, columns = steps - steps.min(), stations.index.get_indexer(frame["station"])
    values = {}
    for name in frame.columns.intersection(["wind_speed", "wind_direction", *WEATHER]):
        values[name] = np.full((rows.max() + 1, len(stations)), np.nan)
        values[name][rows, columns] = frame[name]
    if "wind_speed" in values:
        values["wind_speed"] /= lift(stations, stations["height"].to_numpy())
    return Records(stations, step_times(first, np.arange(rows.max() + 1), table.step), table.step, values)


def target_place(
    region: Region,
    stations: pd.DataFrame,
    latitude: float,
    longitude: float,
    elevation: float | None,
    roughness: float | None,
) -> pd.DataFrame:
    if looks_swapped(latitude, longitude, stations):
        raise SunvaneError(f"site.latitude={latitude:g} and site.longitude={longitude:g} look swapped. Swap them.")
    x, y = to_metres(region.crs, np.array([latitude]), np.array([longitude]))
    ground, where = region.ground(x, y), f"The place at {latitude:g}, {longitude:g}"
    if not np.isfinite(x + y).all() or (region.has_relief and np.isnan(ground[0])):
        raise SunvaneError(
            f"{where} is off the raster that the model was trained with, or in a void. Check that latitude and "
            "longitude are not swapped; or train with a tile that covers it, near the stations."
        )
    if elevation is None and not region.has_relief:
        ground = interpolated(pd.DataFrame({"x": x, "y": y}), stations, "elevation")
        warn(f"{where} is taken to lie at {ground[0]:.0f} m, like the stations near it. site.altitude overrides.")
    place = region.places(x, y, ground if elevation is None else np.array([elevation]), np.array([roughness or np.nan]))
    if place["log_roughness"].isna().all() and stations["log_roughness"].notna().any():
        warn(f"{where} is taken to be as rough as the stations near it. Add roughness=METRES.")
        place["log_roughness"] = interpolated(place, stations, "log_roughness")
    return place
