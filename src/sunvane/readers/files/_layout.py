"""Find the delimiter, the header and the first record among a file's first lines."""

import csv
import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

from sunvane._errors import SunvaneError
from sunvane.readers.columns._names import meaning_of, time_role
from sunvane.readers.files._text import Text
from sunvane.readers.times._dates import looks_dated, month_number

_NUMBER = re.compile(r"[-+−]?[\d.,' ]*\d[.,]?(e[-+]?\d+)?", re.IGNORECASE)
_MOST_SUBHEADERS = 4


@dataclass
class Layout:
    """Rows count from 0. `header` is None where the columns have no names; a space stands for any run of them."""

    delimiter: str
    rows: list[list[str]]
    header: int | None
    first_record: int
    width: int


def find_layout(text: Text, known: Collection[str]) -> Layout:
    """The header is the row that names the most columns we know, `known` among them, just above a record."""
    wanted = {name.casefold() for name in known}
    found = [rated for delimiter in ",;\t| " if (rated := _rate(text.head_lines, delimiter, wanted))]
    if not found:
        first = next((line for line in text.head_lines if line.strip()), "")
        raise SunvaneError(
            f"{text.source} has no rows of times and numbers in its first {len(text.head_lines)} line(s); it begins "
            f"{first[:80]!r}. Give a table with a header row and records."
        )
    return max(found, key=lambda rated: rated[0])[1]


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        line, delimiter = tabbed(line), "\t"
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=delimiter != "\t"), [])
    except csv.Error:  # a cell of absurd length
        return [line[:100]]
    return [cell.strip() for cell in cells]


def tabbed(text: str) -> str:
    """Columns that are aligned with spaces, separated by tabs."""
    return re.sub(r"[ \t]+", "\t", re.sub(r"(?m)^[ \t#]+|[ \t]+$", "", text))


def is_record(row: list[str]) -> bool:
    cells = [cell for cell in row if cell]
    if not cells or cells[0].startswith("#"):
        return False
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    return 2 * numbers >= len(cells) or any(map(looks_dated, cells))


def _rate(lines: list[str], delimiter: str, known: set[str]) -> tuple[tuple[float, ...], Layout] | None:
    rows = [split_line(line, delimiter) for line in lines]
    filled = [number for number, row in enumerate(rows) if any(row)]
    records = {number for number in filled if is_record(rows[number])}
    if not records:
        return None
    best: tuple[tuple[float, ...], Layout] | None = None
    for place, number in enumerate(filled):
        below = filled[place + 1 :]
        first = next((row for row in below[: _MOST_SUBHEADERS + 1] if row in records), None)
        if first is None or (number in records and not _heads_a_wide_table(rows[number])):
            continue
        names = [name for name in rows[number] if name]
        widths = Counter(len(rows[row]) for row in below[:50] if row in records)
        width = widths.most_common(1)[0][0]
        fits = len(names) <= width + 1 and width <= len(rows[number]) + 1
        score = len({name for name in names if _is_known(name.lstrip("# "), known)})
        # Spaces also separate the words of any header, so they are the last resort.
        rating = (width > 1, fits and score > 0 and delimiter != " ", fits, score, len(names), len(widths) == 1)
        if best is None or rating > best[0]:
            best = rating, Layout(delimiter, rows, number, first, width)
    first = min(records)
    if best is None or (best[0][3] == 0 and first == filled[0]):
        width = len(rows[first])
        return (width > 1, False, False, 0, any(map(looks_dated, rows[first])), width), Layout(
            delimiter, rows, None, first, width
        )
    return best


def _heads_a_wide_table(row: list[str]) -> bool:
    return time_role(row[0]) in ("year", "month") and not month_number(row[0])


def _is_known(name: str, known: set[str]) -> bool:
    return name.casefold() in known or bool(time_role(name) or meaning_of(name) or month_number(name))
