"""The cells of delimited text, without its titles, comments and empty rows."""

import re
from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from sunvane._errors import SunvaneError, warn
from sunvane.readers._sheet import Column, Sheet, whole
from sunvane.readers.columns._units import parse_unit
from sunvane.readers.files._layout import Layout, find_layout, is_record, split_line, tabbed
from sunvane.readers.files._text import Text

_MOST_COLUMNS = 2000


def read_delimited(text: Text, known: Collection[str] = ()) -> Sheet:
    """`known` are column names that help to find the header."""
    layout = find_layout(text, known)
    if layout.width > _MOST_COLUMNS:
        raise SunvaneError(f"{text.source} has {layout.width} columns. Give a row for each time, a column a quantity.")
    names, units = _header(layout)
    cells, lines = _body(text, layout, len(names))
    names += [""] * (len(cells) - len(names))
    units += [""] * (len(cells) - len(units))
    columns = [Column(*parts) for parts in zip(names, cells, units, strict=False)]
    sheet = Sheet(text.source, columns, lines, [row for row in layout.rows[: layout.header or 0] if any(row)])
    if layout.header is not None and layout.delimiter == ",":
        _refuse_spilled_cells(sheet, max(place for place, name in enumerate(names) if name) + 1)
    return sheet


def _header(layout: Layout) -> tuple[list[str], list[str]]:
    if layout.header is None:
        return [str(number + 1) for number in range(layout.width)], []
    names = [" ".join(name.lstrip("#").split()) for name in layout.rows[layout.header]]
    first = layout.rows[layout.first_record]
    if layout.delimiter == " " and len(first) == len(names) + 1:
        clock = next((place for place, cell in enumerate(first) if re.match(r"\d\d?:\d\d", cell)), 0)
        names.insert(clock, "hour" if clock else "")  # the space in a time stamp has split it
    below = layout.rows[layout.header + 1 : layout.first_record]
    units = max(below, key=lambda row: sum(parse_unit(cell) is not None for cell in row), default=[])
    is_comment = sum(map(bool, units)) == 1 and bool(units[0])
    return names, [] if is_comment else list(units)


def _body(text: Text, layout: Layout, named: int) -> tuple[list[pa.Array], np.ndarray]:
    start = 0
    for _ in range(layout.first_record):
        start = text.data.index(b"\n", start) + 1
    body, delimiter = pa.py_buffer(text.data).slice(start), layout.delimiter
    if delimiter == " ":
        body, delimiter = pa.py_buffer(tabbed(text.data[start:].decode()).encode()), "\t"
    elif f'{delimiter} "' in text.head:  # a quote counts only straight after the delimiter
        body = pa.py_buffer(
            re.sub(re.escape(delimiter).encode() + rb' +"', f'{delimiter}"'.encode(), text.data[start:])
        )
    odd: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        odd[row.number - 1] = row.text
        return "skip"

    keys = [str(place) for place in range(layout.width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            pyarrow.csv.ReadOptions(column_names=keys, use_threads=False, block_size=1 << 22),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=True, invalid_row_handler=set_aside
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(keys, pa.string()), check_utf8=False),
        )
    except pa.ArrowInvalid:
        raise SunvaneError(f"{text.source} has an unclosed quote or an endless line. Save it as CSV again.") from None
    lines = np.delete(np.arange(len(table) + len(odd)), list(odd)) + layout.first_record + 1
    if text.data.count(b'"', start) % 2:
        _refuse_swallowed_rows(text, start, layout, len(table) + len(odd))
    cells = [whole(column) for column in table.columns]
    odd_rows = {number + layout.first_record + 1: split_line(line, delimiter) for number, line in odd.items()}
    return _with_odd_rows(text, cells, lines, odd_rows, named)


def _refuse_swallowed_rows(text: Text, start: int, layout: Layout, rows: int) -> None:
    lines = text.data[start:].splitlines()
    if len(lines) > rows:
        line = next(number for number, line in enumerate(lines) if line.count(b'"') % 2) + layout.first_record + 1
        raise SunvaneError(f"{text.source}, line {line} opens a quote that is never closed. Remove it.")


def _with_odd_rows(
    text: Text, cells: list[pa.Array], lines: np.ndarray, odd: dict[int, list[str]], named: int
) -> tuple[list[pa.Array], np.ndarray]:
    """Rows of another width are padded with empty cells, provided that no value is left without a column."""
    odd = {line: row for line, row in odd.items() if any(row)}
    if not odd:
        return cells, lines
    width = max(named, len(cells))
    records = {line: row for line, row in odd.items() if is_record(row)}
    for line, row in records.items():
        if any(row[width:]):
            raise SunvaneError(_too_many_cells(f"{text.source}, line {line}", len(row), named))
    short = [line for line, row in records.items() if 1 < len(row) < min(named, len(cells))]
    if short and short[-1] > lines.max(initial=0) and not text.data.endswith(b"\n"):
        warn(f"{text.source} ends in the middle of line {short[-1]}, which was left out. The file may be cut short.")
        del odd[short.pop()]
    if short:
        warn(
            f"{text.source}: {len(short)} row(s), first on line {short[0]}, have fewer cells than the header. "
            "Their last columns count as missing; check that no cell was lost before those."
        )
    cells += [pa.repeat("", len(lines))] * (width - len(cells))
    added = [pa.array([[*row, *[""] * width][place] for row in odd.values()], pa.string()) for place in range(width)]
    lines = np.concatenate([lines, np.array(list(odd), dtype=int)])
    order = np.argsort(lines, kind="stable")
    return [pa.concat_arrays(pair).take(order) for pair in zip(cells, added, strict=True)], lines[order]


def _refuse_spilled_cells(sheet: Sheet, named: int) -> None:
    """Numbers beyond the header's end mean that decimal commas have split the cells."""
    for column in sheet.columns[named:]:
        row = pc.index(pc.match_substring_regex(column.cells, r"^\s*-?[\d.]+\s*$"), True).as_py()
        if row >= 0:
            raise SunvaneError(_too_many_cells(sheet.where(row), len(sheet.columns), named))


def _too_many_cells(where: str, cells: int, named: int) -> str:
    return (
        f"{where} has {cells} cells, but the header names {named}. Mend the line; "
        "with decimal commas, separate the cells by semicolons."
    )
