"""One line's cells, and what kind of row they make."""

import csv
import re
from functools import lru_cache

from sunvane.readers.times import looks_dated

DELIMITERS = (",", ";", "\t", "|")
SPACES = " "  # as a delimiter, it stands for any run of them
CLOCK = re.compile(r"\d\d?:\d\d")

_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d[.,]?(e[-+]?\d+)?", re.IGNORECASE)
_COMPACT_DATE = re.compile(r"(18|19|20)\d\d(0[1-9]|1[0-2])[0-3]\d([T:_ ]?\d\d){0,3}Z?")
_NO_VALUE = re.compile(r"[-–—/*.?]+|#?n/?a|nan|null|none", re.IGNORECASE)
_RULE = re.compile(r"[-=_+|:*~#,;\"\s─-╿]+")
_STROKE = re.compile(r"[-=_~─━═]{3}|\|[ :]*-+[ :]*\|")
_QUOTED_CELL = re.compile(r'(?<!\S)"[^"\n]*"')
_OPEN_QUOTE = re.compile(r'(^|[,;\t|]) *"[^"]*$')
_CLOSING_QUOTE = re.compile(r'[^"]*" *([,;\t|]|$)')
_LEADING_CELLS = 6
_MAX_LINES_OF_ROW = 60
_MAX_VALUE_CHARACTERS = 100
_KEPT_CHARACTERS_OF_ENDLESS_LINE = 100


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
    trimmed = re.sub(r"^[ \t#]+|(?<![ \t])[ \t]+$", "", text, flags=re.MULTILINE)
    tabbed = re.sub(r"[ \t]+", "\t", trimmed)
    return _QUOTED_CELL.sub(lambda cell: cell[0].replace("\t", " "), tabbed) if '"' in tabbed else tabbed


def pad_row(row: list[str], width: int) -> list[str]:
    """The row with empty cells added, if it has fewer than `width`."""
    return row + [""] * (width - len(row))


def cell_at(row: list[str], position: int) -> str:
    return row[position] if position < len(row) else ""


def is_rule(line: str) -> bool:
    """Whether a line is only drawn, with dashes or the like."""
    return bool(_RULE.fullmatch(line) and _STROKE.search(line))


def with_quoted_breaks_joined(lines: list[str]) -> list[str]:
    """A row whose quoted cells hold line breaks is put on its first line. Its other lines become empty."""
    lines = list(lines)
    for first, line in enumerate(lines):
        if line.count('"') % 2 == 0 or not _OPEN_QUOTE.search(line):
            continue
        for last in range(first + 1, min(first + _MAX_LINES_OF_ROW, len(lines))):
            if '"' in lines[last] and not _CLOSING_QUOTE.match(lines[last]):
                break
            if lines[last].count('"') % 2 == 1:
                lines[first : last + 1] = [" ".join(lines[first : last + 1])] + [""] * (last - first)
                break
    return lines


def kind_of(cell: str) -> str:
    """One of "date", "number", "text", and "" for a cell without a value."""
    return "text" if len(cell) > _MAX_VALUE_CHARACTERS else _kind_of_short(cell)


def is_record(row: list[str]) -> bool:
    """Whether a row has a date, or at least half of its values are numbers."""
    if next((cell for cell in row if cell), "#").startswith("#"):
        return False
    kinds = [kind_of(cell) for cell in row]
    return "date" in kinds or kinds.count("number") >= max(kinds.count("text"), 1)


def key_position(record: list[str]) -> int:
    """Where a record has its date or, without one in its first cells, its first number."""
    for position, cell in enumerate(record[:_LEADING_CELLS]):
        if kind_of(cell) == "date" and not cell.isdecimal():
            return position
    return next((position for position, cell in enumerate(record) if kind_of(cell) in ("date", "number")), 0)


def is_like_record(row: list[str], record: list[str]) -> bool:
    """Whether a row has a date or a number where the record does. A legend or a row of statistics has not."""
    position = key_position(record)
    cell = cell_at(row, position)
    if cell.isdecimal() and cell_at(record, position).isdecimal():  # a count may look like a date, as 20210105 does
        return True
    return kind_of(cell) == kind_of(cell_at(record, position))


@lru_cache(maxsize=2**14)
def _kind_of_short(cell: str) -> str:
    if not cell or _NO_VALUE.fullmatch(cell):
        return ""
    if _COMPACT_DATE.fullmatch(cell) or looks_dated(cell):
        return "date"
    return "number" if _NUMBER.fullmatch(cell) else "text"
