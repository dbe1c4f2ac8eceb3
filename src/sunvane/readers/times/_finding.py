"""Find the columns that hold the time."""

import re
from collections.abc import Callable

import pyarrow as pa

from sunvane._errors import SunvaneError, warn
from sunvane.readers._remedies import column_option
from sunvane.readers._sheet import Column, Sheet, list_names
from sunvane.readers.columns import letters_and_digits, time_role
from sunvane.readers.times._dates import looks_dated
from sunvane.readers.times._time_of_day import parse_time_of_day
from sunvane.readers.times._timestamps import is_mostly_numbers, sample_texts
from sunvane.readers.times._untimed import is_year_of_rows

_PREFERRED_NAMES = ("time", "timestamp", "datetime", "date", "month")
_LONG_NUMBER = re.compile(r"\d{5}")  # a serial number, or yyyymm and longer
_LEADING_COLUMNS = 4  # among which dates are looked for under any name
_NAMELESS_SECOND_COLUMN = ("", "2")  # beside a date, it may hold the time of day


def find_time_columns(sheet: Sheet, users_names: str | None, warn_of_others: bool = True) -> dict[str, Column]:
    """The columns by their role: "stamp", or "year", "month" and so on, and "hour" for a time of day.

    `users_names` is the name of a column, or several joined by "+". Without any time column the result is empty.
    """
    if users_names is not None:
        return _users_time_columns(sheet, users_names)
    dated_columns = [column for position, column in enumerate(sheet.columns) if _is_dated_column(column, position)]
    parts = _find_parts([column for column in sheet.columns if column not in dated_columns])
    if dated_columns:
        times_of_day = {role: parts[role] for role in ("hour", "minute") if role in parts}
        return {"stamp": _choose_dated_column(sheet, dated_columns, warn_of_others)} | times_of_day
    if "month" in parts or ("year" in parts and "day_of_year" in parts):
        return parts
    # A column that is called "time" and holds no dates is passed on, so that the error can quote its first cell.
    lone_column = parts.get("hour")
    if lone_column and time_role(lone_column.name) == "stamp" and not is_year_of_rows(sheet.row_count):
        return {"stamp": lone_column}
    return {}


def holds_dates(column: Column) -> bool:
    """Whether a column is of datetimes, or mostly of text that looks like dates."""
    return pa.types.is_timestamp(column.cells.type) or _most_cells_pass(column, looks_dated)


def holds_times(column: Column) -> bool:
    """Whether a column whose name speaks of a time can hold one: as a date, or as a number such as 2024033112."""
    if is_mostly_numbers(column.cells):
        return _most_cells_pass(column, _LONG_NUMBER.match)
    return holds_dates(column)


def _users_time_columns(sheet: Sheet, users_names: str) -> dict[str, Column]:
    names = [users_names] if sheet.find_column(users_names) else users_names.split("+")
    columns = []
    for name in names:
        column = sheet.find_column(name.strip())
        if column is None:
            raise SunvaneError(
                f"{sheet.source} has no column {users_names!r} for the time. It has {list_names(sheet.column_names)}."
            )
        columns.append(column)
    roles = ("stamp", "hour") if len(columns) <= 2 else ("year", "month", "day", "hour", "minute")
    return dict(zip(roles, columns, strict=False))


def _is_dated_column(column: Column, position: int) -> bool:
    if pa.types.is_timestamp(column.cells.type) or column.is_index:
        return True
    role = time_role(column.name)
    if role in ("stamp", "day", "month") and is_mostly_numbers(column.cells):
        return _most_cells_pass(column, _LONG_NUMBER.match)
    if role is None and position >= _LEADING_COLUMNS:
        return False
    return holds_dates(column)


def _most_cells_pass(column: Column, test: Callable[[str], object]) -> bool:
    texts = sample_texts(column.cells)
    passing = [text for text in texts if test(text)]
    return len(texts) > 0 and len(passing) >= len(texts) / 2


def _find_parts(columns: list[Column]) -> dict[str, Column]:
    """The first column for each part of a time, such as the year or the hour."""
    parts: dict[str, Column] = {}
    for column in columns:
        role = time_role(column.name)
        is_nameless_time = column.name in _NAMELESS_SECOND_COLUMN and _most_cells_pass(column, parse_time_of_day)
        if is_nameless_time or role == "stamp":  # a stamp that holds no dates is the time of day
            role = "hour"
        elif "hour" in parts and letters_and_digits(column.name) == "mm":  # before the hour it is the month
            role = "minute"
        if role is not None:
            parts.setdefault(role, column)
    if "hour" not in parts:
        parts.pop("minute", None)  # a lone "min" is a minimum
    return parts


def _choose_dated_column(sheet: Sheet, columns: list[Column], warn_of_others: bool) -> Column:
    columns = [column for column in columns if column.is_index or time_role(column.name)] or columns
    chosen = min(columns, key=_rank)
    others = [column for column in columns if not column.cells.equals(chosen.cells)]
    if others and warn_of_others:
        warn(
            f"{sheet.source}: the time is taken from column {chosen.name!r}. For the other, add "
            f"{column_option('time', others[0].name)}."
        )
    return chosen


def _rank(column: Column) -> float:
    """The lowest is chosen. A DataFrame's index comes straight after a column that is called "time"."""
    name = column.name.lower()
    if column.is_index:
        return _PREFERRED_NAMES.index("time") + 0.5
    if name in _PREFERRED_NAMES:
        return _PREFERRED_NAMES.index(name)
    return len(_PREFERRED_NAMES)
