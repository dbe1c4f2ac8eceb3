"""JSON that no provider claims: its longest table, and its other fields as a title."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from sunvane._errors import SunvaneError, warn
from sunvane.readers._sheet import Column, Sheet, list_names
from sunvane.readers.files._delimited import check_column_count
from sunvane.readers.files._limit import BYTES_PER_NUMBER, check_size
from sunvane.readers.files._rows import kind_of
from sunvane.readers.files._text import Text

_BYTES_PER_VALUE = 32  # that Python takes, beside the value's own characters
_BYTES_PER_CONTAINER = 160
_MAX_DEPTH = 5
_MAX_TITLE_ROWS = 200
_MAX_QUOTED_CHARACTERS = 300
_ERROR_KEY = re.compile(r"errors?(_?(message|description))?|messages?|reason|detail|description|header", re.IGNORECASE)
_UNITS_KEY = re.compile(r"(\w+_)?units?", re.IGNORECASE)
_TIME_KEY = re.compile(r"(18|19|20)\d\d[01]\d|\d{9,10}|\d{12,13}")  # a month, or Unix time
# These keys only wrap values, and add nothing to their names.
_WRAPPERS = ("properties", "values", "value", "data", "main", "details", "instant", "fields", "attributes")


class _Table(NamedTuple):
    """`path` has the keys that lead to it, and `columns` a list of values for each name."""

    path: tuple[str, ...]
    columns: dict[str, list[Any]]

    @property
    def row_count(self) -> int:
        return max(map(len, self.columns.values()), default=0)


def parse_json(text: Text, used_bytes: int = 0) -> Any:
    """One document, or a list of those of all lines."""
    container_count = text.data.count(b"{") + text.data.count(b"[")
    size_bytes = len(text.data) + _BYTES_PER_VALUE * text.data.count(b",") + _BYTES_PER_CONTAINER * container_count
    check_size(size_bytes, text.source, used_bytes)
    content = text.data.decode()
    decoder = json.JSONDecoder()
    documents = []
    position = 0
    try:
        while start := re.compile(r"\S").search(content, position):
            document, position = decoder.raw_decode(content, start.start())
            documents.append(document)
    except (ValueError, RecursionError) as error:
        raise SunvaneError(
            f"{text.source} is not sound JSON ({error}). Download it again, or save it as CSV."
        ) from None
    return documents[0] if len(documents) == 1 else documents


def read_json(source: str, document: Any) -> Sheet:
    tables = list(_tables_in(source, document, ()))
    tables = [table for table in tables if len(table.columns) > 1 and table.row_count > 0]
    if not tables:
        raise _no_table(source, document)
    table = max(tables, key=lambda table: (_has_times(table), table.row_count))
    others = [".".join(other.path) for other in tables if other is not table and _has_times(other)]
    if others:
        warn(f"{source}: its longest table, {'.'.join(table.path)!r}, was read. Left out: {list_names(others)}.")
    fields = dict(_fields_of(document, (), leaving=table.path)) if table.path else {}
    units = {path[-1]: str(value) for path, value in fields.items() if any(map(_UNITS_KEY.fullmatch, path[:-1]))}
    title = [
        [f"{path[-1]}:", str(value)] for path, value in fields.items() if _is_plain(value) and path[-1] not in units
    ]

    nested = [name for name, values in table.columns.items() if not all(map(_is_plain, values))]
    if nested:
        warn(f"{source}: left out the lists under {list_names(nested)}. To read one, save it as a file of its own.")
    for name, values in table.columns.items():
        if name.endswith((" unit", " units")) and name not in nested and len(set(values) - {None}) == 1:
            units[name.rpartition(" ")[0]] = str((set(values) - {None}).pop())
    columns = []
    for name, values in table.columns.items():
        if name not in nested:
            columns.append(Column(_printable(name), _cells(values), _printable(units.get(name, ""))))
    title = [list(map(_printable, row)) for row in title[:_MAX_TITLE_ROWS]]
    return Sheet(source, columns, np.arange(table.row_count) + 1, title, line_word="record")


def _tables_in(source: str, node: Any, path: tuple[str, ...]) -> Iterator[_Table]:
    if len(path) > _MAX_DEPTH or not node or _is_plain(node):
        return
    if isinstance(node, list):
        if len(node) == 1 and any(map(_has_times, inner := list(_tables_in(source, node[0], (*path, "0"))))):
            yield from inner  # a list of one place
        elif all(isinstance(item, dict) for item in node):
            yield _Table(path, _columns_of(source, node))
        elif all(isinstance(item, list) for item in node) and all(isinstance(name, str) for name in node[0]):
            yield _Table(path, _columns_of_rows(source, node[0], node[1:]))
        return
    if _is_keyed_by_time(node):
        yield _Table(path, _columns_of(source, [_record(time, value, path) for time, value in node.items()]))
        return
    series = {name: values for name, values in node.items() if _is_keyed_by_time(values)}
    series = {name: values for name, values in series.items() if all(map(_is_plain, values.values()))}
    if series:
        times = list(dict.fromkeys(time for values in series.values() for time in values))
        _check_shape(source, len(times), len(series))
        yield _Table(path, {"time": times} | {name: list(map(values.get, times)) for name, values in series.items()})
    lists = {name: values for name, values in node.items() if isinstance(values, list) and all(map(_is_plain, values))}
    if "columns" in lists and isinstance(node.get("data"), list) and all(isinstance(row, list) for row in node["data"]):
        index = {"": lists["index"]} if len(lists.get("index", ())) == len(node["data"]) else {}
        yield _Table(path, index | _columns_of_rows(source, lists["columns"], node["data"]))
    elif lists:
        yield _table_of_lists(source, path, lists)
    for name, child in node.items():
        if name not in series and name not in lists and not _ERROR_KEY.fullmatch(name):
            yield from _tables_in(source, child, (*path, name))


def _table_of_lists(source: str, path: tuple[str, ...], lists: dict[str, list[Any]]) -> _Table:
    length = max(map(len, lists.values()))
    table = _Table(path, {name: values for name, values in lists.items() if len(values) == length})
    shorter = [name for name, values in lists.items() if 0 < len(values) < length]
    if shorter and _has_times(_Table(path, lists)):
        warn(f"{source}: left out {list_names(shorter)}, with fewer than the {length} values of the other lists.")
    return table


def _columns_of_rows(source: str, names: list[Any], rows: list[list[Any]]) -> dict[str, list[Any]]:
    if any(len(row) != len(names) for row in rows) or any(kind_of(str(name)) == "date" for name in names):
        return {}
    return _columns_of(source, [dict(zip(map(str, names), row, strict=True)) for row in rows])


def _columns_of(source: str, records: list[dict[str, Any]]) -> dict[str, list[Any]]:
    if any(isinstance(value, dict) for record in records for value in record.values()):
        records = [dict(_fields_of(record, ())) for record in records]  # type: ignore[arg-type]
    keys: list[Any] = list(dict.fromkeys(key for record in records for key in record))
    _check_shape(source, len(records), len(keys))
    columns = {}
    for key in keys:
        path = key if isinstance(key, tuple) else (key,)
        name = " ".join(part for part in path if part not in _WRAPPERS) or path[-1]
        columns[".".join(path) if name in columns else name] = [record.get(key) for record in records]
    return columns


def _check_shape(source: str, row_count: int, column_count: int) -> None:
    """Records with few fields each may have very many between them."""
    check_column_count(source, column_count)
    check_size(BYTES_PER_NUMBER * row_count * column_count, source)


def _fields_of(
    node: Any, path: tuple[str, ...], leaving: tuple[str, ...] | None = None
) -> Iterator[tuple[tuple[str, ...], Any]]:
    """Each value that is no dict, with the keys that lead to it. What lies under `leaving` is passed over."""
    if leaving is not None and isinstance(node, list) and len(node) == 1:
        node = {"0": node[0]}
    if not isinstance(node, dict) or len(path) > _MAX_DEPTH:
        yield path, node
    elif leaving is None or not _is_keyed_by_time(node):
        for key, child in node.items():
            yield from _fields_of(child, (*path, key), leaving)


def _record(time: str, value: Any, path: tuple[str, ...]) -> dict[str, Any]:
    return {"time": time} | (value if isinstance(value, dict) else {path[-1] if path else "value": value})


def _is_keyed_by_time(node: Any) -> bool:
    return isinstance(node, dict) and len(node) > 0 and _is_time(next(iter(node)))


def _is_time(value: Any) -> bool:
    return _is_plain(value) and (kind_of(str(value)) == "date" or _TIME_KEY.fullmatch(str(value)) is not None)


def _has_times(table: _Table) -> bool:
    return any(_is_time(values[0]) for values in table.columns.values() if values)


def _is_plain(value: Any) -> bool:
    return not isinstance(value, dict | list)


def _cells(values: list[Any]) -> pa.Array:
    """Numbers stay numbers, so that 1.234 is never taken for thousands."""
    if all(value is None or type(value) is float or (type(value) is int and abs(value) < 2**53) for value in values):
        cells = pa.array(values, from_pandas=True)
        if not pa.types.is_null(cells.type):
            return cells
    return pa.array(["" if value is None else _printable(str(value)) for value in values], pa.string())


def _printable(text: str) -> str:
    """JSON can spell half of a character, which no encoding has."""
    return text.encode(errors="replace").decode()


def _no_table(source: str, document: Any) -> SunvaneError:
    fields = document.items() if isinstance(document, dict) else ()
    answers = [value for key, value in fields if _ERROR_KEY.fullmatch(key) and value and value is not True]
    if answers:
        answer = "; ".join(value if isinstance(value, str) else json.dumps(value) for value in answers)
        return SunvaneError(
            f"{source} holds no records, but this answer of a service: {answer[:_MAX_QUOTED_CHARACTERS]!r}. Mend the "
            "request, and download it again."
        )
    return SunvaneError(
        f"{source} is JSON without a table. It needs a list of records, lists of equal length, or values keyed by time."
    )
