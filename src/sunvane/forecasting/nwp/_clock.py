"""A weather model's times on the clock of the measurements."""

from dataclasses import replace

import pandas as pd

from sunvane._errors import warn
from sunvane._wording import reader_option, site_setting
from sunvane.timeseries import Table, WeatherRuns, fixed_zone, given_offset, site_offset


def on_clock_of(nwp: WeatherRuns, table: Table, modelled: Table) -> WeatherRuns:
    """The runs with their times written like those of `modelled`, which was made from the user's `table`.

    If neither the runs nor the table state a clock, they are taken to keep the same one.
    """
    has_zone = nwp.frame["time"].dt.tz is not None
    table_zone = table.frame["time"].dt.tz
    modelled_zone = modelled.frame["time"].dt.tz
    if not has_zone and table_zone is None and modelled_zone is None:
        return nwp
    if has_zone and table_zone is None and table.site.utc_offset is None:
        warn(
            f"The weather model's times have a UTC offset, but those of the data have none, and are taken to be "
            f"UTC{site_offset(table.site):+g}. If they are not, add {site_setting('utc_offset')}."
        )
    written_offset_h = None if has_zone else _offset_of_plain_times(table)

    def converted(times: pd.Series) -> pd.Series:
        if written_offset_h is not None:
            times = times.dt.tz_localize(fixed_zone(written_offset_h))
        if modelled_zone is not None:
            return times.dt.tz_convert(modelled_zone)
        return times.dt.tz_convert(fixed_zone(site_offset(modelled.site))).dt.tz_localize(None)

    columns = {name: converted(times) for name, times in nwp.frame.filter(["issued", "time"]).items()}
    return replace(nwp, frame=nwp.frame.assign(**columns))


def _offset_of_plain_times(table: Table) -> float:
    """The clock of runs that state none, in hours from UTC."""
    if table.frame["time"].dt.tz is None:
        return site_offset(table.site)
    offset_h = given_offset(table) or 0.0
    remedy = reader_option("timezone", "ZONE", section="nwp")
    warn(
        f"The weather model's times have no UTC offset, so UTC{offset_h:+g} is assumed. If it is another, add {remedy}."
    )
    return offset_h
