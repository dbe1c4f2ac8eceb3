"""Join a user's records, list of stations and rasters into one network."""

import difflib
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sunvane._errors import SunvaneError
from sunvane._wording import reader_option, spelled
from sunvane.forecasting.network._clock import on_network_clock
from sunvane.forecasting.network._locating import locate_stations, station_positions
from sunvane.forecasting.network._records import MIN_STATIONS, MIN_VALUES, Records
from sunvane.forecasting.network._region import Region
from sunvane.readers.places import RasterPaths, StationList, read_stations, read_terrain, utm_zone
from sunvane.timeseries import Table, as_table

MAX_STATIONS = 1000  # with records

_MAX_STATIONS_NAMED = 5
_HASHED_COLUMNS = ["x", "y", "elevation", "log_roughness", "height"]
_HASHED_PARTS_PER_UNIT = 1000  # finer digits may differ from one machine's projections to another's
_MISSING_IN_HASH = -1e9
_HASH_LENGTH = 16


@dataclass(eq=False)
class Network:
    """`data_hash` is that of the records alone."""

    records: Records
    region: Region
    data_hash: str


def assemble_network(
    target: str,
    records: Table | pd.DataFrame,
    stations: StationList,
    dem: RasterPaths | None,
    land_cover: RasterPaths | None,
    classes: Mapping[Any, float] | None,
) -> Network:
    """The network of those listed stations that have records. They are in the order of their names."""
    table = as_table(records)
    listed = read_stations(stations)
    _check_stations(table, listed, target)
    listed = listed.loc[table.stations]
    crs = utm_zone(listed["latitude"].to_numpy(), listed["longitude"].to_numpy())
    x, y = station_positions(listed, crs)
    region = Region(crs, read_terrain(dem, land_cover, classes, crs, x, y))
    places = locate_stations(listed, region, table.wind_height)
    return Network(Records.from_table(on_network_clock(table, listed), places), region, table.digest())


def hash_network(stations: pd.DataFrame, region: Region) -> str:
    """A hash of the stations and the terrain, whatever their files' names, formats and order of rows."""
    digest = hashlib.sha256("\n".join([region.crs, *stations.index]).encode())
    digest.update(_rounded_bytes(stations[_HASHED_COLUMNS]))
    terrain = region.terrain
    if terrain is not None:
        digest.update(_rounded_bytes([terrain.west_m, terrain.north_m, terrain.cell_m]))
        for grid in (terrain.elevation, terrain.log_roughness):
            digest.update(b"none" if grid is None else _rounded_bytes(grid))
    return digest.hexdigest()[:_HASH_LENGTH]


def _rounded_bytes(values: ArrayLike) -> bytes:
    finite = np.nan_to_num(np.asarray(values, dtype=float), nan=_MISSING_IN_HASH)
    return np.round(finite * _HASHED_PARTS_PER_UNIT).astype("<i8").tobytes()


def _check_stations(table: Table, listed: pd.DataFrame, target: str) -> None:
    names = table.stations
    if not names:
        remedy = spelled(reader_option("columns.station", "NAME"), "read them with columns={'station': NAME}")
        raise SunvaneError(f"A network needs a station column in its records. Add one, or {remedy}.")
    if len(names) > MAX_STATIONS:
        raise SunvaneError(
            f"The records are from {len(names):,} stations, and the limit is {MAX_STATIONS:,}. Give those of a "
            "smaller region, and check that the station column is the right one."
        )
    _check_all_are_listed(names, listed)
    usable_count = 0
    if target in table.frame:
        usable_count = int((table.frame.groupby("station")[target].count() >= MIN_VALUES).sum())
    if usable_count < MIN_STATIONS:
        raise SunvaneError(
            f"Too few stations: {usable_count} have records of {target}, and leaving one out needs at least "
            f"{MIN_STATIONS}."
        )


def _check_all_are_listed(names: list[str], listed: pd.DataFrame) -> None:
    missing = [name for name in names if name not in listed.index]
    if not missing:
        return
    alike = difflib.get_close_matches(missing[0], listed.index.difference(names), n=1)
    remedy = f"Is it {alike[0]}?" if alike else "Add its latitude and longitude."
    raise SunvaneError(
        f"Station {', '.join(missing[:_MAX_STATIONS_NAMED])} has records but is missing from "
        f"{spelled('data.stations', 'the stations')}. {remedy}"
    )
