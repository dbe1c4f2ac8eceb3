"""Read a tidy CSV file."""

import codecs
import csv
import io
import os
import warnings
from pathlib import Path

import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.readers._columns import QUANTITIES
from sunvane.readers._table import Table
from sunvane.readers._tidy import TIME_NAMES, tidy


def read_table(path: str | os.PathLike[str], *, expected_step: str | None = None) -> Table:
    """Read a CSV file with a header row, ISO 8601 times, and columns in the project's names and units.

    Other columns are left out, and values that no instrument could give become missing, each with a warning.
    Whatever else is in doubt raises `SunvaneError`. `expected_step` is taken where the rows are too few or too
    scattered to show a step of their own.
    """
    file = Path(path).expanduser()
    cells = read_cells(file)
    table = tidy(cells, str(file), expected_step)
    if ignored := [name for name in cells if name and name not in (*QUANTITIES, *TIME_NAMES, "station")]:
        message = f"{file.name}: left out the unknown column(s) {', '.join(ignored)}. Known: {', '.join(QUANTITIES)}."
        warnings.warn(message, SunvaneWarning, stacklevel=2)
    return table


def read_cells(file: Path) -> pd.DataFrame:
    """The file's cells as text, indexed by line number, under lower-case column names."""
    text = _decode(file)
    header_line = text.lstrip().partition("\n")[0]
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=max(",;\t", key=header_line.count), strict=True)
    try:
        rows = {line: row for line, row in enumerate(reader, start=1) if "".join(row).strip()}
    except csv.Error as error:
        raise SunvaneError(f"{file}, line {reader.line_num}: {error}. Save the file as CSV again.") from None
    if not rows:
        raise SunvaneError(f"{file} is empty. It needs a header row and records.")
    header = ["_".join(name.lower().split()) for name in rows.pop(next(iter(rows)))]
    if not set(header) & set(TIME_NAMES):
        raise SunvaneError(
            f"{file} has no time column: its first row holds {', '.join(header)[:200]}. "
            "The first row must name the columns, and one of them must be 'time'."
        )
    for line, row in rows.items():
        if len(row) != len(header):
            raise SunvaneError(
                f"{file}, line {line} has {len(row)} cell(s), but the header has {len(header)}. "
                "Mend or remove the line; decimals take a point."
            )
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=header, dtype=str)


def _decode(file: Path) -> str:
    try:
        raw = file.read_bytes()
    except FileNotFoundError:
        raise SunvaneError(f"There is no file {file}. Check the path.") from None
    except OSError as error:
        raise SunvaneError(f"Cannot read {file}: {error.strerror}. Give the path of a CSV file.") from None
    try:
        text = raw.decode("utf-16" if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
        if "\0" not in text:
            return text
    except UnicodeDecodeError:
        pass
    raise SunvaneError(f"{file} is not UTF-8 text. Save it as 'CSV UTF-8'.")
