"""A column of dates or times, as seconds."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sunvane._errors import warn
from sunvane.readers._sheet import Column, Sheet, as_text, cell_text, distinct_texts
from sunvane.readers.times._calendar import (
    SECONDS_PER_DAY,
    SECONDS_PER_HOUR,
    SECONDS_PER_MINUTE,
    midnights_of,
    to_seconds,
)
from sunvane.readers.times._date_order import read_dates
from sunvane.readers.times._time_of_day import parse_time_of_day

_SAMPLE_SIZE = 60
_HOUR_DIGITS = 2
_MAX_DATE_CHARACTERS = 99
_MAX_STAMP_CHARACTERS = 200
_MINUTES_PER_DAY = 1440
_EXCEL_SERIAL_OF_1970 = 25569
# The number of its digits tells what kind of time a number is.
_EXCEL_DIGITS = 5
_COMPACT_DIGITS = (6, 8, 10, 12, 14)  # from yyyymm to yyyymmddhhmmss
_UNIX_TICKS_PER_SECOND = {9: 1, 10: 1, 13: 1000}
_MIN_SHARE_OF_COMPACT_TIMES = 0.9


@dataclass
class Timestamps:
    """Each row's time as it is written, in seconds. NaN stands for what is unreadable or not stated.

    Attributes
    ----------
    midnight_s : from the start of 1970 to the start of the row's day.
    time_of_day_s : from there to the row's time, which may be 24:00.
    utc_offset_s : how far the row's clock is ahead of UTC.
    """

    midnight_s: np.ndarray
    time_of_day_s: np.ndarray
    utc_offset_s: np.ndarray

    @classmethod
    def from_seconds(cls, seconds: np.ndarray, utc_offset_s: float | np.ndarray = np.nan) -> Self:
        midnight_s = seconds // SECONDS_PER_DAY * SECONDS_PER_DAY
        return cls(midnight_s, seconds % SECONDS_PER_DAY, np.full(len(seconds), utc_offset_s))

    @property
    def seconds(self) -> np.ndarray:
        """From the start of 1970, on each row's own clock."""
        return self.midnight_s + self.time_of_day_s

    def select_rows(self, is_kept: np.ndarray) -> "Timestamps":
        return Timestamps(self.midnight_s[is_kept], self.time_of_day_s[is_kept], self.utc_offset_s[is_kept])


def read_timestamps(sheet: Sheet, column: Column, date_order: str | None, has_hours: bool = False) -> Timestamps:
    """`has_hours` says that another column holds the times of day."""
    if pa.types.is_timestamp(column.cells.type):
        return _from_datetimes(column.cells)
    cells = as_text(column.cells)
    if is_mostly_numbers(cells):
        return _from_numbers(sheet, column, unsigned_numbers(cells))
    date_cells, time_cells = _split_dates_from_times(cells)
    time_of_day_s, utc_offset_s = read_times_of_day(time_cells)
    has_hours = has_hours or bool(np.ptp(np.nan_to_num(time_of_day_s)) > 0)
    midnight_s = read_dates(sheet, distinct_texts(date_cells), date_order, has_hours)
    return Timestamps(midnight_s, time_of_day_s, utc_offset_s)


def read_times_of_day(cells: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """Each row's seconds since midnight, and its UTC offset in seconds."""
    texts, positions = distinct_texts(cells)
    unreadable = (None, None)
    seconds, utc_offset_s = np.array([parse_time_of_day(text) or unreadable for text in texts], dtype=float).T
    return seconds[positions], utc_offset_s[positions]


def sample_texts(cells: pa.Array) -> list[str]:
    """Some cells from all along a column, without the empty ones."""
    if len(cells) == 0:
        return []
    rows = np.unique(np.linspace(0, len(cells) - 1, _SAMPLE_SIZE).astype(int))
    texts = [cell_text(cell) for cell in cells.take(rows)]
    return [text for text in texts if text]


def is_mostly_numbers(cells: pa.Array) -> bool:
    texts = sample_texts(cells)
    numbers = [text for text in texts if re.fullmatch(r"\d+([.,]\d*)?(e\+\d+)?", text)]
    return len(numbers) > len(texts) / 2


def unsigned_numbers(cells: pa.Array) -> np.ndarray:
    """NaN for whatever is not a number of 0 or more."""
    texts = pc.utf8_trim_whitespace(cells.cast(pa.string()))
    texts = pc.replace_substring(texts, ",", ".")
    is_number = pc.match_substring_regex(texts, r"^\d+(\.\d*)?(e\+?\d+)?$")
    numbers = pc.if_else(is_number, texts, None).cast(pa.float64())
    return np.asarray(numbers.to_numpy(zero_copy_only=False))


def _from_datetimes(cells: pa.Array) -> Timestamps:
    times = cells.to_pandas()
    local_s = to_seconds(times.dt.tz_localize(None))
    if times.dt.tz is None:
        return Timestamps.from_seconds(local_s)
    utc_s = to_seconds(times.dt.tz_convert(None))
    return Timestamps.from_seconds(local_s, np.round(local_s - utc_s))


def _split_dates_from_times(cells: pa.Array) -> tuple[pa.Array, pa.Array]:
    """Cut each cell where the hour before its first colon begins. Each half then has few distinct values."""
    colons = pc.find_substring(cells, ":").to_numpy()
    cuts = np.where(colons < 0, _MAX_DATE_CHARACTERS, np.clip(colons - _HOUR_DIGITS, 0, _MAX_DATE_CHARACTERS))

    def cut_at(position: int) -> tuple[pa.Array, pa.Array]:
        before = pc.utf8_slice_codeunits(cells, 0, position)
        after = pc.utf8_slice_codeunits(cells, position, _MAX_STAMP_CHARACTERS)
        return before, after

    # Arrow cuts a whole column at one position, and a file has only a few different ones.
    first_cut, *other_cuts = np.flatnonzero(np.bincount(cuts)).tolist()
    dates, times = cut_at(first_cut)
    for cut in other_cuts:
        is_cut_here = pa.array(cuts == cut)
        other_dates, other_times = cut_at(cut)
        dates = pc.if_else(is_cut_here, other_dates, dates)
        times = pc.if_else(is_cut_here, other_times, times)
    return dates, times


def _from_numbers(sheet: Sheet, column: Column, numbers: np.ndarray) -> Timestamps:
    digits = len(str(int(np.nanmedian(numbers))))
    if digits in _COMPACT_DIGITS:
        timestamps = _from_compact_numbers(numbers, digits)
        are_dates = np.isfinite(timestamps.seconds).sum() > _MIN_SHARE_OF_COMPACT_TIMES * np.isfinite(numbers).sum()
        if are_dates or digits not in _UNIX_TICKS_PER_SECOND:
            return timestamps
    if digits == _EXCEL_DIGITS:
        warn(f"{sheet.describe_column(column)} was read as Excel's serial dates, which count from 1900.")
        minutes = np.round((numbers - _EXCEL_SERIAL_OF_1970) * _MINUTES_PER_DAY)
        return Timestamps.from_seconds(minutes * SECONDS_PER_MINUTE)
    if digits in _UNIX_TICKS_PER_SECOND:
        warn(f"{sheet.describe_column(column)} was read as Unix time, which counts from 1970 in UTC.")
        return Timestamps.from_seconds(numbers / _UNIX_TICKS_PER_SECOND[digits], utc_offset_s=0.0)
    return Timestamps.from_seconds(np.full(len(numbers), np.nan))


def _from_compact_numbers(numbers: np.ndarray, digits: int) -> Timestamps:
    """Numbers such as 202403 and 202403311400. Each is first filled up with zeros to yyyymmddhhmmss."""
    rest = numbers * 10.0 ** (len("yyyymmddhhmmss") - digits) // 1
    rest, second = np.divmod(rest, 100)
    rest, minute = np.divmod(rest, 100)
    rest, hour = np.divmod(rest, 100)
    rest, day = np.divmod(rest, 100)
    year, month = np.divmod(rest, 100)
    if digits == len("yyyymm"):
        day += 1
    seconds = hour * SECONDS_PER_HOUR + minute * SECONDS_PER_MINUTE + second
    time_of_day_s = np.where((hour <= 24) & (minute < 60), seconds, np.nan)
    return Timestamps(midnights_of(year, month, day), time_of_day_s, np.full(len(numbers), np.nan))
