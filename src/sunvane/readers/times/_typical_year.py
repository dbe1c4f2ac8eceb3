"""Typical years, which join months of different years."""

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Sheet
from sunvane.readers.times._calendar import (
    MONTHS_PER_YEAR,
    SECONDS_PER_DAY,
    SECONDS_PER_HOUR,
    midnights_of,
    nominal_year,
    to_index,
)
from sunvane.readers.times._zone_words import MAX_UTC_OFFSET_H

_MORE_THAN_A_YEAR_S = 367 * SECONDS_PER_DAY
_MAX_DATES = 366 + MONTHS_PER_YEAR  # each month may spill over into one more
_MAX_SPILL_S = (MAX_UTC_OFFSET_H + 1) * SECONDS_PER_HOUR
_SAMPLE_SIZE = 2000
_MIN_SEAMS = 5  # changes of the year; fewer may join a few campaigns, unless a provider made the file
_MIN_YEARS = 3  # two may be two campaigns


def as_typical_year(sheet: Sheet, starts: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The starts of a typical year's steps, dated to one nominal year. Any others are returned as they are.

    The months may have been cut on another clock, so that the year changes some hours off their ends.
    """
    sample = starts[:: max(len(starts) // _SAMPLE_SIZE, 1)]
    if sample.normalize().nunique() > _MAX_DATES:
        return starts
    seconds = starts.tz_localize(None).as_unit("s").asi8
    if np.ptp(seconds) <= _MORE_THAN_A_YEAR_S:
        return starts
    positions, distinct_s = pd.factorize(seconds)
    year, nominal_s = _in_nominal_year(distinct_s)
    if not _is_typical_year(distinct_s, nominal_s, min_seams=1 if sheet.has_fixed_names else _MIN_SEAMS):
        return starts
    warn(f"{sheet.source} is a typical year that joins months of many years. Its rows are dated {year}.")
    return to_index(nominal_s[positions]).tz_localize(starts.tz)


def _in_nominal_year(seconds: np.ndarray) -> tuple[int, np.ndarray]:
    times = to_index(seconds)
    time_of_day_s = seconds % SECONDS_PER_DAY
    is_leap_day = (times.month == 2) & (times.day == 29)
    leap_times_s = time_of_day_s[is_leap_day]
    has_leap_day = is_leap_day.any() and (np.ptp(time_of_day_s) == 0 or np.ptp(leap_times_s) > _MAX_SPILL_S)
    year = nominal_year(bool(has_leap_day))
    months_s = midnights_of(np.full(len(times), year), times.month.to_numpy(), np.ones(len(times))).astype("int64")
    nominal_s = months_s + (times.day.to_numpy("int64") - 1) * SECONDS_PER_DAY + time_of_day_s
    # A few hours of a 29 February have spilled over: the early ones from 28 February, and the late ones from 1 March.
    if is_leap_day.any() and not has_leap_day and leap_times_s.min() >= SECONDS_PER_DAY - _MAX_SPILL_S:
        nominal_s[is_leap_day] -= SECONDS_PER_DAY
    return year, nominal_s


def _is_typical_year(seconds: np.ndarray, nominal_s: np.ndarray, min_seams: int) -> bool:
    """Both are in the order of the rows, and `seconds` are all different."""
    order = np.argsort(nominal_s)
    times = to_index(nominal_s[order])
    steps_s = np.diff(nominal_s[order])
    years = to_index(seconds[order]).year.to_numpy()
    seams = np.flatnonzero(np.diff(years))
    if (steps_s == 0).any() or len(seams) < min_seams:
        return False
    spill = pd.Timedelta(seconds=_MAX_SPILL_S)
    if ((times[seams] - spill).month == (times[seams + 1] + spill).month).any():
        return False  # the year changes within a month
    has_many_years = len(set(years)) >= _MIN_YEARS
    if has_many_years and times.month.nunique() == MONTHS_PER_YEAR:
        return True
    # Of a part of the year, it shows only if the rows follow the calendar while their years go back.
    follows_calendar = (np.diff(nominal_s) > 0).all() and (np.diff(seconds) < 0).any()
    is_seamless = (steps_s[seams] == steps_s.min()).all()
    return bool(follows_calendar and (has_many_years or is_seamless))
