"""From the user's columns to the numbers that the rules read. This needs neither PyTorch nor scikit-learn.

A column of categories becomes a column of 0 and 1 for each category. A missing value is filled from the other columns.
A column that had gaps in training also gains a flag, so that the rules can learn what a gap means.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.models._arrays import Array, Arrays, add_group, take_group
from sunvane.models._limits import MAX_CATEGORIES
from sunvane.models.anfis._filling import GapFiller

Categories = dict[int, list[str]]  # by the position of the column


def find_categories(X: Any) -> Categories:
    """The categories in each column of a DataFrame that does not hold numbers. Booleans count as 0 and 1."""
    if not isinstance(X, pd.DataFrame):
        return {}
    categories = {}
    for position, (name, column) in enumerate(X.items()):
        if column.dtype.kind in "mM":
            raise SunvaneError(f"Column {name!r} holds times. Leave it out, or give numbers such as the hour of day.")
        if not _holds_categories(column):
            continue
        labels = sorted(set(_labels(column).dropna()))
        if len(labels) > MAX_CATEGORIES:
            raise SunvaneError(
                f"Column {name!r} has {len(labels):,} different values, such as {labels[-1]!r}; the limit is "
                f"{MAX_CATEGORIES} categories. If it should hold numbers, convert it. Otherwise group its values."
            )
        if labels:
            categories[position] = labels
    return categories


def number_categories(X: Any, categories: Categories) -> Any:
    """The table with each category's number in its place. An unknown category draws a warning, and becomes NaN."""
    if not categories:
        return X
    table = pd.DataFrame(X).copy()
    for position, known in categories.items():
        if position >= len(table.columns):  # The caller's check of the columns will say so.
            continue
        labels = _labels(table.iloc[:, position])
        numbers = labels.map({label: number for number, label in enumerate(known)}).astype(float)
        unknown = labels[numbers.isna() & labels.notna()]
        if len(unknown):
            warn(
                f"Column {table.columns[position]!r} has a category that was not seen in training in {len(unknown)} of "
                f"{len(table)} rows, such as {unknown.iloc[0]!r}. It is treated as a missing value."
            )
        table.isetitem(position, numbers.to_numpy())
    return table


@dataclass(frozen=True)
class Encoding:
    """How the user's columns become the inputs of the rules.

    Attributes
    ----------
    n_columns : the number of the user's columns.
    flagged : the positions of the columns that had gaps in training.
    filler : None leaves gaps to the layer, which takes the training mean.
    """

    n_columns: int
    categories: Categories
    flagged: list[int]
    filler: GapFiller | None

    @classmethod
    def unchanged(cls, n_columns: int) -> Self:
        """For a system whose training rows are not known."""
        return cls(n_columns, categories={}, flagged=[], filler=None)

    @classmethod
    def of(cls, columns: Array, categories: Categories) -> Self:
        """`columns` are the training rows, after `number_categories`."""
        flagged = np.flatnonzero(np.isnan(columns).any(axis=0)).tolist()
        return cls(columns.shape[1], categories, flagged, GapFiller.of(_one_hot(columns, categories)))

    @property
    def adds_inputs(self) -> bool:
        return bool(self.categories or self.flagged)

    @property
    def sources(self) -> list[int]:
        """For each input but the flags, the position of the column that it comes from."""
        sources = []
        for position in range(self.n_columns):
            n_inputs = len(self.categories[position]) if position in self.categories else 1
            sources += [position] * n_inputs
        return sources

    def input_names(self, column_names: Sequence[str]) -> list[str]:
        """The name of each input, such as "speed", "site=north" or "speed_missing"."""
        names = []
        for position, name in enumerate(column_names):
            if position in self.categories:
                names += [f"{name}={label}" for label in self.categories[position]]
            else:
                names.append(name)
        return names + [f"{column_names[position]}_missing" for position in self.flagged]

    def encode(self, columns: Array) -> Array:
        """The inputs, from rows that have been through `number_categories`."""
        inputs = _one_hot(columns, self.categories)
        if self.filler:
            inputs = self.filler.fill(inputs)
        if self.flagged:
            inputs = np.column_stack([inputs, np.isnan(columns[:, self.flagged])])
        return inputs

    def to_state(self) -> tuple[dict[str, Any], Arrays]:
        state = {"categories": list(self.categories.items()), "flagged": self.flagged}
        return state, add_group(self.filler._asdict() if self.filler else {}, "filler")

    @classmethod
    def from_state(cls, n_columns: int, state: dict[str, Any], arrays: Arrays) -> Self:
        filler_arrays = take_group(arrays, "filler")
        filler = GapFiller(**filler_arrays) if filler_arrays else None
        return cls(n_columns, dict(state["categories"]), state["flagged"], filler)


def _holds_categories(column: pd.Series) -> bool:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return True
    if not pd.api.types.is_string_dtype(column.dtype):
        return False
    try:
        column.dropna().astype(float)
    except (TypeError, ValueError):
        return True
    return False


def _labels(column: pd.Series) -> pd.Series:
    """Each value as text. A gap turns whole numbers into floats, so 3.0 must have the same label as 3."""

    def label(value: object) -> str:
        if isinstance(value, float) and value.is_integer():
            return str(int(value))
        return str(value)

    return column.astype(object).map(label, na_action="ignore")


def _one_hot(columns: Array, categories: Categories) -> Array:
    if not categories:
        return columns
    blocks = []
    for position in range(columns.shape[1]):
        block = columns[:, [position]]
        if position in categories:
            is_category = block == np.arange(len(categories[position]))
            block = np.where(np.isnan(block), np.nan, is_category)
        blocks.append(block)
    return np.hstack(blocks)
