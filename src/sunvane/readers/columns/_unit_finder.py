"""The unit of a column: the one that the user or the file states, or else the only one that its values fit."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._remedies import column_option, unit_option
from sunvane.readers._sheet import Column, Meaning, Sheet
from sunvane.readers.columns._names import tidy_name
from sunvane.readers.columns._units import (
    HOURS_PER_DAY,
    UNIT_KINDS,
    RowHours,
    Unit,
    convert,
    is_daily_or_longer,
    labels_for,
    tidy_column_for,
    unit_for,
)
from sunvane.resource import sun
from sunvane.timeseries import QUANTITIES

# The units that a column may be in if it states none. The usual one comes first.
_UNSTATED_UNITS = {
    "speed": ("m/s",),
    "temperature": ("C", "F", "K"),
    "pressure": ("hPa", "kPa", "Pa", "inHg"),
    "angle": ("deg",),
    "flux": ("W/m2",),
    "power": ("kW",),
    "share": ("%", "fraction"),
    "duration": ("h", "min", "s"),
}
_CLOUD_UNITS = ("%", "fraction", "oktas", "tenths")
_IRRADIANCE_UNITS = ("W/m2", "kW/m2", "MJ/m2")
_DAILY_RADIATION_UNITS = ("kWh/m2/day", "MJ/m2/day", "W/m2", "J/cm2/day", "Wh/m2/day", "kJ/m2/day")
_MONTHLY_RADIATION_UNITS = (*_DAILY_RADIATION_UNITS, "kWh/m2/month", "MJ/m2/month")

_KINDS_THAT_VALUES_CANNOT_TELL = ("speed", "temperature", "power")

_MAX_MEDIAN_TEMPERATURE_C = 45
# Where the median of a real record lies, in the tidy table's unit.
_MEDIAN_RANGES = {
    "speed": (0, 15),
    "temperature": (-70, _MAX_MEDIAN_TEMPERATURE_C),
    "pressure": (450, 1090),
    "angle": (0, 360),
    "flux": (0, np.inf),
    "power": (0, np.inf),
}
# A record's "high" value is this quantile. The ranges below say where it lies.
_HIGH_QUANTILE = 0.95
_HIGH_IRRADIANCE_W_M2 = (20, 1400)
_HIGH_IRRADIANCE_WITH_SUMMER_W_M2 = (400, 1400)
_HIGH_IRRADIATION_KWH_M2 = (0.5, 11)
_HIGH_IRRADIATION_WITH_SUMMER_KWH_M2 = (3.5, 11)
_HIGH_CLEARNESS_INDEX = (0.28, 0.92)
_HIGH_CLOUD_COVER_PERCENT = (40, 113)  # 9 oktas is the code for a hidden sky

_MIN_MONTHS_FOR_SUMMER = 10
_DAYS_TO_MID_MONTH = 14
_MAX_FRACTION = 1.05  # sensors overshoot a little
_MIN_PEAK_DAILY_MEAN_W_M2 = 80
_PEAK_RANGE_KW_M2 = (0.1, 5)
_MIN_HOURS_FOR_PEAK = 48
_MAX_SAMPLED_VALUES = 50_000
_MAX_SAMPLED_DAYS = 5000


@dataclass
class UnitFinder:
    """Finds the units of one sheet's columns. `latitude` is in degrees.

    The methods take a column's `values` without its gaps and its codes for no value.
    """

    sheet: Sheet
    options: Options
    times: pd.DatetimeIndex
    row_hours: RowHours
    latitude: float | None
    _earlier_units: dict[str, Unit] = field(default_factory=dict)  # by kind

    def find(self, column: Column, meaning: Meaning, values: np.ndarray) -> Unit:
        unit = self._stated_unit(column, meaning, values)
        if unit is None:
            unit = self._inferred_unit(column, meaning.quantity, values)
        if unit.kind in ("temperature", "speed"):  # one file's thermometers share their unit, as do its anemometers
            self._earlier_units[unit.kind] = unit
        return unit

    def is_sure(self, column: Column, meaning: Meaning, values: np.ndarray) -> bool:
        """Whether a known unit is stated, or else the usual one is the only one that such values can be in."""
        quantity = meaning.quantity
        text = self.users_unit(column, quantity) or meaning.unit
        if text is not None:
            return unit_for(quantity, text) is not None
        has_tidy_name = tidy_name(column.name) == tidy_column_for(quantity, self.row_hours)
        usual_unit = self._possible_units(quantity)[0]
        if usual_unit.kind in _KINDS_THAT_VALUES_CANNOT_TELL and not has_tidy_name:
            return False
        return len(values) == 0 or self._likely_units(column, quantity, values, has_tidy_name) == [usual_unit]

    def users_unit(self, column: Column, quantity: str) -> str | None:
        users_units = {key.casefold(): text for key, text in self.options.units.items()}
        keys = [column.name.casefold(), quantity]
        if quantity == "radiation":
            keys += ["ghi", "irradiation"]
        for key in keys:
            if key in users_units:
                return users_units[key]
        return None

    @property
    def _is_monthly(self) -> bool:
        return bool(np.min(self.row_hours) > HOURS_PER_DAY)

    @property
    def _mean_row_hours(self) -> float:
        return float(np.mean(self.row_hours))

    def _stated_unit(self, column: Column, meaning: Meaning, values: np.ndarray) -> Unit | None:
        quantity = meaning.quantity
        users_text = self.users_unit(column, quantity)
        text = users_text or meaning.unit
        if text is None:
            return None
        unit = unit_for(quantity, text)
        if unit is None:
            name = tidy_column_for(quantity, self.row_hours)
            raise SunvaneError(
                f"{self.sheet.describe_column(column)} is in {text!r}, which is no known unit of {name}. Add "
                f"{unit_option(name)} with one of {', '.join(labels_for(quantity))}, or leave "
                f"the column out with {column_option(name, None)}."
            )
        header_says_percent = quantity == "relative_humidity" and not users_text and unit.factor == 1
        if header_says_percent and len(values) > 0 and values.max() <= _MAX_FRACTION:
            return None  # a spreadsheet shows 0.8 as 80 %
        return self._with_period(column, quantity, unit, values)

    def _with_period(self, column: Column, quantity: str, unit: Unit, values: np.ndarray) -> Unit:
        """A month's row may hold its total or a day's mean. They are thirty times apart, so the values tell."""
        lacks_period = unit.kind in ("exposure", "duration") and unit.period is None
        if not self._is_monthly or not lacks_period or len(values) == 0:
            return unit
        median_as_daily = convert(np.median(values, keepdims=True), unit, quantity, HOURS_PER_DAY).item()
        if median_as_daily <= QUANTITIES[tidy_column_for(quantity, self.row_hours)].highest:
            return replace(unit, period="day")
        warn(
            f"{self.sheet.describe_column(column)} is too large for daily means, so it was read as each month's total."
        )
        return replace(unit, period="month")

    def _inferred_unit(self, column: Column, quantity: str, values: np.ndarray) -> Unit:
        """The unit of a column that states none. Under a tidy name, that is ours unless the values rule it out."""
        name = tidy_column_for(quantity, self.row_hours)
        has_tidy_name = tidy_name(column.name) == name
        usual_unit = self._possible_units(quantity)[0]
        if len(values) == 0:
            return usual_unit
        likely_units = self._likely_units(column, quantity, values, has_tidy_name)
        if has_tidy_name and not likely_units:
            return usual_unit  # the check of the range then names a line
        if len(likely_units) != 1:
            raise self._unsettled_unit(column, quantity, values, likely_units)

        unit = likely_units[0]
        about = self.sheet.describe_column(column)
        values_cannot_tell = unit.kind in _KINDS_THAT_VALUES_CANNOT_TELL
        if unit != usual_unit:
            warn(f"{about} states no unit. It was read as {unit.label}, which fits its values.")
        elif values_cannot_tell and not has_tidy_name and unit.kind not in self._earlier_units:
            warn(f"{about} states no unit, and is taken as {unit.label}. If not, add {unit_option(name)}.")
        return self._with_period(column, quantity, unit, values)

    def _likely_units(self, column: Column, quantity: str, values: np.ndarray, has_tidy_name: bool) -> list[Unit]:
        usual_unit, *other_units = self._possible_units(quantity)
        if has_tidy_name:
            if self._allows_our_unit(quantity, usual_unit, values):
                return [usual_unit]
            return _prefer_flux(column, values, [unit for unit in other_units if self._fits(quantity, unit, values)])

        earlier_unit = self._earlier_units.get(usual_unit.kind)
        if earlier_unit is not None and self._fits(quantity, earlier_unit, values):
            return [earlier_unit]
        fitting_units = [unit for unit in (usual_unit, *other_units) if self._fits(quantity, unit, values)]
        # Radiation and cloud come in so many units that the usual one gets no preference.
        if usual_unit in fitting_units and quantity not in ("radiation", "cloud_cover"):
            return [usual_unit]
        return _prefer_flux(column, values, fitting_units)

    def _possible_units(self, quantity: str) -> list[Unit]:
        labels: tuple[str, ...]
        if quantity == "radiation" and self._is_monthly:
            labels = _MONTHLY_RADIATION_UNITS
        elif quantity == "radiation" and is_daily_or_longer(self.row_hours):
            labels = _DAILY_RADIATION_UNITS
        elif quantity == "radiation":
            labels = _IRRADIANCE_UNITS
        elif quantity == "sunshine" and self._is_monthly:
            labels = ("h",)
        elif quantity == "cloud_cover":
            labels = _CLOUD_UNITS
        else:
            labels = _UNSTATED_UNITS[UNIT_KINDS[quantity][0]]
        units = [unit_for(quantity, label) for label in labels]
        return [unit for unit in units if unit is not None]

    def _fits(self, quantity: str, unit: Unit, values: np.ndarray) -> bool:
        """Whether the values, read in this unit, are those of a real record."""
        median, high = self._median_and_high(quantity, unit, values)
        if quantity == "sunshine":
            return self._is_monthly or high <= _MAX_FRACTION * self._mean_row_hours
        if quantity == "relative_humidity":
            return high > _MAX_FRACTION and median <= QUANTITIES[quantity].highest
        if quantity == "cloud_cover":
            lowest, highest = _HIGH_CLOUD_COVER_PERCENT
            return high <= highest and (high > lowest or unit.factor == 1)
        if quantity == "radiation":
            lowest_radiation, highest_radiation = self._range_of_high_radiation()
            return lowest_radiation <= high <= highest_radiation
        lowest_median, highest_median = _MEDIAN_RANGES[unit.kind]
        return lowest_median <= median <= highest_median

    def _allows_our_unit(self, quantity: str, our_unit: Unit, values: np.ndarray) -> bool:
        """A milder test than `_fits`, for a column whose tidy name already speaks for our unit."""
        name = tidy_column_for(quantity, self.row_hours)
        median, _ = self._median_and_high(quantity, our_unit, values)
        if name == "sunshine" and self._mean_row_hours == HOURS_PER_DAY and median <= HOURS_PER_DAY:
            return True
        if name in ("sunshine", "relative_humidity"):
            return self._fits(quantity, our_unit, values)
        if name == "ghi" and self._looks_like_kilowatts(values):
            return False
        highest = _MAX_MEDIAN_TEMPERATURE_C if our_unit.kind == "temperature" else QUANTITIES[name].highest
        return QUANTITIES[name].lowest <= median <= highest

    def _looks_like_kilowatts(self, irradiances: np.ndarray) -> bool:
        lowest, highest = _PEAK_RANGE_KW_M2
        record_hours = len(irradiances) * self._mean_row_hours
        return bool(record_hours > _MIN_HOURS_FOR_PEAK and lowest < irradiances.max() < highest)

    def _median_and_high(self, quantity: str, unit: Unit, values: np.ndarray) -> tuple[float, float]:
        sample = values[:: len(values) // _MAX_SAMPLED_VALUES + 1]
        quantiles = np.quantile(sample, [0.5, _HIGH_QUANTILE])
        median, high = convert(quantiles, unit, quantity, self._mean_row_hours)
        return float(median), float(high)

    def _range_of_high_radiation(self) -> tuple[float, float]:
        """In the tidy table's unit."""
        has_summer = self.times.month.nunique() >= _MIN_MONTHS_FOR_SUMMER
        if not is_daily_or_longer(self.row_hours):
            return _HIGH_IRRADIANCE_WITH_SUMMER_W_M2 if has_summer else _HIGH_IRRADIANCE_W_M2
        if self.latitude is None:
            return _HIGH_IRRADIATION_WITH_SUMMER_KWH_M2 if has_summer else _HIGH_IRRADIATION_KWH_M2
        days_of_year = self.times.day_of_year[:: len(self.times) // _MAX_SAMPLED_DAYS + 1]
        if self._is_monthly:
            days_of_year = days_of_year + _DAYS_TO_MID_MONTH
        extraterrestrial_kwh_m2 = sun.extraterrestrial_irradiation(days_of_year, self.latitude)
        high_kwh_m2 = float(np.quantile(extraterrestrial_kwh_m2, _HIGH_QUANTILE))
        lowest, highest = _HIGH_CLEARNESS_INDEX
        return lowest * high_kwh_m2, highest * high_kwh_m2

    def _unsettled_unit(self, column: Column, quantity: str, values: np.ndarray, units: list[Unit]) -> SunvaneError:
        name = tidy_column_for(quantity, self.row_hours)
        labels = [unit.typed_label for unit in units] or labels_for(quantity)
        return SunvaneError(
            f"{self.sheet.describe_column(column)} states no unit, and its values, {values.min():g} to "
            f"{values.max():g}, do not settle one. Add {unit_option(name)} with one of {', '.join(labels)}, as in "
            f"{unit_option(name, labels[0])}."
        )


def _prefer_flux(column: Column, values: np.ndarray, units: list[Unit]) -> list[Unit]:
    """Even in daily rows, a column called "ghi" holds a mean in W/m², if that is a likely amount."""
    if tidy_name(column.name) != "ghi" or values.max() <= _MIN_PEAK_DAILY_MEAN_W_M2:
        return units
    return [unit for unit in units if unit.kind == "flux"] or units
