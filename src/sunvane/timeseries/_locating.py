"""Whose word counts for a table's site and wind height.

What the user gives with the data comes first, then what the data state, and last what a case says.
"""

from collections.abc import Collection
from dataclasses import replace
from importlib import import_module

import pandas as pd

from sunvane._checks import check_height
from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option, spelled
from sunvane.timeseries._clock import warn_of_unlikely_utc
from sunvane.timeseries._provenance import Origin
from sunvane.timeseries._site import Site, are_apart, check_site, position_of
from sunvane.timeseries._table import Table, TableLike, select_rows

STANDARD_WIND_HEIGHT_M = 10.0  # that of a weather station's mast


def as_table(
    data: TableLike, site: Site | None = None, wind_height: float | None = None, *, wanted: Collection[str] = ()
) -> Table:
    """What every library function does with its data. `site` and `wind_height`, in m, come before the data's own.

    Those of the `wanted` names that are columns of a DataFrame are kept as own columns. A table has what it has.
    """
    check_site(site)
    if isinstance(data, pd.DataFrame):
        return _read_frame(data, site, wind_height, wanted)
    data = getattr(data, "table", data)
    if not isinstance(data, Table):
        raise SunvaneError(
            f"The data must be a Table or a DataFrame, not {type(data).__name__}. read_table(path) reads a file."
        )
    if "time" not in data.frame or not pd.api.types.is_datetime64_any_dtype(data.frame["time"]):
        raise SunvaneError("The table's frame needs a column `time` of datetimes. Table.from_frame(frame) makes one.")
    table = _in_time_order(data)
    if site is not None:
        warn_of_doubtful_site(table.site, site)
        table = at_site(table, site)
    if wind_height is not None:
        table = at_wind_height(table, wind_height)
    return table


def warn_of_doubtful_site(stated: Site, given: Site) -> None:
    """The user's site comes first, but one place's weather under another's sun is seldom what they meant."""
    if are_apart(stated, given):
        warn(f"The data are from {position_of(stated)}, but are taken to be at the given {position_of(given)}.")
    if given.utc_offset is not None:
        warn_of_unlikely_utc(given.utc_offset, given.filled_from(stated).longitude)


def at_site(table: Table, site: Site) -> Table:
    """The table, with whatever `site` gives in place of its own."""
    provenance = table._provenance
    if site.utc_offset is not None:
        provenance = replace(provenance, clock_is_inferred=False)
    return replace(table, site=site.filled_from(table.site), _provenance=provenance)


def given_offset(table: Table) -> float | None:
    """The UTC offset that the user gave for the table's site, in hours. None if it is only a reading of the data."""
    return None if table._provenance.clock_is_inferred else table.site.utc_offset


def with_inferred_clock(table: Table) -> Table:
    """The table, with its site's UTC offset marked as a reading of the data, which a case or a longitude may mend."""
    return replace(table, _provenance=replace(table._provenance, clock_is_inferred=True))


def at_wind_height(table: Table, height_m: float | None) -> Table:
    """The table, with its wind speed stated to be from that height. The speeds do not change."""
    check_height(reader_option("wind_height"), height_m)
    if "wind_speed" not in table.frame:
        return table
    origins = dict(table._provenance.origins)
    origin = origins.get("wind_speed", Origin("wind_speed", "m/s"))
    origins["wind_speed"] = replace(origin, height=height_m)
    return replace(table, _provenance=replace(table._provenance, origins=origins))


def filled_from_case(table: Table, site: Site, wind_height_m: float | None) -> Table:
    """The table, with what it does not know taken from a case. Where the two disagree, the table's word counts."""
    if are_apart(table.site, site):
        warn(f"The weather is from {position_of(table.site)}, not from the case's site. Its own place is used.")
    else:
        known = table.site
        if table._provenance.clock_is_inferred and table.frame["time"].dt.tz is not None:
            table = at_site(table, Site(utc_offset=site.utc_offset))
        table = at_site(table, _lacking_parts(known, site))
    if table.wind_height is None:
        return at_wind_height(table, wind_height_m)
    if wind_height_m not in (None, table.wind_height):
        warn(
            f"The weather's wind is from {table.wind_height:g} m, so that is used, and not the case's "
            f"weather.wind_height of {wind_height_m:g} m."
        )
    return table


def wind_height_or_standard(table: Table, section: str = "data") -> float:
    """The height of the table's wind in m or, with a warning, the standard one.

    `section` is the key that a command read the table under.
    """
    if table.wind_height is not None:
        return table.wind_height
    remedy = spelled(f"{section}.wind_height=METRES", "read_table(..., wind_height=METRES)")
    warn(f"The wind is taken to be at {STANDARD_WIND_HEIGHT_M:g} m. If not, give its height as {remedy}.")
    return STANDARD_WIND_HEIGHT_M


def _read_frame(frame: pd.DataFrame, site: Site | None, wind_height: float | None, wanted: Collection[str]) -> Table:
    readers = import_module("sunvane.readers")  # they are built on this package, as `Table.from_frame` explains
    try:
        return readers.read_users_frame(frame, readers.Options(wind_height=wind_height), site or Site(), wanted=wanted)
    except SunvaneError as error:
        raise SunvaneError(f"{error} (To read a DataFrame with options, pass it through read_table first.)") from None


def _lacking_parts(known: Site, other: Site) -> Site:
    return Site(**{name: getattr(other, name) for name, value in vars(known).items() if value is None})


def _in_time_order(table: Table) -> Table:
    """A table that was built by hand may have its rows in any order."""
    keys = [name for name in ("station", "time") if name in table.frame]
    frame = table.frame
    if frame.index.equals(pd.RangeIndex(len(frame))):
        order = frame[keys].sort_values(keys, kind="stable").index
        return table if order.is_monotonic_increasing else select_rows(table, order)
    return replace(table, frame=frame.sort_values(keys, kind="stable", ignore_index=True))
