"""A file's cells, before anything is made of them."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd
import pyarrow as pa

from sunvane.timeseries import Site

NOMINAL_YEAR = 2001  # for records that have no year, or join months of many; any without a leap day would do


@dataclass(frozen=True)
class Meaning:
    """What a column holds.

    Attributes
    ----------
    quantity : a column of the tidy table, or "radiation" or "sea_level_pressure".
    unit : as text; None if the file does not say.
    height : of the instrument, in m.
    codes : numbers that stand for another, or for NaN.
    blank_at_night : an empty cell means 0 while the sun is down.
    from_radiation : the provider computed it from radiation, so it would give that away.
    """

    quantity: str
    unit: str | None = None
    height: float | None = None
    codes: Mapping[float, float] = field(default_factory=dict)
    blank_at_night: bool = False
    from_radiation: bool = False


@dataclass(eq=False)
class Column:
    """`unit` is the cell of a units row."""

    name: str
    cells: pa.Array
    unit: str = ""


@dataclass(eq=False)
class Sheet:
    """Named columns, and what the file says about them.

    Attributes
    ----------
    lines : each row's line in its file.
    title : the rows above the header.
    meanings : by column name. None matches the names to the usual ones.
    times : where a provider has worked them out; otherwise they are read from the columns.
    time_label : the part of its step that a time names, if the format fixes it.
    dates_end_the_day : a daily row is stamped at the midnight that follows it.
    wind_height : the height to prefer among several, in m.
    missing : numbers that stand for no value.
    parts : for joined files, the first row and the name of each.
    """

    source: str
    columns: list[Column]
    lines: np.ndarray
    title: list[list[str]] = field(default_factory=list)
    provider: str | None = None
    site: Site = field(default_factory=Site)
    meanings: dict[str, Meaning] | None = None
    times: pd.Series | None = None
    time_label: str | None = None
    dates_end_the_day: bool = False
    wind_height: float | None = None
    missing: tuple[float, ...] = ()
    parts: tuple[tuple[int, str], ...] = ()

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, source: str, first_line: int = 0) -> Self:
        columns = []
        for name, values in frame.items():
            plain = values.dtype.kind in "fiuM"
            cells = pa.array(values if plain else values.astype(str).where(values.notna(), ""), from_pandas=True)
            columns.append(Column(str(name), whole(cells if plain else cells.cast(pa.string()))))
        return cls(source, columns, np.arange(len(frame)) + first_line)

    @property
    def title_text(self) -> str:
        return "\n".join(" ".join(row) for row in self.title)

    def where(self, row: int) -> str:
        source = next((name for first, name in reversed(self.parts) if first <= row), self.source)
        return f"{source}, line {self.lines[row]}"

    def column(self, name: str) -> Column | None:
        """The first column of that name, in any letter case."""
        return next((column for column in self.columns if column.name.casefold() == name.casefold()), None)

    def rename(self, names: Mapping[str, str]) -> None:
        for old, new in names.items():
            if column := self.column(old):
                column.name = new

    def rows(self, keep: np.ndarray) -> Self:
        columns = [replace(column, cells=column.cells.filter(pa.array(keep))) for column in self.columns]
        parts = tuple((int(keep[:first].sum()), name) for first, name in self.parts)
        return replace(self, columns=columns, lines=self.lines[keep], parts=parts)


def whole(cells: pa.Array | pa.ChunkedArray) -> pa.Array:
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells


def distinct(cells: pa.Array) -> tuple[list[str], np.ndarray]:
    """The different texts, trimmed, and each cell's place among them. Records repeat, so this is little to parse."""
    encoded = cells.cast(pa.string()).fill_null("").dictionary_encode()
    return [" ".join(text.split()) for text in encoded.dictionary.to_pylist()], encoded.indices.to_numpy()


def override(key: str, value: object) -> str:
    """A setting, quoted so that it can be pasted into a shell."""
    return shlex.quote(f"data.{key}={value}")
