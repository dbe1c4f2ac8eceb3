"""Join the columns that hold the time into one timestamp a row."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sunvane._errors import warn
from sunvane.readers._options import Options
from sunvane.readers._sheet import Column, Sheet, distinct_texts
from sunvane.readers.times._calendar import SECONDS_PER_DAY, SECONDS_PER_MINUTE, full_year, midnights_of, nominal_year
from sunvane.readers.times._dates import month_number
from sunvane.readers.times._finding import find_time_columns
from sunvane.readers.times._time_of_day import parse_utc_offset
from sunvane.readers.times._timestamps import (
    Timestamps,
    is_mostly_numbers,
    read_times_of_day,
    read_timestamps,
    sample_texts,
    unsigned_numbers,
)
from sunvane.readers.times._untimed import check_untimed_rows, date_as_one_year

_ZONE_IN_HEADER = re.compile(r"(?<![a-z])(utc|gmt)( ?[+-]\d[\d:]*)?(?![a-z])")


@dataclass
class TimedSheet:
    """The rows of a sheet that are records, their timestamps, and the names of the columns that these came from."""

    sheet: Sheet
    timestamps: Timestamps
    time_names: list[str]


def read_times(sheet: Sheet, options: Options, among: list[Column] | None = None) -> TimedSheet:
    """`among` are the columns that may hold the time, if not all do."""
    if sheet.times is not None:
        providers_times = Column("time", pa.array(sheet.times))
        return TimedSheet(sheet, read_timestamps(sheet, providers_times, date_order=None), time_names=[])
    searched = sheet if among is None else replace(sheet, columns=among)
    parts = find_time_columns(searched, options.columns.get("time") or sheet.time_header)
    if not parts:
        sheet, timestamps = date_as_one_year(sheet)
        return TimedSheet(sheet, timestamps, time_names=[])

    frees_unused_hour = sheet.is_frame or among is not None
    timestamps, time_columns = timestamps_of(sheet, parts, options.date_order, frees_unused_hour)
    has_time = np.isfinite(timestamps.seconds)
    if not has_time.all():
        check_untimed_rows(sheet, has_time, time_columns)
        sheet = sheet.select_rows(has_time)
        timestamps = timestamps.select_rows(has_time)
    return TimedSheet(sheet, timestamps, [column.name for column in time_columns])


def timestamps_of(
    sheet: Sheet, parts: dict[str, Column], date_order: str | None, frees_unused_hour: bool = False
) -> tuple[Timestamps, list[Column]]:
    """The timestamps in the columns that `find_time_columns` gave, and those of the columns that they came from.

    With `frees_unused_hour`, an hour beside a whole timestamp is a column like any other.
    """
    time_columns = list(parts.values())
    timestamps = _read_dates(sheet, parts, date_order)
    are_bare_dates = np.nansum(timestamps.time_of_day_s) == 0
    if "hour" in parts and are_bare_dates:
        timestamps.time_of_day_s, timestamps.utc_offset_s = _read_hours(parts["hour"], parts.get("minute"))
    elif "hour" in parts and frees_unused_hour:
        time_columns = [parts["stamp"]]
    if np.isnan(timestamps.utc_offset_s).all():
        timestamps.utc_offset_s = np.full(sheet.row_count, _utc_offset_in_headers(time_columns))
    return timestamps, time_columns


def _read_dates(sheet: Sheet, parts: dict[str, Column], date_order: str | None) -> Timestamps:
    if "stamp" in parts:
        has_hours = "hour" in parts and len(set(sample_texts(parts["hour"].cells))) > 1
        return read_timestamps(sheet, parts["stamp"], date_order, has_hours)
    midnight_s = _midnights_from_parts(sheet, parts)
    return Timestamps(midnight_s, np.zeros(sheet.row_count), np.full(sheet.row_count, np.nan))


def _midnights_from_parts(sheet: Sheet, parts: dict[str, Column]) -> np.ndarray:
    month = np.ones(sheet.row_count)
    day = np.ones(sheet.row_count)
    if "month" in parts:
        month = _whole_numbers(parts["month"], month_number)
        if "day" in parts:
            day = _whole_numbers(parts["day"])
    if "year" in parts:
        year = _with_centuries(_whole_numbers(parts["year"]))
    else:
        assumed_year = nominal_year(has_leap_day=bool(((month == 2) & (day == 29)).any()))
        warn(f"{sheet.source} names no year, so its rows are dated {assumed_year}.")
        year = np.full(sheet.row_count, float(assumed_year))
    if "day_of_year" in parts and not ("month" in parts and "day" in parts):
        return _midnights_from_day_of_year(year, _whole_numbers(parts["day_of_year"]))
    return midnights_of(year, month, day)


def _midnights_from_day_of_year(year: np.ndarray, day_of_year: np.ndarray) -> np.ndarray:
    first = np.ones(len(year))
    new_year_s = midnights_of(year, month=first, day=first)
    next_new_year_s = midnights_of(year + 1, month=first, day=first)
    midnight_s = new_year_s + (day_of_year - 1) * SECONDS_PER_DAY
    is_outside_year = (midnight_s < new_year_s) | (midnight_s >= next_new_year_s)
    return np.where(is_outside_year, np.nan, midnight_s)


def _with_centuries(years: np.ndarray) -> np.ndarray:
    full_years = np.array([full_year(short_year) for short_year in range(100)])
    is_short = years < 100
    years = years.copy()
    years[is_short] = full_years[years[is_short].astype(int)]
    return years


def _whole_numbers(column: Column, number_of_word: Callable[[str], int | None] | None = None) -> np.ndarray:
    """NaN for a cell that is neither a whole number nor a word that `number_of_word` knows."""
    texts, positions = distinct_texts(column.cells)
    numbers = np.full(len(texts), np.nan)
    for position, text in enumerate(texts):
        if re.fullmatch(r"\d+(\.0*)?", text):
            numbers[position] = float(text)
        elif number_of_word is not None:
            numbers[position] = number_of_word(text) or np.nan
    return numbers[positions]


def _read_hours(hour_column: Column, minute_column: Column | None) -> tuple[np.ndarray, np.ndarray]:
    """Each row's seconds since midnight, and its UTC offset in seconds."""
    cells = hour_column.cells.cast(pa.string())
    cells = pc.replace_substring_regex(cells, r"^\s*(\d\d)(\d\d) ?(UTC|Z)", r"\1:\2 \3")  # "1400 UTC" gets its colon
    if not is_mostly_numbers(cells):
        seconds, utc_offset_s = read_times_of_day(cells)
        is_empty = pc.equal(cells, "").to_numpy(zero_copy_only=False)
        return np.where(is_empty, np.nan, seconds), utc_offset_s
    minutes = _to_hours(unsigned_numbers(cells)) * 60
    if minute_column is not None:
        minutes = minutes + _whole_numbers(minute_column)
    seconds = np.round(minutes) * SECONDS_PER_MINUTE
    return np.where(seconds <= SECONDS_PER_DAY, seconds, np.nan), np.full(len(seconds), np.nan)


def _to_hours(numbers: np.ndarray) -> np.ndarray:
    """The numbers are hours already, or hhmm, or a spreadsheet's shares of a day."""
    highest = np.nanmax(numbers)
    if highest >= 100:
        hours, minutes = np.divmod(numbers, 100)
        return np.where(minutes < 60, hours + minutes / 60, np.nan)
    has_fractions = np.nansum(numbers % 1) > 0
    if highest <= 1 and has_fractions:
        return numbers * 24
    return numbers


def _utc_offset_in_headers(time_columns: list[Column]) -> float:
    """In seconds, from a name such as "Time (UTC+8)". NaN if no header states one."""
    for column in time_columns:
        zone = _ZONE_IN_HEADER.search(f"{column.name} {column.unit}".lower())
        utc_offset_s = parse_utc_offset(zone.group()) if zone else None
        if utc_offset_s is not None:
            return float(utc_offset_s)
    return np.nan
