"""From rows of features to the numbers that an estimator takes. Each category becomes a column of ones and zeros."""

from collections.abc import Mapping, Sequence

import pandas as pd

from sunvane._errors import warn
from sunvane.forecasting.features import PAST_MONTH

MAX_CATEGORIES = 30


def categories_in(rows: pd.DataFrame, inputs: Sequence[str]) -> dict[str, list[str]]:
    """For each input that holds text, its commonest values in alphabetical order."""
    categories = {}
    for name in inputs:
        if pd.api.types.is_numeric_dtype(rows[name]):
            continue
        counts = rows[name].value_counts().sort_index().sort_values(ascending=False, kind="stable")
        if len(counts) > MAX_CATEGORIES:
            warn(f"{name!r} has {len(counts)} categories. Only the {MAX_CATEGORIES} commonest are told apart.")
        categories[name] = sorted(counts.index[:MAX_CATEGORIES])
    return categories


def stand_ins_for(rows: pd.DataFrame, inputs: Sequence[str]) -> dict[str, float]:
    """A past month's mean needs a week of history. Without one, the mean of the training rows serves."""
    return {name: float(rows[name].mean()) for name in inputs if name.endswith(PAST_MONTH) and rows[name].notna().any()}


def design_matrix(rows: pd.DataFrame, inputs: Sequence[str], categories: Mapping[str, list[str]]) -> pd.DataFrame:
    """A column for each numeric input, and one called NAME=VALUE for each category. What is missing stays so."""
    if not categories:
        return rows[list(inputs)]
    columns = {}
    for name in inputs:
        if name not in categories:
            columns[name] = rows[name]
        for category in categories.get(name, ()):
            columns[f"{name}={category}"] = (rows[name] == category).astype(float).where(rows[name].notna())
    return pd.DataFrame(columns)


def warn_of_new_categories(rows: pd.DataFrame, categories: Mapping[str, list[str]]) -> None:
    for name, known in categories.items():
        new = sorted(set(rows[name].dropna()) - set(known), key=str)
        if new and len(known) < MAX_CATEGORIES:
            warn(f"{name!r} holds {new[0]!r}, which the model has not seen. It counts as none of {', '.join(known)}.")
