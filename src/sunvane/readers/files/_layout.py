"""Find the delimiter, the header and the first record among a file's first lines."""

import csv
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

from sunvane._errors import SunvaneError
from sunvane.readers.columns import meaning_of, time_role
from sunvane.readers.files._text import Text
from sunvane.readers.times import looks_dated, month_number

DELIMITERS = (",", ";", "\t", "|")
SPACES = " "  # as a delimiter, it stands for any run of them

_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d[.,]?(e[-+]?\d+)?", re.IGNORECASE)
_MAX_ROWS_BETWEEN_HEADER_AND_RECORDS = 4
_ROWS_FOR_WIDTH = 50
_MAX_QUOTED_CHARACTERS = 80
_KEPT_CHARACTERS_OF_ENDLESS_LINE = 100


@dataclass
class Layout:
    """How a file's first lines are laid out. Rows count from 0.

    Attributes
    ----------
    rows : the cells of the first lines.
    header_row : None where the columns have no names.
    width : the usual number of cells in a record.
    """

    delimiter: str
    rows: list[list[str]]
    header_row: int | None
    first_record_row: int
    width: int


class _Rating(NamedTuple):
    """How likely a layout is. The earlier fields count first."""

    has_several_columns: bool
    is_convincing: bool
    header_fits_records: bool
    known_name_count: int
    tie_breakers: tuple[int, ...]


class _RatedLayout(NamedTuple):
    rating: _Rating
    layout: Layout


def find_layout(text: Text, known_names: Collection[str]) -> Layout:
    """The header is the row just above a record that names the most columns we know, `known_names` among them."""
    folded_names = {name.casefold() for name in known_names}
    candidates = [_best_layout(text.head_lines, delimiter, folded_names) for delimiter in (*DELIMITERS, SPACES)]
    best = _best([candidate for candidate in candidates if candidate is not None])
    if best is None:
        first_line = next((line for line in text.head_lines if line.strip()), "")
        raise SunvaneError(
            f"{text.source} has no rows of times and numbers in its first {len(text.head_lines)} line(s); it begins "
            f"{first_line[:_MAX_QUOTED_CHARACTERS]!r}. Give a table with a header row and records."
        )
    return best.layout


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == SPACES:
        return split_line(spaces_to_tabs(line), "\t")
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=delimiter != "\t"), [])
    except csv.Error:  # a cell of absurd length
        return [line[:_KEPT_CHARACTERS_OF_ENDLESS_LINE]]
    return [cell.strip() for cell in cells]


def spaces_to_tabs(text: str) -> str:
    """Columns that are aligned with spaces, separated by tabs."""
    trimmed = re.sub(r"^[ \t#]+|[ \t]+$", "", text, flags=re.MULTILINE)
    return re.sub(r"[ \t]+", "\t", trimmed)


def pad_row(row: list[str], width: int) -> list[str]:
    """The row with empty cells added, if it has fewer than `width`."""
    return row + [""] * (width - len(row))


def is_record(row: list[str]) -> bool:
    """Whether a row has a date, or is at least half numbers."""
    cells = [cell for cell in row if cell]
    if not cells or cells[0].startswith("#"):
        return False
    numbers = [cell for cell in cells if _NUMBER.fullmatch(cell)]
    return len(numbers) >= len(cells) / 2 or any(looks_dated(cell) for cell in cells)


def _best(candidates: list[_RatedLayout]) -> _RatedLayout | None:
    """Of equals, the first."""
    return max(candidates, key=lambda candidate: candidate.rating, default=None)


def _best_layout(lines: list[str], delimiter: str, known_names: set[str]) -> _RatedLayout | None:
    rows = [split_line(line, delimiter) for line in lines]
    filled_rows = [number for number, row in enumerate(rows) if any(row)]
    record_rows = {number for number in filled_rows if is_record(rows[number])}
    if not record_rows:
        return None
    candidates = []
    for position, header_row in enumerate(filled_rows):
        if header_row in record_rows and not _heads_wide_table(rows[header_row]):
            continue
        rows_below = filled_rows[position + 1 :][:_ROWS_FOR_WIDTH]
        records_below = [number for number in rows_below if number in record_rows]
        if records_below and rows_below.index(records_below[0]) <= _MAX_ROWS_BETWEEN_HEADER_AND_RECORDS:
            candidates.append(_layout_with_header(delimiter, rows, header_row, records_below, known_names))
    best = _best(candidates)
    begins_with_record = filled_rows[0] in record_rows
    if best is None or (begins_with_record and best.rating.known_name_count == 0):
        return _layout_without_header(delimiter, rows, min(record_rows))
    return best


def _layout_with_header(
    delimiter: str, rows: list[list[str]], header_row: int, record_rows: list[int], known_names: set[str]
) -> _RatedLayout:
    header = rows[header_row]
    names = [name for name in header if name]
    widths = Counter(len(rows[number]) for number in record_rows)
    width = max(widths, key=lambda width: widths[width])
    header_fits_records = len(names) <= width + 1 and width <= len(header) + 1
    known_name_count = len({name for name in names if _is_known(name.lstrip("# "), known_names)})
    records_are_even = len(widths) == 1
    rating = _Rating(
        has_several_columns=width > 1,
        # Spaces also separate the words of any header, so they are the last resort.
        is_convincing=header_fits_records and known_name_count > 0 and delimiter != SPACES,
        header_fits_records=header_fits_records,
        known_name_count=known_name_count,
        tie_breakers=(len(names), records_are_even, len(header) == width),
    )
    return _RatedLayout(rating, Layout(delimiter, rows, header_row, record_rows[0], width))


def _layout_without_header(delimiter: str, rows: list[list[str]], first_record_row: int) -> _RatedLayout:
    record = rows[first_record_row]
    has_date = any(looks_dated(cell) for cell in record)
    rating = _Rating(
        has_several_columns=len(record) > 1,
        is_convincing=False,
        header_fits_records=False,
        known_name_count=0,
        tie_breakers=(has_date, len(record)),
    )
    return _RatedLayout(rating, Layout(delimiter, rows, None, first_record_row, len(record)))


def _heads_wide_table(row: list[str]) -> bool:
    """Such a header is mostly numbers, as in "Month, 2020, 2021"."""
    return time_role(row[0]) in ("year", "month") and not month_number(row[0])


def _is_known(name: str, known_names: set[str]) -> bool:
    return name.casefold() in known_names or bool(time_role(name) or meaning_of(name) or month_number(name))
