"""From a column's numbers to measurements in our unit, without the codes and the impossible values."""

from typing import NamedTuple

import numpy as np

from sunvane._errors import warn
from sunvane._wording import reader_option
from sunvane.readers._doubts import Doubt
from sunvane.readers._remedies import column_option, quoted_option, unit_option
from sunvane.readers._sheet import Column, Meaning, Sheet
from sunvane.readers.columns._unit_finder import UnitFinder
from sunvane.readers.columns._units import Unit, convert, parse_unit, tidy_column_for
from sunvane.timeseries import QUANTITIES

# Numbers that loggers and archives write for no value, with either sign.
_USUAL_CODES = np.array(
    [
        *(99, 999, 9999, 99999, 999999, 9999999),
        *(99.9, 999.9, 9999.9, 99999.9, 999999.9, 9999999.9),
        *(99.99, 999.99, 9999.99, 99999.99, 999999.99, 9999999.99),
        *(888.8, 8888, 6666, 6999, 7777, 7999, 9900, 32767, 32768, 65535),
    ]
)
_MIN_OUTLYING_CODE = 999
_MIN_VALUES_FOR_OUTLIERS = 10
_PRESSURE_MARGIN = 1.02  # 999.9 hPa is ordinary weather, even after a long spell of lower pressure
_MAX_SHARE_OUT_OF_RANGE = 0.1
_MAX_PACKING_ERROR = 0.05  # in our units


class Measurements(NamedTuple):
    """A column's values in our unit, the unit that they came in, and how many were dropped."""

    values: np.ndarray
    source_unit: Unit
    dropped_count: int


def to_measurements(
    column: Column, meaning: Meaning, numbers: np.ndarray, units: UnitFinder, *, are_packed: bool = False
) -> Measurements:
    """`numbers` are the column's cells, parsed.

    Numbers that `are_packed`, as in GRIB files, may have been rounded past a limit, and are put back on it.
    """
    for code, replacement in meaning.codes.items():
        numbers = np.where(numbers == code, replacement, numbers)
    looks_like_code = _looks_like_code(numbers)
    is_ordinary = np.isfinite(numbers) & ~looks_like_code
    ordinary_numbers = numbers if is_ordinary.all() else numbers[is_ordinary]
    unit = units.find(column, meaning, ordinary_numbers)
    values = convert(numbers, unit, meaning.quantity, units.row_hours)

    name = tidy_column_for(meaning.quantity, units.row_hours)
    if are_packed:
        within_limits = values.clip(QUANTITIES[name].lowest, QUANTITIES[name].highest)
        values = np.where(np.abs(values - within_limits) <= _MAX_PACKING_ERROR, within_limits, values)
    is_dropped = (values < QUANTITIES[name].lowest) | (values > QUANTITIES[name].highest)
    is_impossible = is_dropped & ~looks_like_code
    if looks_like_code.any():
        is_code = looks_like_code & (is_dropped | _stands_apart(numbers, ordinary_numbers, unit))
        _warn_of_codes(units.sheet, column, numbers, is_code)
        is_dropped |= is_code
    if is_impossible.any():
        finding = _describe_impossible(units.sheet, column, name, unit, numbers, is_impossible)
        # A few impossible values are faults. Many mean another unit or a code, which makes the rest doubtful too.
        count = is_impossible.sum()
        if count > max(1, _MAX_SHARE_OUT_OF_RANGE * len(ordinary_numbers)) or count == len(ordinary_numbers):
            labels = units.fitting_labels(column, meaning.quantity, ordinary_numbers)
            other_labels = [label for label in labels if parse_unit(label) != unit]
            raise _many_impossible(finding, name, numbers[is_impossible], len(ordinary_numbers), other_labels)
        warn(f"{finding} They were dropped.")
    values = values + 0.0  # a copy, in which -0 has become 0
    values[is_dropped] = np.nan
    return Measurements(values, unit, int(is_dropped.sum()))


def without_codes(numbers: np.ndarray) -> np.ndarray:
    """The numbers, with NaN for any that looks like a code for no value."""
    looks_like_code = _looks_like_code(numbers)
    return np.where(looks_like_code, np.nan, numbers) if looks_like_code.any() else numbers


def has_sure_unit(column: Column, meaning: Meaning, numbers: np.ndarray, units: UnitFinder) -> bool:
    """Whether the column can be read as that quantity without a guess."""
    return units.is_sure(column, meaning, numbers[np.isfinite(numbers) & ~_looks_like_code(numbers)])


def without_outlying_codes(sheet: Sheet, column: Column, numbers: np.ndarray) -> np.ndarray:
    """The numbers of a column without limits. One such as -999 is a code only if nothing else comes near it."""
    is_code = np.isinf(numbers)
    looks_like_code = _looks_like_code(numbers) & (np.abs(numbers) >= _MIN_OUTLYING_CODE)
    ordinary_numbers = numbers[np.isfinite(numbers) & ~looks_like_code]
    if looks_like_code.any() and len(ordinary_numbers) > 0:
        # Twice the largest size, so that a pressure of 999.9 among others near 1010 stays.
        is_far_off = np.abs(numbers) > 2 * np.abs(ordinary_numbers).max()
        if len(ordinary_numbers) < _MIN_VALUES_FOR_OUTLIERS:
            is_far_off &= numbers < 0
        is_lone_negative = (numbers < 0) & (ordinary_numbers.min() >= 0)
        is_code |= looks_like_code & (is_far_off | is_lone_negative)
    _warn_of_codes(sheet, column, numbers, is_code)
    return np.where(is_code, np.nan, numbers)


def _looks_like_code(numbers: np.ndarray) -> np.ndarray:
    looks_like_code = np.zeros(len(numbers), dtype=bool)
    lowest = np.fmin.reduce(numbers, initial=np.inf)
    highest = np.fmax.reduce(numbers, initial=-np.inf)
    for code in (*_USUAL_CODES, *-_USUAL_CODES):
        if lowest <= code <= highest:  # most columns reach none
            looks_like_code |= numbers == code
    return looks_like_code


def _stands_apart(numbers: np.ndarray, ordinary_numbers: np.ndarray, unit: Unit) -> np.ndarray:
    """A possible value such as 999.9 is a code if it is negative, or if nothing else comes near it."""
    is_fine_unit = unit.factor <= 0.5  # -99 tenths of a degree is weather
    stands_apart = np.zeros(len(numbers), dtype=bool) if is_fine_unit else numbers < 0
    if len(ordinary_numbers) >= _MIN_VALUES_FOR_OUTLIERS:
        threshold = max(_MIN_OUTLYING_CODE, ordinary_numbers.max() + np.ptp(ordinary_numbers) / 2)
        if unit.kind == "pressure":
            threshold *= _PRESSURE_MARGIN
        stands_apart |= numbers >= threshold
    return stands_apart


def _warn_of_codes(sheet: Sheet, column: Column, numbers: np.ndarray, is_code: np.ndarray) -> None:
    if is_code.any():
        row = int(is_code.argmax())
        warn(
            f"{sheet.describe_column(column)} has {is_code.sum()} code(s) for no value, such as {numbers[row]:g} on "
            f"{sheet.describe_line(row)}. They were dropped."
        )


def _describe_impossible(
    sheet: Sheet, column: Column, name: str, unit: Unit, numbers: np.ndarray, is_impossible: np.ndarray
) -> str:
    limits = QUANTITIES[name]
    row = int(is_impossible.argmax())
    return (
        f"{sheet.describe_column(column)} has {is_impossible.sum()} value(s) outside {limits.lowest:g} to "
        f"{limits.highest:g} {limits.unit}, such as {numbers[row]:g} {unit.label} on {sheet.describe_line(row)}."
    )


def _many_impossible(finding: str, name: str, impossible: np.ndarray, value_count: int, labels: list[str]) -> Doubt:
    """`labels` are the other units that the values fit."""
    code = int(impossible[0]) if impossible[0] % 1 == 0 else float(impossible[0])
    if np.ptp(impossible) == 0 and len(impossible) < value_count:
        remedy = f"If that stands for no value, add {quoted_option('missing', [code])}."
        return Doubt(f"{finding} {remedy}", {"missing": [code]})
    as_code = f"name a code for no value with {reader_option('missing', '[CODE]')}"
    conversion = f"Convert the column to {QUANTITIES[name].unit} with"
    if labels:
        remedy = f"{conversion} {unit_option(name, labels[0])} (its values fit {', '.join(labels)}), or {as_code}."
        return Doubt(f"{finding} {remedy}", {f"units.{name}": labels[0]})
    remedy = f"{conversion} {unit_option(name)}, {as_code}, or leave it out with {column_option(name, None)}."
    return Doubt(f"{finding} {remedy}", {f"columns.{name}": None})
