"""Small tables without times: stations, generating units, power curves."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from sunvane._errors import SunvaneError
from sunvane.readers._options import Options
from sunvane.readers._sheet import Column, Sheet
from sunvane.readers.columns._names import squeezed
from sunvane.readers.columns._numbers import Numbers
from sunvane.readers.files._binary import worksheets
from sunvane.readers.files._bytes import contents, files_of
from sunvane.readers.files._layout import split_line
from sunvane.readers.files._text import decode


@dataclass
class Listing:
    """`rows` has our column names, and the lines as its index. `headers` gives the file's own names."""

    source: str
    rows: pd.DataFrame
    headers: dict[str, str]

    def require(self, holds: pd.Series, name: str, rule: str) -> None:
        if not holds.all():
            line = holds.idxmin()
            found = "is empty" if pd.isna(value := self.rows[name][line]) else f"is {value}"
            raise SunvaneError(f"{self.source}, line {line}: {self.headers[name]} {found}, but must {rule}.")


def read_list(
    path: str, patterns: Mapping[str, str], required: Collection[str], texts: Collection[str] = ()
) -> Listing:
    """A column is ours if its name, in lower case and without brackets or punctuation, matches our pattern.

    All but `texts` hold numbers. Titles, comments, and notes below the table are left out.
    """
    source, raw = next(contents(files_of(path)[:1]))
    pages = worksheets(source, raw).values() if raw.startswith(b"PK") else [decode(source, raw, None)]

    def places_in(row: list[str]) -> dict[str, list[int]]:
        keys = [squeezed(re.sub(r"[(\[].*[)\]]", "", cell)) for cell in row]
        found = {
            name: [n for n, key in enumerate(keys) if re.fullmatch(pattern, key)] for name, pattern in patterns.items()
        }
        return {name: places for name, places in found.items() if places}

    candidates = [
        (places_in(split_line(line, delimiter)), page, delimiter, number)
        for page in pages
        for delimiter in ",;\t|"
        for number, line in enumerate(page.head_lines[:40])
    ]
    places, page, delimiter, start = max(candidates, key=lambda candidate: len(candidate[0]))
    if lacking := [name for name in required if name not in places]:
        raise SunvaneError(f"{source} has no column {lacking[0]!r}. It needs {', '.join(required)}.")
    header, *body = (split_line(line, delimiter) for line in page.data.decode().split("\n")[start:])
    if twice := [name for name, found in places.items() if len(found) > 1]:
        names = " and ".join(repr(header[place]) for place in places[twice[0]])
        raise SunvaneError(f"{source}: {names} could each be {twice[0]}. Rename one.")
    rows = {
        line: row
        for line, row in enumerate(body, start=start + 2)
        if row != header and _is_record(row, min(len(required), 2))
    }
    if not rows:
        raise SunvaneError(f"{source} has a header but no rows.")
    if long := [line for line, row in rows.items() if any(row[len(header) :])]:
        raise SunvaneError(f"{source}, line {long[0]} has more cells than the header. Decimal commas need semicolons.")
    columns = {
        name: Column(header[place], pa.array([[*row, *[""] * len(header)][place] for row in rows.values()]))
        for name, (place,) in places.items()
    }
    numeric = [column for name, column in columns.items() if name not in texts]
    try:
        numbers = Numbers(Sheet(source, numeric, np.array(list(rows))), numeric, Options())
        values = {
            name: column.cells.to_pylist() if name in texts else numbers.of(column) for name, column in columns.items()
        }
    except SunvaneError as error:  # the reader's overrides do not apply here
        raise SunvaneError(re.sub(r" (Mend it or|Add data\.).*", " Mend it.", str(error))) from None
    return Listing(source, pd.DataFrame(values, list(rows)), {name: column.name for name, column in columns.items()})


def _is_record(row: list[str], fewest_cells: int) -> bool:
    """A lone number is a record with a hole in it; lone words are a note."""
    cells = [cell for cell in row if cell]
    if not cells or re.fullmatch(r"#(?!N/A|[A-Z/0]+[!?]).*|(grand )?(totals?|sum|mean|average):?", cells[0], re.I):
        return False
    return len(cells) >= fewest_cells or bool(re.fullmatch(r"[\d.,]+", cells[0]))
