"""What speaks for a unit that a column does not state: its neighbours' units, and the steps between its values."""

import re
from collections.abc import Collection
from itertools import product

import numpy as np

from sunvane._errors import UNIT_ALERT
from sunvane.readers._doubts import Doubt, warn_of_doubt
from sunvane.readers._remedies import unit_option
from sunvane.readers._sheet import Column, Sheet
from sunvane.readers.columns._names import unit_in_header
from sunvane.readers.columns._phrasing import read_phrase
from sunvane.readers.columns._unit_ranges import MAX_MEDIAN_TEMPERATURE_C
from sunvane.readers.columns._units import UNIT_KINDS, Unit, parse_unit
from sunvane.timeseries import is_quantity

_SPEED_LABELS = ("m/s", "km/h", "knots", "mph")
_RECORDING_STEPS = (1.0, 0.1)  # what instruments and weather codes round to, in their own unit
_MAX_DECIMALS = 4
_MIN_STEP_IN_LAST_DIGITS = 1.5  # a finer step leaves no trace after rounding
_MAX_CHANCE = 1e-6  # that values which know nothing of a step lie on it
_MAX_SAMPLED_VALUES = 50_000
_OTHER_WEATHER = re.compile(r"gust|wind|dew|feels|bulb|heat ?index|racha|rafale|rajada|böe?\b", re.IGNORECASE)
_AMERICAN_LABELS = ("°F", "inHg")
_LABELS_BESIDE_AMERICAN = {"speed": ("mph", "knots", "m/s"), "temperature": ("F", "C")}
_CONSEQUENCES = {
    "wind_speed": "If it is in knots, the wind's power comes out 7 times too high, and in km/h 47 times.",
    "load": "If it is in W or MW, or holds each step's kWh, the system comes out far too large or too small.",
}


def unit_from_evidence(
    sheet: Sheet, column: Column, quantity: str, values: np.ndarray, earlier_units: Collection[Unit]
) -> tuple[Unit | None, str]:
    """The unit of a wind speed or a temperature, if something shows it, and the reason in words.

    `earlier_units` are those of the columns that have been read. Evidence against the usual unit that settles no other
    is a doubt.
    """
    kind = UNIT_KINDS[quantity][0]
    from_steps = speed_unit_from_steps(values) if kind == "speed" else None
    if from_steps is not None:
        return from_steps
    if kind not in ("speed", "temperature") or is_quantity(column.name):
        return None, ""  # beside other units, our name may mark a column that has been converted
    neighbours = _units_of_neighbours(sheet, column)
    of_same_kind = [unit for unit in neighbours if unit.kind == kind]
    if len(of_same_kind) == 1:
        return of_same_kind[0], f"column {neighbours[of_same_kind[0]]!r} is in that unit"
    american = [unit.label for unit in (*neighbours, *earlier_units) if unit.label in _AMERICAN_LABELS]
    could_be_celsius = kind == "temperature" and np.median(values) <= MAX_MEDIAN_TEMPERATURE_C
    if american and not of_same_kind and (kind == "speed" or could_be_celsius):
        labels = _LABELS_BESIDE_AMERICAN[kind]
        raise Doubt(
            f"{sheet.describe_column(column)} states no unit, and beside {american[0]} it is hardly in {labels[-1]}. "
            f"Add {unit_option(quantity)} with one of {', '.join(labels)}, as in {unit_option(quantity, labels[0])}.",
            {f"units.{quantity}": labels[0]},
        )
    return None, ""


def warn_of_assumed_unit(about: str, name: str, label: str) -> None:
    """This warning stands out, since a wrong unit of wind or load gives a wrong design. `about` names the column."""
    warn_of_doubt(
        f"{UNIT_ALERT} {about} states no unit, and is taken as {label}. {_CONSEQUENCES[name]} Confirm it with "
        f"{unit_option(name, label)}, or give the right one."
    )


def _units_of_neighbours(sheet: Sheet, column: Column) -> dict[Unit, str]:
    """The units that the other columns of weather state, such as a gust, each with the header of one of them."""
    units: dict[Unit, str] = {}
    for other in sheet.columns:
        unit = parse_unit(unit_in_header(other))
        phrase = read_phrase(other.name, other.unit)
        is_weather = (phrase is not None and phrase.is_sure) or _OTHER_WEATHER.search(other.name)
        if other is not column and unit is not None and is_weather:
            units.setdefault(unit, other.name)
    return units


def speed_unit_from_steps(speeds: np.ndarray) -> tuple[Unit, str] | None:
    """The unit that speeds were converted to, and the step that shows it, in words.

    Wind is recorded in whole knots, or in tenths of m/s. Converted to km/h, it then comes only in multiples of 1.852,
    or of 0.36. Speeds that were never converted show nothing.
    """
    distinct = np.unique(speeds[:: len(speeds) // _MAX_SAMPLED_VALUES + 1])
    distinct = distinct[distinct > 0]
    last_digit = _last_digit(distinct)
    units = [unit for label in _SPEED_LABELS if (unit := parse_unit(label))]
    findings: dict[Unit, str] = {}
    for recording_step, written, recorded in product(_RECORDING_STEPS, units, units):
        step = recording_step * recorded.factor / written.factor
        if written == recorded or step < _MIN_STEP_IN_LAST_DIGITS * last_digit:
            continue
        multiples = np.round(distinct / step)
        lie_on_step = np.abs(distinct - multiples * step) <= 0.51 * last_digit
        chance = (last_digit / step) ** len(distinct)
        if lie_on_step.all() and chance < _MAX_CHANCE:
            findings.setdefault(
                written, f"its values come in steps of {step:.3g}, or {recording_step:g} {recorded.label}"
            )
    return next(iter(findings.items())) if len(findings) == 1 else None


def _last_digit(values: np.ndarray) -> float:
    """Such as 0.1 for values with one decimal. Of more than a few, the last are noise from a rounded factor."""
    for decimals in range(_MAX_DECIMALS - 1):
        if np.allclose(values, values.round(decimals), rtol=0, atol=10.0**-_MAX_DECIMALS / 100):
            return 10.0**-decimals
    return 10.0 ** -(_MAX_DECIMALS - 2)
