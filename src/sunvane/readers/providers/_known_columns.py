"""What the providers of modelled weather do alike with their columns."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sunvane._errors import warn
from sunvane.readers._options import Options
from sunvane.readers._sheet import Column, Meaning, Sheet, as_text, cell_text, distinct_values, list_names
from sunvane.readers.columns import (
    NumberParser,
    decimal_mark_of_columns,
    letters_and_digits,
    meaning_of,
    unit_for,
    unsure_unit,
)
from sunvane.timeseries import is_quantity

_ROWS_FOR_DECIMAL_MARK = 24
_SCREEN_QUANTITIES = ("temp_air", "relative_humidity", "pressure")
UNSURE_LOAD = Meaning("load", unsure_unit("W", "kW"))


def spellings_of(sheet: Sheet) -> dict[str, Column]:
    """The columns by the letters and digits of their names, so that "AirTemp" and "air_temp" are one."""
    return {letters_and_digits(column.name): column for column in reversed(sheet.columns)}


def has_tidy_names(sheet: Sheet) -> bool:
    """Beside those, a provider's names have been pasted into a user's table, whose times are its own."""
    return any(map(is_quantity, sheet.column_names))


def meanings_by_spelling(sheet: Sheet, known: Mapping[str, Meaning]) -> dict[str, Meaning]:
    """By header. `known` is by letters and digits. A unit that the file states comes before the format's usual one."""
    meanings = {}
    for column in sheet.columns:
        meaning = known.get(letters_and_digits(column.name))
        if meaning is not None:
            meanings[column.name] = with_stated_unit(meaning, column.unit)
    return meanings


def with_stated_unit(meaning: Meaning, text: str) -> Meaning:
    """The meaning in that unit, if it is a known one."""
    kinds = {"dni": "radiation", "dhi": "radiation", "wind_u": "wind_speed", "wind_v": "wind_speed"}
    if unit_for(kinds.get(meaning.quantity, meaning.quantity), text):
        return replace(meaning, unit=text)
    return meaning


def with_users_columns(sheet: Sheet, meanings: Mapping[str, Meaning]) -> dict[str, Meaning]:
    """The meanings, and those of the usual names for quantities that they lack. A user may have added a load."""
    quantities = {meaning.quantity for meaning in meanings.values()}
    added = {}
    for name in sheet.column_names:
        meaning = meaning_of(name)
        if meaning is not None and (meaning.quantity not in quantities or is_quantity(name)):
            added[name] = meaning
    return added | dict(meanings)


def nearest_to_ground(meanings: Mapping[str, Meaning]) -> dict[str, Meaning]:
    """Of the temperatures, humidities and pressures at several heights, only the lowest."""
    lowest_m: dict[str, float] = {}
    for meaning in meanings.values():
        lowest_m[meaning.quantity] = min(meaning.height_m or 0, lowest_m.get(meaning.quantity, np.inf))
    return {
        name: meaning
        for name, meaning in meanings.items()
        if meaning.quantity not in _SCREEN_QUANTITIES or (meaning.height_m or 0) == lowest_m[meaning.quantity]
    }


def numbers_of(sheet: Sheet, column: Column) -> np.ndarray:
    """The other columns show whether a point marks decimals or thousands."""
    first_rows = [replace(other, cells=other.cells[:_ROWS_FOR_DECIMAL_MARK]) for other in sheet.columns]
    options = Options(decimal="comma") if decimal_mark_of_columns(first_rows) == "comma" else None
    return NumberParser(sheet, [column], options).parse(column)


def numbers_named(sheet: Sheet, name: str) -> np.ndarray:
    return numbers_of(sheet, sheet.columns[sheet.column_names.index(name)])


def counts_rows(column: Column) -> bool:
    """Whether a column numbers its rows from 0 or 1, as far as its ends show."""
    ends = (cell_text(column.cells[0]), cell_text(column.cells[-1]))
    return ends in (("0", str(len(column.cells) - 1)), ("1", str(len(column.cells))))


def with_cells(sheet: Sheet, column: Column, cells: pa.Array) -> Sheet:
    columns = [replace(other, cells=cells) if other is column else other for other in sheet.columns]
    return replace(sheet, columns=columns)


def with_sum(sheet: Sheet, name: str, parts: list[Column]) -> Sheet:
    total = np.sum([numbers_of(sheet, part) for part in parts], axis=0)
    return replace(sheet, columns=[*sheet.columns, Column(name, pa.array(total, from_pandas=True))])


def with_grid_points_as_stations(sheet: Sheet) -> Sheet:
    """The rows of a region get a station such as "1.25_36.5", from their latitude and longitude."""
    spellings = spellings_of(sheet)
    latitude = spellings.get("latitude") or spellings.get("lat")
    longitude = spellings.get("longitude") or spellings.get("lon")
    if latitude is None or longitude is None or "station" in spellings:
        return sheet
    if len(distinct_values(latitude)) <= 1 and len(distinct_values(longitude)) <= 1:
        return sheet
    points = pc.binary_join_element_wise(as_text(latitude.cells), as_text(longitude.cells), "_")
    station = Column("station", pc.replace_substring(points, ",", "."))
    return replace(sheet, columns=[station, *sheet.columns])


def warn_of_tilted(sheet: Sheet, names: list[str], remedy: str) -> None:
    warn(f"{sheet.source} has radiation on a tilted plane, which was left out: {list_names(names)}. {remedy}")
