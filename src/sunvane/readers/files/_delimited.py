"""The cells of delimited text, without its titles, comments and empty rows."""

import re
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from sunvane._errors import SunvaneError, warn
from sunvane.readers._sheet import Column, Sheet, in_one_chunk
from sunvane.readers.columns import parse_unit
from sunvane.readers.files._layout import SPACES, Layout, find_layout, is_record, pad_row, spaces_to_tabs, split_line
from sunvane.readers.files._text import Text

MAX_COLUMNS = 2000

_BLOCK_BYTES = 2**22  # also the longest line that can be read


@dataclass
class _Body:
    """The rows from the first record on.

    Attributes
    ----------
    cells : by column, for the rows of the usual width.
    lines : the line of each of those rows.
    odd_rows : by line, the cells of the rows that have another width.
    """

    cells: list[pa.Array]
    lines: np.ndarray
    odd_rows: dict[int, list[str]]


def read_delimited(text: Text, known_names: Collection[str] = ()) -> Sheet:
    """`known_names` are names of columns, which help to find the header."""
    layout = find_layout(text, known_names)
    if layout.width > MAX_COLUMNS:
        raise SunvaneError(f"{text.source} has {layout.width} columns. Give a row for each time, a column a quantity.")
    names = _column_names(layout)
    body = _read_body(text, layout)
    if body.odd_rows:
        body = _with_odd_rows(text, body, len(names))

    width = len(body.cells)
    padded = zip(pad_row(names, width), body.cells, pad_row(_units_row(layout), width), strict=False)
    columns = [Column(name, cells, unit) for name, cells, unit in padded]
    title = [row for row in layout.rows[: layout.header_row or 0] if any(row)]
    sheet = Sheet(text.source, columns, body.lines, title)
    if layout.header_row is not None and layout.delimiter == ",":
        _refuse_numbers_beyond_header(sheet, names)
    return sheet


def _column_names(layout: Layout) -> list[str]:
    if layout.header_row is None:
        return [str(number) for number in range(1, layout.width + 1)]
    names = [" ".join(name.lstrip("#").split()) for name in layout.rows[layout.header_row]]
    first_record = layout.rows[layout.first_record_row]
    if layout.delimiter != SPACES or len(first_record) != len(names) + 1:
        return names
    # The records have a cell more than the header: the space in a timestamp has split it, or the rows are numbered.
    for position, cell in enumerate(first_record):
        if re.match(r"\d\d?:\d\d", cell):
            names.insert(position, "hour" if position > 0 else "")
            return names
    return ["", *names]


def _units_row(layout: Layout) -> list[str]:
    """Of the rows between the header and the records, the one with the most units."""
    if layout.header_row is None:
        return []
    rows = layout.rows[layout.header_row + 1 : layout.first_record_row]
    row = max(rows, key=_count_units, default=[])
    is_comment = not any(row[1:])
    return [] if is_comment else row


def _count_units(row: list[str]) -> int:
    return len([cell for cell in row if parse_unit(cell)])


def _read_body(text: Text, layout: Layout) -> _Body:
    first_line = layout.first_record_row + 1
    start_byte = 0
    for _ in range(layout.first_record_row):
        start_byte = text.data.index(b"\n", start_byte) + 1
    content, delimiter = _prepare_for_arrow(text, start_byte, layout.delimiter)
    try:
        table, odd_texts = _parse_csv(content, delimiter, layout.width)
    except pa.ArrowInvalid:
        raise SunvaneError(f"{text.source} has an unclosed quote or an endless line. Save it as CSV again.") from None
    row_count = len(table) + len(odd_texts)
    if text.data.count(b'"', start_byte) % 2 == 1:
        _refuse_unclosed_quote(text.source, text.data[start_byte:].splitlines(), first_line, row_count)

    lines = first_line + np.delete(np.arange(row_count), list(odd_texts))
    odd_rows = {first_line + row: split_line(odd_text, delimiter) for row, odd_text in odd_texts.items()}
    filled_odd_rows = {line: cells for line, cells in odd_rows.items() if any(cells)}
    return _Body([in_one_chunk(column) for column in table.columns], lines, filled_odd_rows)


def _prepare_for_arrow(text: Text, start_byte: int, delimiter: str) -> tuple[pa.Buffer, str]:
    """The body and its delimiter, in a form that Arrow's parser takes. Most files need no copy."""
    if delimiter == SPACES:
        return pa.py_buffer(spaces_to_tabs(text.data[start_byte:].decode()).encode()), "\t"
    if f'{delimiter} "' in text.head:  # for Arrow, a quote counts only straight after the delimiter
        padded_quote = f'{re.escape(delimiter)} +"'.encode()
        return pa.py_buffer(re.sub(padded_quote, f'{delimiter}"'.encode(), text.data[start_byte:])), delimiter
    return pa.py_buffer(text.data).slice(start_byte), delimiter


def _parse_csv(content: pa.Buffer, delimiter: str, width: int) -> tuple[pa.Table, dict[int, str]]:
    """The rows that have `width` cells, as text; and the other rows by their number, counted from 0."""
    odd_texts: dict[int, str] = {}

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        odd_texts[row.number - 1] = row.text
        return "skip"

    names = [str(position) for position in range(width)]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(content),
        # With threads, Arrow would not know the number of an odd row.
        pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=_BLOCK_BYTES),
        pyarrow.csv.ParseOptions(
            delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=True, invalid_row_handler=set_aside
        ),
        pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
    )
    return table, odd_texts


def _refuse_unclosed_quote(source: str, lines: list[bytes], first_line: int, row_count: int) -> None:
    """A stray quote does harm only if it has swallowed the lines after it."""
    if len(lines) <= row_count:
        return
    for number, line in enumerate(lines, start=first_line):
        if line.count(b'"') % 2 == 1:
            raise SunvaneError(f"{source}, line {number} opens a quote that is never closed. Remove it.")


def _with_odd_rows(text: Text, body: _Body, name_count: int) -> _Body:
    """Rows of another width are padded with empty cells, provided that no value is left without a column."""
    width = max(name_count, len(body.cells))
    odd_rows = dict(body.odd_rows)
    odd_records = {line: row for line, row in odd_rows.items() if is_record(row)}
    for line, row in odd_records.items():
        if any(row[width:]):
            raise _too_many_cells(f"{text.source}, line {line}", len(row), name_count)

    short_lines = [line for line, row in odd_records.items() if 1 < len(row) < min(name_count, len(body.cells))]
    ends_with_short_line = bool(short_lines) and short_lines[-1] > body.lines.max(initial=0)
    if ends_with_short_line and not text.data.endswith(b"\n"):
        last_line = short_lines.pop()
        del odd_rows[last_line]
        warn(f"{text.source} ends in the middle of line {last_line}, which was left out. The file may be cut short.")
    if short_lines:
        warn(
            f"{text.source}: {len(short_lines)} row(s), first on line {short_lines[0]}, have fewer cells than the "
            "header. Their last columns count as missing; check that no cell was lost before those."
        )
    return _insert_rows(body, odd_rows, width)


def _insert_rows(body: _Body, rows_by_line: dict[int, list[str]], width: int) -> _Body:
    lines = np.concatenate([body.lines, np.array(list(rows_by_line), dtype=int)])
    order = np.argsort(lines, kind="stable")
    empty_column = pa.repeat("", len(body.lines))
    usual_columns = body.cells + [empty_column] * (width - len(body.cells))
    padded_rows = [pad_row(row, width) for row in rows_by_line.values()]
    columns = []
    for position, usual_cells in enumerate(usual_columns):
        added_cells = pa.array([row[position] for row in padded_rows], pa.string())
        columns.append(pa.concat_arrays([usual_cells, added_cells]).take(order))
    return _Body(columns, lines[order], odd_rows={})


def _refuse_numbers_beyond_header(sheet: Sheet, names: list[str]) -> None:
    """They mean that decimal commas have split the cells."""
    name_count = max((number for number, name in enumerate(names, start=1) if name), default=0)
    for column in sheet.columns[name_count:]:
        is_number = pc.match_substring_regex(column.cells, r"^\s*-?[\d.]+\s*$")
        first_row = pc.index(is_number, True).as_py()
        if first_row >= 0:
            raise _too_many_cells(sheet.describe_row(first_row), len(sheet.columns), name_count)


def _too_many_cells(where: str, cell_count: int, name_count: int) -> SunvaneError:
    return SunvaneError(
        f"{where} has {cell_count} cells, but the header names {name_count}. Mend the line; "
        "with decimal commas, separate the cells by semicolons."
    )
