"""TEMPORARY, until adequacy takes these from timeseries."""

from datetime import timedelta, timezone

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.timeseries import HOURS_PER_YEAR, Site, Table

_LONGEST_BRIDGE = 3  # h


def by_hour(table: Table, times: pd.DatetimeIndex, site: Site, source: str) -> pd.DataFrame:
    """Shorter steps are averaged, and longer ones held."""
    if len(table.stations) > 1:
        raise SunvaneError(f"The {source} holds {len(table.stations)} stations. Keep one in the file.")
    if times.tz is not None and site.utc_offset is not None:
        times = times.tz_convert(timezone(timedelta(hours=site.utc_offset)))
    values = table.frame.select_dtypes("number").set_axis(times)
    if table.step_hours <= 1:
        return values.resample("h", origin="start" if table.step == "hour" else "start_day").mean()
    step = pd.Timedelta(hours=table.step_hours)
    hours = pd.date_range(times[0], times[-1] + step, freq="h", inclusive="left")
    return values.reindex(hours, method="ffill", tolerance=step - pd.Timedelta(seconds=1))


def whole_years(records: pd.DataFrame, source: str) -> pd.DataFrame:
    """A part of a year would count some seasons twice."""
    if len(records) < HOURS_PER_YEAR:
        raise SunvaneError(f"Too few rows: the {source} covers {len(records)} hours. Give a whole year, 8760.")
    years, end = len(records) // HOURS_PER_YEAR, records.index[-1] + pd.Timedelta(hours=1)
    kept = records[records.index >= end - pd.DateOffset(years=years)]
    if len(kept) < len(records):
        warn(f"Only the last {years} whole year(s) of the {source} are used, from {kept.index[0]:%Y-%m-%d}.")
    return kept


def column(records: pd.DataFrame, name: str, source: str, remedy: str = "") -> pd.Series:
    """`source` is the key that the table was read under."""
    if name not in records:
        raise SunvaneError(f"The {source} has no column {name!r}. Add it{remedy}.")
    missing = records[name].isna()
    if missing.any():
        gap_lengths = missing.groupby((~missing).cumsum()).transform("sum").where(missing, 0)
        if gap_lengths.max() > _LONGEST_BRIDGE:
            raise SunvaneError(
                f"The {source} lacks {name} for {gap_lengths.max()} hours from {gap_lengths.idxmax():%Y-%m-%d %H:%M}, "
                f"and only {_LONGEST_BRIDGE} are bridged. Fill the gap, as {source}.fill and {source}.max_gap can."
            )
        warn(f"{missing.sum()} missing hour(s) of {name} were interpolated.")
    return records[name].interpolate(limit_direction="both")
