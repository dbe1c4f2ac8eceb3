"""The lines above a provider's table, which a spreadsheet may have padded, quoted or given decimal commas."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace

from sunvane.readers._sheet import Sheet
from sunvane.readers.files import Text, read_delimited
from sunvane.timeseries import Site

_DELIMITERS = ",;\t|"
_DECIMAL = r"[-+]?\d+(?:[.,]\d+)?"
_MAX_LINE_CHARACTERS = 20_000  # a damaged file may have a line of any length
_FIRST_NUMBER_OF_STATION_ROW = 3
_CELLS_OF_STATION_ROW = 7


def cells_of(line: str, delimiter: str | None = None) -> list[str]:
    """Without the empty ones at the end. By default the delimiter is the one that the line shows."""
    line = line[:_MAX_LINE_CHARACTERS]
    cells = [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter or delimiter_of(line)), [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def delimiter_of(line: str) -> str:
    """Commas may be decimal marks, so any other delimiter comes first."""
    unquoted = re.sub(r'"[^"]*"', "", line)
    commonest = max(_DELIMITERS.replace(",", ""), key=unquoted.count)
    return commonest if commonest in unquoted else ","


def find_line(head: str, beginning: str, within: int) -> int | None:
    """Of the first `within` lines, the position of the first that begins with the pattern."""
    pattern = re.compile(rf'[ "]*(?:{beginning})', re.IGNORECASE)
    for position, line in enumerate(head.split("\n", within)[:within]):
        if pattern.match(line):
            return position
    return None


def table_from_line(text: Text, header_position: int, names: Sequence[str] = ()) -> Sheet:
    """The table whose header is at that position. `names` take the place of that line, for a format without one."""
    *title_lines, header, body = text.data.split(b"\n", header_position + 1)
    if names:
        first_record = next((line for line in text.head_lines[header_position + 1 :] if line.strip()), "")
        delimiter = delimiter_of(first_record)
        padding = [""] * (first_record.count(delimiter) + 1 - len(names))  # as a spreadsheet adds it to the records
        header = delimiter.join([*names, *padding]).encode()
    else:
        delimiter = delimiter_of(header.decode())
    empty_lines = b"\n" * header_position  # so that lines keep their numbers
    table = Text(text.source, empty_lines + header + b"\n" + body)
    sheet = read_delimited(table, cells_of(header.decode(), delimiter))
    title = [cells_of(line.decode(), delimiter) for line in title_lines]
    return replace(sheet, title=[row for row in title if row])


def number_in(cell: object) -> float | None:
    """None unless the whole cell is a number."""
    text = str(cell).strip()
    if not re.fullmatch(_DECIMAL, text):
        return None
    return float(text.replace(",", "."))


def number_after(label: str, title: str) -> float | None:
    """The number that follows the pattern `label`, as in "Latitude: 45.0"."""
    statement = re.search(rf"(?:{label})[ \t:=\"]*(?P<number>{_DECIMAL})", title, re.IGNORECASE)
    return number_in(statement["number"]) if statement else None


def site_in_station_row(title: list[list[str]]) -> Site | None:
    """From the row that begins a TMY3 file: number, name, state, UTC offset, latitude, longitude and altitude."""
    for row in title:
        if len(row) < _CELLS_OF_STATION_ROW and not row[0].isdecimal():
            continue
        numbers = [number_in(cell) for cell in row]
        # A comma in the name moves the cells after it.
        for first in range(_FIRST_NUMBER_OF_STATION_ROW, len(row) - 2):
            utc_offset, latitude, longitude, altitude = [*numbers, None][first : first + 4]
            if None not in (utc_offset, latitude, longitude):
                return Site(latitude, longitude, altitude, utc_offset)
    return None
