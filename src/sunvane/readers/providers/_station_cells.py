"""Look at a station's values to learn their unit, and mend the cells that a provider has packed or flagged."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from sunvane.readers._sheet import Column, Sheet, as_text, distinct_texts

MAX_CELSIUS = 60  # warmer than any air
_SAMPLED_ROWS = 2000
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)")
# Magnus's formula for the saturation pressure of water vapour, with the WMO's constants.
_MAGNUS_FACTOR = 17.62
_MAGNUS_TEMPERATURE_C = 243.12
_MAX_HUMIDITY_ERROR = 2.5  # in % of relative humidity
_MIN_ERROR_RATIO = 3
_MAX_READING = 200  # of a temperature or a humidity


def numbers_in(column: Column) -> np.ndarray:
    """With either decimal mark, and NaN for anything else. This serves as evidence: it refuses no cell."""
    texts, positions = distinct_texts(column.cells)
    numbers = [float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else np.nan for text in texts]
    return np.array(numbers, dtype=float)[positions]


def sampled_numbers(column: Column) -> np.ndarray:
    """As `numbers_in`, of some rows from all along the column. They are the same rows in every column."""
    rows = np.unique(np.linspace(0, len(column.cells) - 1, _SAMPLED_ROWS).astype(int))
    return numbers_in(replace(column, cells=column.cells.take(rows)))


def known_numbers(*columns: Column | None) -> np.ndarray:
    """The sampled numbers of those columns that are there, without the gaps."""
    samples = [sampled_numbers(column) for column in columns if column is not None]
    numbers = np.concatenate([np.empty(0), *samples])
    return numbers[np.isfinite(numbers)]


def has_more_decimals(numbers: np.ndarray, decimals: int) -> bool:
    return not np.allclose(numbers, numbers.round(decimals), rtol=0, atol=1e-4)


def rows_matching(column: Column, pattern: str) -> np.ndarray:
    """Whether each row's whole text matches."""
    texts, positions = distinct_texts(column.cells)
    return np.array([re.fullmatch(pattern, text) is not None for text in texts], dtype=bool)[positions]


def rewritten(column: Column, rewrite: Callable[[str], str]) -> pa.Array:
    """The cells, with each different text passed through `rewrite` once."""
    texts, positions = distinct_texts(column.cells)
    return pa.array([rewrite(text) for text in texts], pa.string()).take(positions)


def emptied(column: Column, is_emptied: np.ndarray) -> pa.Array:
    return pc.if_else(pa.array(is_emptied), "", as_text(column.cells))


def without_rows(sheet: Sheet, is_dropped: np.ndarray) -> Sheet:
    """A sheet of such rows alone is kept, so that the reader can say what it lacks."""
    if is_dropped.all() or not is_dropped.any():
        return sheet
    return sheet.select_rows(~is_dropped)


def temperature_unit(temperature: Column | None, dew_point: Column | None, humidity: Column | None) -> str | None:
    """Either "C" or "F", whichever makes the dew point agree with the humidity. None if neither plainly does."""
    if temperature is None or dew_point is None or humidity is None:
        return None
    samples = np.array([sampled_numbers(column) for column in (temperature, dew_point, humidity)])
    air, dew, percent = samples[:, (np.abs(samples) < _MAX_READING).all(axis=0)]  # without gaps and codes
    if len(air) == 0:
        return None
    error_in_c = np.median(np.abs(_relative_humidity(air, dew) - percent))
    error_in_f = np.median(np.abs(_relative_humidity((air - 32) / 1.8, (dew - 32) / 1.8) - percent))
    smaller, larger = sorted([error_in_c, error_in_f])
    if smaller > _MAX_HUMIDITY_ERROR or larger < max(_MIN_ERROR_RATIO * smaller, _MAX_HUMIDITY_ERROR):
        return None
    return "C" if error_in_c < error_in_f else "F"


def _relative_humidity(air_c: np.ndarray, dew_point_c: np.ndarray) -> np.ndarray:
    at_dew_point = _MAGNUS_FACTOR * dew_point_c / (_MAGNUS_TEMPERATURE_C + dew_point_c)
    at_air = _MAGNUS_FACTOR * air_c / (_MAGNUS_TEMPERATURE_C + air_c)
    return np.asarray(100 * np.exp(at_dew_point - at_air))
