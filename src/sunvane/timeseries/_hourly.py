"""A table as an unbroken run of hours, which is what simulations read."""

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option, spelled
from sunvane.timeseries._table import Table, one_station
from sunvane.timeseries._years import check_span, is_leap_day

MAX_BRIDGED_HOURS = 3


def by_hour(table: Table, section: str) -> pd.DataFrame:
    """A row for every hour, indexed by time on the site's clock. Shorter steps are averaged, and longer ones held.

    A record that leaves out 29 February, as many providers' do, has no rows for that day here either.
    The table's step must be shorter than a day. `section` is the key that a command read it under, such as "load".
    """
    table = one_station(table, section).on_site_clock()
    times = pd.DatetimeIndex(table.frame["time"])
    check_span(times, section)
    hourly = _at_every_hour(table, times)
    return hourly[~_is_skipped_leap_day(hourly)]


def _at_every_hour(table: Table, times: pd.DatetimeIndex) -> pd.DataFrame:
    values = table.frame.select_dtypes("number").set_axis(times)
    if table.step == "hour":
        return values.resample("h", origin="start").mean()  # on a half-hour clock, hours may start at half past
    if table.step_hours < 1:
        return values.resample("h").mean()
    step = pd.Timedelta(hours=table.step_hours)
    hours = pd.date_range(times[0], times[-1] + step, freq="h", inclusive="left", name="time")
    return values.reindex(hours, method="ffill", tolerance=step - pd.Timedelta(seconds=1))


def unbroken_column(hourly: pd.DataFrame, name: str, section: str, remedy: str = "") -> pd.Series:
    """A column with its short gaps bridged. `remedy` ends the sentence that asks for the column, if it is absent."""
    if name not in hourly:
        raise SunvaneError(f"The {section} has no column {name!r}. Add it{remedy}.")
    gap_hours = _gap_hours(hourly[name])
    if gap_hours.max() > MAX_BRIDGED_HOURS:
        raise SunvaneError(
            f"The {section} lacks {name} for {gap_hours.max()} hours from {gap_hours.idxmax():%Y-%m-%d %H:%M}, "
            f"and only {MAX_BRIDGED_HOURS} are bridged. {_remedy_for_gap(section)}"
        )
    return bridge_short_gaps(hourly[name])


def bridge_short_gaps(hourly: pd.Series) -> pd.Series:
    """The series with a straight line across each gap of up to three hours. Longer gaps stay."""
    is_bridged = _gap_hours(hourly).between(1, MAX_BRIDGED_HOURS)
    if not is_bridged.any():
        return hourly
    warn(f"{is_bridged.sum()} missing hour(s) of {hourly.name} were interpolated.")
    return hourly.mask(is_bridged, hourly.interpolate(limit_direction="both"))


def _is_skipped_leap_day(hourly: pd.DataFrame) -> pd.Series:
    """A gap of just 24 hours in every column, on 29 February. On another clock than the file's it is partly there."""
    hours_with_a_value = hourly.count(axis="columns").replace(0, np.nan)
    is_in_gap_of_a_day = _gap_hours(hours_with_a_value) == 24
    gap_numbers = hours_with_a_value.notna().cumsum()
    is_on_leap_day = is_in_gap_of_a_day & is_leap_day(hourly.index)
    return is_in_gap_of_a_day & is_on_leap_day.groupby(gap_numbers).transform("any")


def _remedy_for_gap(section: str) -> str:
    options = " and ".join(reader_option(option, section=section) for option in ("fill", "max_gap"))
    short_gaps = f"The reader's {options} draw a line or a curve across a short gap."
    if section != "weather":
        return short_gaps
    return f"{spelled('`sunvane complete data.path=FILE`', 'complete(table)')} estimates what is missing."


def _gap_hours(hourly: pd.Series) -> pd.Series:
    """For each hour, the length of the gap that it is in, or 0."""
    is_missing = hourly.isna()
    gap_numbers = (~is_missing).cumsum()
    return is_missing.groupby(gap_numbers).transform("sum").where(is_missing, 0)
