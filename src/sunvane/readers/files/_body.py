"""The rows of delimited text from its first record on, parsed by Arrow."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.csv

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import in_one_chunk
from sunvane.readers.files._layout import Layout
from sunvane.readers.files._rows import SPACES, is_rule, pad_row, spaces_to_tabs, split_line
from sunvane.readers.files._text import Text

_BLOCK_BYTES = 2**22  # also the longest line that can be read


@dataclass
class Body:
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


def read_body(text: Text, layout: Layout) -> Body:
    first_line = layout.first_record_row + 1
    start_byte = 0
    for _ in range(layout.first_record_row):
        start_byte = text.data.index(b"\n", start_byte) + 1
    content, delimiter = _prepare_for_arrow(text, start_byte, layout.delimiter)
    has_quotes = b'"' in text.data
    try:
        table, odd_texts = _parse_csv(content, delimiter, layout.width, has_quotes)
    except pa.ArrowInvalid:
        raise SunvaneError(f"{text.source} has an unclosed quote or an endless line. Save it as CSV again.") from None
    row_count = len(table) + len(odd_texts)
    if has_quotes and text.data.count(b'"', start_byte) % 2 == 1:
        _refuse_unclosed_quote(text.source, text.data[start_byte:].splitlines(), first_line, row_count)

    lines = first_line + np.delete(np.arange(row_count), list(odd_texts))
    odd_rows = {first_line + row: split_line(odd_text, delimiter) for row, odd_text in odd_texts.items()}
    filled_odd_rows = {line: cells for line, cells in odd_rows.items() if any(cells) and not is_rule("".join(cells))}
    return Body([in_one_chunk(column) for column in table.columns], lines, filled_odd_rows)


def insert_rows(body: Body, rows_by_line: dict[int, list[str]], width: int) -> Body:
    """The cells of a note that are beyond `width` are joined to its last."""
    lines = np.concatenate([body.lines, np.array(list(rows_by_line), dtype=int)])
    order = np.argsort(lines, kind="stable")
    empty_column = pa.repeat("", len(body.lines))
    usual_columns = body.cells + [empty_column] * (width - len(body.cells))
    padded_rows = [pad_row(row, width) for row in rows_by_line.values()]
    for row in padded_rows:
        row[width - 1] = ", ".join(cell for cell in row[width - 1 :] if cell)
    columns = []
    for position, usual_cells in enumerate(usual_columns):
        added_cells = pa.array([row[position] for row in padded_rows], pa.string())
        columns.append(pa.concat_arrays([usual_cells, added_cells]).take(order))
    return Body(columns, lines[order], odd_rows={})


def _prepare_for_arrow(text: Text, start_byte: int, delimiter: str) -> tuple[pa.Buffer, str]:
    """The body and its delimiter, in a form that Arrow's parser takes. Most files need no copy."""
    if delimiter == SPACES:
        return pa.py_buffer(spaces_to_tabs(text.data[start_byte:].decode()).encode()), "\t"
    if f'{delimiter} "' in text.head:  # for Arrow, a quote counts only straight after the delimiter
        padded_quote = f'{re.escape(delimiter)} +"'.encode()
        return pa.py_buffer(re.sub(padded_quote, f'{delimiter}"'.encode(), text.data[start_byte:])), delimiter
    return pa.py_buffer(text.data).slice(start_byte), delimiter


def _parse_csv(content: pa.Buffer, delimiter: str, width: int, has_quotes: bool) -> tuple[pa.Table, dict[int, str]]:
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
            delimiter=delimiter,
            quote_char='"' if has_quotes else False,
            ignore_empty_lines=False,
            newlines_in_values=has_quotes,
            invalid_row_handler=set_aside,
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
