"""Rows without a time: notes among the records, and a whole year that has no time column."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from sunvane._errors import SunvaneError, warn
from sunvane.readers._remedies import column_option
from sunvane.readers._sheet import Column, Sheet, as_text, cell_text, list_names
from sunvane.readers.times._calendar import SECONDS_PER_HOUR, nominal_year
from sunvane.readers.times._timestamps import Timestamps
from sunvane.timeseries import HOURS_PER_YEAR

_HOURS_PER_LEAP_YEAR = 8784
_HOURS_IN_52_WEEKS = 8736  # the year of the IEEE Reliability Test System
_STEPS_PER_HOUR = (1, 2, 3, 4, 6, 12, 60)
_NUMBER = re.compile(r"[-+]?[\d.,]*\d")
_DAMAGED_TIME = re.compile(r"\d+[-/.:]|\d+( \d+)*$")
_MAX_QUOTED_CHARACTERS = 40


def is_year_of_rows(row_count: int) -> bool:
    return row_count in (_HOURS_IN_52_WEEKS, _HOURS_PER_LEAP_YEAR) or row_count / HOURS_PER_YEAR in _STEPS_PER_HOUR


def date_as_one_year(sheet: Sheet) -> tuple[Sheet, Timestamps]:
    """Give times to a year of rows that has none, as HOMER keeps them. Empty rows at the end are dropped."""
    row_count = _last_true(_has_content([column.cells for column in sheet.columns])) + 1
    if sheet.row_step_s is None and not is_year_of_rows(row_count):
        raise SunvaneError(
            f"{sheet.source} has no time column among {list_names(sheet.column_names)}, and its {row_count} rows are "
            f"not the 8760 hours of a year. Name the column with {column_option('time', 'NAME')}, or add one."
        )
    year = nominal_year(has_leap_day=row_count == _HOURS_PER_LEAP_YEAR)
    warn(f"{sheet.source} has no times. Its rows are taken as a year from 1 January at 00:00, and dated {year}.")
    step_s = sheet.row_step_s or SECONDS_PER_HOUR / round(row_count / HOURS_PER_YEAR)
    seconds = pd.Timestamp(year, 1, 1).timestamp() + step_s * np.arange(row_count)
    return sheet.select_rows(np.arange(sheet.row_count) < row_count), Timestamps.from_seconds(seconds)


def check_untimed_rows(sheet: Sheet, has_time: np.ndarray, time_columns: list[Column]) -> None:
    """A row may lack a time only if it is empty, repeats the header, is a note or follows the records."""
    untimed_rows = np.flatnonzero(~has_time)
    untimed_rows = untimed_rows[_has_content([column.cells.take(untimed_rows) for column in sheet.columns])]
    last_timed_row = _last_true(has_time)
    header = [name.lower() for name in sheet.column_names]
    notes = {}
    for row in untimed_rows.tolist():
        cells = [cell_text(column.cells[row]) for column in sheet.columns]
        if not any(cells) or [cell.lower() for cell in cells] == header:
            continue
        time_text = " ".join(cell_text(column.cells[row]) for column in time_columns)
        is_footer = row > last_timed_row and _could_be_footer(sheet, time_text)
        if last_timed_row < 0 or not (is_footer or _is_note(cells, time_text)):
            raise SunvaneError(
                f"{sheet.describe_row(row)}: cannot read the time {time_text[:_MAX_QUOTED_CHARACTERS]!r}. Mend it, or "
                "write it like the others, as in 2024-03-31 14:00. If another column holds the time, add "
                f"{column_option('time', 'NAME')}."
            )
        notes[row] = next(cell for cell in cells if cell)
    if notes and not sheet.provider:
        first_row = min(notes)
        warn(
            f"{sheet.describe_row(first_row)}: left out {notes[first_row][:_MAX_QUOTED_CHARACTERS]!r}; {len(notes)} "
            "row(s) in all are notes, not records."
        )


def _is_note(cells: list[str], time_text: str) -> bool:
    if cells[0].startswith("#"):
        return True
    has_numbers = any(_NUMBER.fullmatch(cell) for cell in cells)
    return not has_numbers and not re.match(r"\d", time_text)


def _could_be_footer(sheet: Sheet, time_text: str) -> bool:
    if sheet.is_frame and not time_text.strip():
        return False  # sorting a DataFrame moves the records whose time is NaT to its end
    return not _DAMAGED_TIME.match(time_text)


def _has_content(columns: list[pa.Array]) -> np.ndarray:
    """For each row, whether any of its cells holds something."""
    lengths = [pc.binary_length(as_text(cells)).to_numpy() for cells in columns]
    return np.asarray(np.any(lengths, axis=0))


def _last_true(flags: np.ndarray) -> int:
    """The position of the last true value, or -1."""
    return int(np.flatnonzero(flags).max(initial=-1))
