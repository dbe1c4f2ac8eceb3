"""The calendar in numbers. A moment is a count of seconds from the start of 1970, and NaN if it is unknown."""

from datetime import date, timedelta, timezone

import numpy as np
import pandas as pd

SECONDS_PER_MINUTE = 60
SECONDS_PER_HOUR = 3600
SECONDS_PER_DAY = 86400
MONTHS_PER_YEAR = 12
FIRST_YEAR = 1700
LAST_YEAR = 2200

_EPOCH = date(1970, 1, 1)
_NOMINAL_YEAR = 2001
_NOMINAL_LEAP_YEAR = 2000
_MAX_YEARS_AHEAD = 10


def nominal_year(has_leap_day: bool) -> int:
    """The year for records that name none, or that join months of many."""
    return _NOMINAL_LEAP_YEAR if has_leap_day else _NOMINAL_YEAR


def full_year(year: int) -> int:
    """A year of two digits is the latest one that is not far ahead."""
    if year >= 100:
        return year
    if 2000 + year <= date.today().year + _MAX_YEARS_AHEAD:
        return 2000 + year
    return 1900 + year


def midnight_of_date(day: date) -> int:
    return (day - _EPOCH).days * SECONDS_PER_DAY


def midnights_of(year: np.ndarray, month: np.ndarray, day: np.ndarray) -> np.ndarray:
    """The start of each day, or NaN where the three numbers make no date."""
    is_valid = _is_whole(year, FIRST_YEAR, LAST_YEAR) & _is_whole(month, 1, 12) & _is_whole(day, 1, 31)
    months_from_epoch = np.where(is_valid, (year - _EPOCH.year) * 12 + month - 1, 0).astype("int64")
    days_into_month = np.where(is_valid, day - 1, 0).astype("int64")
    months = months_from_epoch.astype("datetime64[M]")
    dates = months.astype("datetime64[D]") + days_into_month.astype("timedelta64[D]")
    is_valid &= dates.astype("datetime64[M]") == months  # 30 February has run over into March
    return np.where(is_valid, dates.astype("int64") * float(SECONDS_PER_DAY), np.nan)


def to_seconds(naive_times: pd.Series) -> np.ndarray:
    return np.asarray((naive_times.to_numpy("datetime64[us]") - np.datetime64(_EPOCH)) / np.timedelta64(1, "s"))


def to_index(seconds: np.ndarray, utc_offset_s: float | None = None) -> pd.DatetimeIndex:
    """`seconds` are whole numbers, on the clock of that offset."""
    times = pd.DatetimeIndex(seconds.astype("datetime64[s]").astype("datetime64[us]"))
    if utc_offset_s is None:
        return times
    return times.tz_localize(timezone(timedelta(seconds=utc_offset_s)))


def _is_whole(numbers: np.ndarray, lowest: int, highest: int) -> np.ndarray:
    return (numbers >= lowest) & (numbers <= highest) & (numbers % 1 == 0)
