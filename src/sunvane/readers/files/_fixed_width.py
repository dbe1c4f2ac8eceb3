"""Columns that are aligned with spaces, cut by position, so that a blank cell moves no value."""

import re
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sunvane.readers.columns import parse_unit
from sunvane.readers.files._layout import Layout, plain_lines
from sunvane.readers.files._rows import CLOCK, is_record, is_rule, kind_of
from sunvane.readers.files._text import Text

_MAX_LINE_CHARACTERS = 4000
_LINES_AT_ONCE = 2000
_SAMPLED_RECORDS = 400
_WORD = re.compile(r"\S+")
_PHRASE = re.compile(r"\S+( \S+)*")


class _Span(NamedTuple):
    """The characters of a line from `start` up to `stop`."""

    start: int
    stop: int

    def overlaps(self, other: "_Span") -> bool:
        return self.start < other.stop and other.start < self.stop


def words_are_cells(text: Text, layout: Layout) -> bool:
    """Whether the first lines show that it is enough to split each at its spaces."""
    if layout.header_row is None:
        return True
    heading = [row for row in layout.rows[layout.header_row : layout.first_record_row] if any(row)]
    if any(len(row) != layout.width for row in heading):
        return False
    # Two words of one name may make up for the two parts of a timestamp.
    header = text.first_lines(layout.header_row + 1)[-1]
    return "  " not in header.strip() or not any(map(CLOCK.match, layout.first_record))


def cut_by_position(text: Text, layout: Layout) -> tuple[Text, Layout] | None:
    """The same table with tabs between its cells. None if its names and values are not aligned beyond doubt."""
    lines = text.data.decode().expandtabs().split("\n")
    head = [re.sub(r"^\s*#+", lambda mark: " " * len(mark[0]), line) for line in plain_lines(lines[: len(layout.rows)])]
    body = pa.array(lines[layout.first_record_row :], pa.string())
    is_table_row = _is_table_row(body, layout)
    records = body.filter(is_table_row)
    fields = _fields_of(records)
    if not fields:
        return None
    header = "" if layout.header_row is None else head[layout.header_row]
    sample = records[:_SAMPLED_RECORDS].to_pylist()
    if not any("  " in line.rstrip() for line in (header, *sample)):
        return None  # values of equal length are not yet aligned with their names
    fields = _with_parts_joined(fields, sample, header)
    if not all(_holds_one_value(line[field.start : field.stop]) for line in sample for field in fields):
        return None

    rows = layout.rows[: layout.first_record_row]
    if layout.header_row is not None:
        if _spans_by_field(header, fields) is None:
            fields = _with_blank_columns(fields, header)
        heading = _heading_rows(head[: layout.first_record_row], layout.header_row, fields)
        if heading is None:
            return None
        rows[-len(heading) :] = heading
    cells_by_field = [pc.utf8_trim_whitespace(pc.utf8_slice_codeunits(body, *field)) for field in fields]
    tabbed = pc.binary_join_element_wise(*cells_by_field, "\t")
    tabbed = pc.if_else(is_table_row, tabbed, pc.utf8_trim_whitespace(body)).to_pylist()
    repeats = {line.strip() for line in lines[layout.header_row or 0 : layout.first_record_row]}
    tabbed = ["" if line in repeats or is_rule(line) else line for line in tabbed]
    rows += [line.split("\t") for line in tabbed[: len(layout.rows) - len(rows)]]
    data = ("\n" * layout.first_record_row + "\n".join(tabbed)).encode()
    return Text(text.source, data), replace(layout, delimiter="\t", rows=rows, width=len(fields))


def _is_table_row(lines: pa.Array, layout: Layout) -> pa.Array:
    """A record begins as the first one does, and has more than that. Notes and statistics do not."""
    first_cell = layout.first_record[0]
    if kind_of(first_cell) == "text":
        rows = [line.split() for line in lines.to_pylist()]
        has_date = "date" in map(kind_of, layout.first_record)
        flags = ["date" in map(kind_of, row) if has_date else is_record(row) for row in rows]
        return pa.array([flag and not row[0].startswith("#") for flag, row in zip(flags, rows, strict=True)])
    if kind_of(first_cell) == "date":
        digits_and_marks = re.sub(r"\d+", r"\\d+", re.sub(r"\D", ".", first_cell))
        return pc.match_substring_regex(lines, rf"^ *{digits_and_marks}( +[^ =:]| *$)")
    return pc.match_substring_regex(lines, r"^ *[-+]?[\d.,]+ +[^ =:]")


def _fields_of(records: pa.Array) -> list[_Span]:
    """The stretches between the positions at which every record has a space."""
    length = pc.max(pc.utf8_length(records)).as_py()
    if not length or length > _MAX_LINE_CHARACTERS:
        return []
    is_used = np.zeros(length, dtype=bool)
    for first in range(0, len(records), _LINES_AT_ONCE):
        characters = np.array(records[first : first + _LINES_AT_ONCE].to_pylist(), dtype=f"U{length}")
        is_used |= (characters.view(np.uint32).reshape(-1, length) > ord(" ")).any(axis=0)
    edges = np.flatnonzero(np.diff(is_used, prepend=False, append=False)).tolist()
    return [_Span(start, stop) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def _with_parts_joined(fields: list[_Span], sample: list[str], header: str) -> list[_Span]:
    """A time of day belongs to its date, and a word to the word before, unless it has a name of its own."""
    words = _spans(_WORD, header)
    joined = fields[:1]
    for left, right in pairwise(fields):
        left_cell = _first_cell(left, sample)
        right_cell = _first_cell(right, sample)
        is_time = kind_of(left_cell) == "date" and CLOCK.match(right_cell) is not None
        is_text = kind_of(left_cell) == "text" and right_cell[:1].isalpha()
        has_own_name = any(word.overlaps(right) and not word.overlaps(left) for word in words)
        if header and right.start - left.stop <= 2 and (is_time or is_text) and not has_own_name:
            joined[-1] = _Span(joined[-1].start, right.stop)
        else:
            joined.append(right)
    return joined


def _first_cell(field: _Span, sample: list[str]) -> str:
    return next((cell for line in sample if (cell := line[field.start : field.stop].strip())), "")


def _holds_one_value(cell: str) -> bool:
    """Two numbers in one field show that the columns are not aligned."""
    kinds = [kind_of(word) for word in cell.split()]
    return kinds.count("number") + kinds.count("date") + kinds.count("") < 2 or kinds[0] == "text"


def _with_blank_columns(fields: list[_Span], header: str) -> list[_Span]:
    """A name with nothing under it has an empty column, provided that every other column has its name."""
    names = _spans(_PHRASE, header)
    if not all(any(name.overlaps(field) for name in names) for field in fields):
        return fields
    return sorted(fields + [name for name in names if not any(name.overlaps(field) for field in fields)])


def _heading_rows(lines: list[str], header_row: int, fields: list[_Span]) -> list[list[str]] | None:
    """The cells of the header, of the row above it and of those below. None if a name or a unit is in doubt."""
    names = _spans_by_field(lines[header_row], fields)
    if names is None:
        return None
    # A unit may stand under its name, and not above the values.
    columns = [_cover(field, name or field) for field, name in zip(fields, names, strict=True)]
    rows = []
    for number in range(max(header_row - 1, 0), len(lines)):
        line = lines[number]
        spans = names if number == header_row else _spans_by_field(line, columns)
        has_units = number > header_row and any(map(parse_unit, line.split()))
        is_sentence = number != header_row and not has_units and "  " not in line.rstrip()
        if spans is not None and not is_sentence:
            rows.append([line[span.start : span.stop] if span else "" for span in spans])
        elif has_units and "  " in line.strip():
            return None
        else:
            rows.append([line.strip()])
    return rows


def _spans_by_field(line: str, fields: list[_Span]) -> list[_Span | None] | None:
    """The words of a heading, each given to its field. None if one belongs to no field, or to two."""
    words = _spans(_WORD, line)
    if not line.startswith("  ") and "  " not in line.strip():  # it shows no sign of being aligned
        if len(words) == len(fields):
            return list(words)
        if not all(any(word.overlaps(field) for field in fields) for word in words):
            return None
    for pattern in (_WORD, _PHRASE):
        names = _spans(pattern, line)
        if len(names) != len(fields) or (pattern is _WORD and not _stand_apart(names, fields)):
            continue
        astray = [name for name, own in zip(names, fields, strict=True) if not name.overlaps(own)]
        if not any(name.overlaps(field) for name in astray for field in fields):
            return list(names)
    spans: list[_Span | None] = [None] * len(fields)
    for phrase in _spans(_PHRASE, line):
        words = [word for word in _spans(_WORD, line) if word.overlaps(phrase)]
        under = [[position for position, field in enumerate(fields) if word.overlaps(field)] for word in words]
        positions = sorted({position for positions in under for position in positions})
        is_split = len(positions) > 1 and not all(under)  # a word between two fields may belong to either
        if not positions or is_split or max(map(len, under)) > 1 or any(spans[position] for position in positions):
            return None
        for word, own in zip(words, under, strict=True):
            position = (own or positions)[0]
            spans[position] = _cover(word, spans[position] or word)
    return spans


def _cover(one: _Span, other: _Span) -> _Span:
    return _Span(min(one.start, other.start), max(one.stop, other.stop))


def _stand_apart(words: list[_Span], fields: list[_Span]) -> bool:
    """Whether each word is a name: it is above its field, or no other word is next to it."""
    for number, (word, field) in enumerate(zip(words, fields, strict=True)):
        neighbours = words[max(number - 1, 0) : number + 2]
        is_in_phrase = any(other.start - word.stop == 1 or word.start - other.stop == 1 for other in neighbours)
        if is_in_phrase and not word.overlaps(field):
            return False
    return True


def _spans(pattern: re.Pattern[str], line: str) -> list[_Span]:
    return [_Span(*match.span()) for match in pattern.finditer(line)]
