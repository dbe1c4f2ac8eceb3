"""Which station each row is from."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._remedies import column_option
from sunvane.readers._sheet import Column, Sheet, distinct_texts, without_formula_guard
from sunvane.readers.columns import find_station_column, names_identifier

_MIN_ROWS_PER_TIME = 1.5  # on average; a few repeated times are faults of one station's record


class Stations(NamedTuple):
    """The header of their column, their names in order, and for each row the position of its station among them."""

    header: str
    names: np.ndarray
    numbers: np.ndarray


def read_stations(sheet: Sheet, options: Options, times: Collection[np.ndarray]) -> Stations | None:
    """None for a sheet without a column of stations. `times` are the arrays that tell one station's rows apart."""
    column = find_station_column(sheet, options)
    if column is None and "station" not in options.columns and options.repeats is None:
        column = _identifier_of_repeats(sheet, times)
    if column is None:
        return None
    distinct = distinct_texts(column.cells)
    if "" in distinct.texts:
        row = distinct.first_row_with(distinct.texts.index(""))
        raise SunvaneError(f"{sheet.describe_row(row)} has no station. Fill it in on every row.")
    texts = [without_formula_guard(text) for text in distinct.texts]
    names, number_of_text = np.unique(np.array(texts, dtype=object), return_inverse=True)
    return Stations(column.name, names, number_of_text[distinct.positions])


def _identifier_of_repeats(sheet: Sheet, times: Collection[np.ndarray]) -> Column | None:
    """The one column with a name such as ZONEID that explains why the times come again and again."""
    identifiers = [column for column in sheet.columns if names_identifier(column.name)]
    if not identifiers:
        return None
    rows = pd.DataFrame(dict(enumerate(times)))
    rows_per_time = rows.value_counts()
    if rows_per_time.mean() < _MIN_ROWS_PER_TIME:
        return None
    explaining = []
    for column in identifiers:
        distinct = distinct_texts(column.cells)
        is_record_number = len(distinct.texts) > 2 * rows_per_time.max()
        if not is_record_number and not rows.assign(station=distinct.positions).duplicated().any():
            explaining.append(column)
    if len(explaining) != 1:
        return None
    column = explaining[0]
    warn(
        f"{sheet.describe_column(column)} tells apart the rows that share a time, so it is taken as the station. "
        f"To confirm that, add {column_option('station', column.name)}."
    )
    return column
