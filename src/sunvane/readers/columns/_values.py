"""From a column's numbers to measurements in our unit."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.readers._options import Options
from sunvane.readers._sheet import Column, Meaning, Sheet, override
from sunvane.readers.columns._names import tidy_name
from sunvane.readers.columns._units import KINDS, Unit, convert, labels_for, unit_for
from sunvane.resource import sun
from sunvane.timeseries import QUANTITIES

_NINES = [float(f"{'9' * digits}{decimals}") for digits in range(2, 8) for decimals in ("", ".9", ".99")]
_CODES = np.array([*_NINES, 888.8, 8888, 6666, 6999, 7777, 7999, 9900, 32767, 32768, 65535])
# The units that a bare column may be in, the usual one first, and where its median then lies.
_BARE = {
    "speed": ("m/s", 0, 15),
    "temperature": ("C F K", -70, 45),
    "pressure": ("hPa kPa Pa inHg", 450, 1090),
    "angle": ("deg", 0, 360),
    "flux": ("W/m2", 0, np.inf),
    "power": ("kW", 0, np.inf),
}
_MOST_OUTSIDE = 0.1


@dataclass
class Reading:
    """What the values of one sheet are read with. `hours` is the length of each row's step."""

    sheet: Sheet
    options: Options
    times: pd.DatetimeIndex
    hours: float | np.ndarray
    latitude: float | None
    units_so_far: dict[str, Unit] = field(default_factory=dict)  # one file's thermometers share their unit

    def name_for(self, quantity: str) -> str:
        if quantity == "radiation":
            return "irradiation" if np.min(self.hours) >= 24 else "ghi"
        return quantity.removeprefix("sea_level_")

    def measure(self, column: Column, meaning: Meaning, values: np.ndarray) -> tuple[np.ndarray, Unit, int]:
        """The values in our unit, the unit that they came in, and how many were dropped."""
        for code, value in meaning.codes.items():
            values = np.where(values == code, value, values)
        coded = np.zeros(len(values), dtype=bool)
        large = np.flatnonzero(np.abs(values) >= 99)
        coded[large] = np.isin(np.abs(values[large]), _CODES)
        sound = values[np.isfinite(values) & ~coded]
        unit = self._stated(column, meaning, sound) or self._settled(column, meaning.quantity, sound)
        if unit.kind in ("temperature", "speed"):
            self.units_so_far[unit.kind] = unit
        converted = convert(values, unit, meaning.quantity, self.hours)
        dropped = self._impossible(column, meaning.quantity, unit, values, converted, coded, sound)
        return np.where(dropped, np.nan, converted + 0.0), unit, int(dropped.sum())  # + 0.0 turns -0 into 0

    def _stated(self, column: Column, meaning: Meaning, sound: np.ndarray) -> Unit | None:
        quantity, given = meaning.quantity, {key.casefold(): text for key, text in self.options.units.items()}
        keys = [column.name.casefold(), quantity, *(("ghi", "irradiation") if quantity == "radiation" else ())]
        chosen = next((given[key] for key in keys if key in given), None)
        text = chosen or meaning.unit
        if text is None:
            return None
        if (unit := unit_for(quantity, text)) is None:
            raise SunvaneError(
                f"{self._about(column)} is in {text!r}, which is no known unit of {self.name_for(quantity)}. Add "
                f"data.units.{self.name_for(quantity)}=UNIT with one of {', '.join(labels_for(quantity))}, or leave "
                f"the column out with data.columns.{self.name_for(quantity)}=null."
            )
        if quantity == "relative_humidity" and not chosen and unit.factor == 1 and len(sound) and sound.max() <= 1.05:
            return None  # a spreadsheet shows 0.8 as 80 %
        return self._monthly(column, quantity, unit, sound)

    def _monthly(self, column: Column, quantity: str, unit: Unit, sound: np.ndarray) -> Unit:
        """A month's row may hold its total or a day's mean. They are thirty times apart, so the values tell."""
        if np.min(self.hours) <= 24 or unit.per or unit.kind not in ("exposure", "duration") or not len(sound):
            return unit
        is_total = (
            convert(np.median(sound, keepdims=True), unit, quantity, 24.0)[0]
            > QUANTITIES[self.name_for(quantity)].highest
        )
        if is_total:
            warn(f"{self._about(column)} is too large for daily means, so it was read as each month's total.")
        return replace(unit, per="month" if is_total else "day")

    def _settled(self, column: Column, quantity: str, sound: np.ndarray) -> Unit:
        """The unit of a column that states none. In our own names, that is ours unless the values rule it out."""
        name = self.name_for(quantity)
        is_ours = tidy_name(column.name) == name
        usual, *others = self._possible(quantity)
        if len(sound) == 0:
            return usual
        fitting = [
            unit for unit in (usual, *others) if self._fits(quantity, unit, sound, lenient=is_ours and unit is usual)
        ]
        earlier = self.units_so_far.get(usual.kind)
        if earlier and not is_ours and self._fits(quantity, earlier, sound, lenient=False):
            fitting = [earlier]
        elif usual in fitting and (is_ours or quantity not in ("radiation", "cloud_cover")):
            fitting = [usual]
        elif tidy_name(column.name) == "ghi":  # a day's mean in W/m², if that is a likely amount
            fitting = [unit for unit in fitting if unit.kind == "flux" and sound.max() > 80] or fitting
        if len(fitting) != 1:
            if is_ours and not fitting:
                return usual  # the range check then names a line
            labels = [unit.label.replace("²", "2").replace("°", "") for unit in fitting] or labels_for(quantity)
            raise SunvaneError(
                f"{self._about(column)} states no unit, and its values, {sound.min():g} to {sound.max():g}, do not "
                f"settle one. Add data.units.{name}=UNIT with one of {', '.join(labels)}, as in "
                f"{override(f'units.{name}', labels[0])}."
            )
        unit = fitting[0]
        if unit != usual:
            warn(f"{self._about(column)} states no unit. It was read as {unit.label}, which fits its values.")
        elif not (is_ours or earlier) and unit.kind in ("speed", "temperature", "power"):
            warn(
                f"{self._about(column)} states no unit, and is taken as {unit.label}. "
                f"If not, add data.units.{name}=UNIT."
            )
        return self._monthly(column, quantity, unit, sound)

    def _possible(self, quantity: str) -> list[Unit]:
        shortest = np.min(self.hours)
        if quantity == "radiation":
            texts = "W/m2 kW/m2 MJ/m2" if shortest < 24 else "kWh/m2/day MJ/m2/day W/m2 J/cm2/day Wh/m2/day kJ/m2/day"
            texts += " kWh/m2/month MJ/m2/month" if shortest > 24 else ""
        elif quantity == "sunshine":
            texts = "h min s" if shortest <= 24 else "h"
        elif KINDS[quantity] == ("share",):
            texts = "% fraction" + (" oktas tenths" if quantity == "cloud_cover" else "")
        else:
            texts = _BARE[KINDS[quantity][0]][0]
        return [unit for text in texts.split() if (unit := unit_for(quantity, text))]

    def _fits(self, quantity: str, unit: Unit, sound: np.ndarray, lenient: bool) -> bool:
        hours = float(np.mean(self.hours))
        median, high = convert(np.quantile(sound[:: len(sound) // 50_000 + 1], [0.5, 0.95]), unit, quantity, hours)
        _, lowest, highest = QUANTITIES[self.name_for(quantity)]
        if quantity == "sunshine":
            return bool(hours > 24 or high <= 1.05 * hours or (lenient and hours == 24 and median <= 24))
        if quantity == "relative_humidity":
            return bool(high > 1.05 and median <= highest)
        if lenient:
            is_kilowatts = quantity == "radiation" and hours < 24 and len(sound) * hours > 48 and 0.1 < sound.max() < 5
            return bool(lowest <= median <= (45 if unit.kind == "temperature" else highest) and not is_kilowatts)
        if quantity == "cloud_cover":
            return bool(high <= 113 and (high > 40 or unit.factor == 1))
        if quantity == "radiation":
            least, most = self._bright_radiation(hours)
            return bool(least <= high <= most)
        return bool(_BARE[unit.kind][1] <= median <= _BARE[unit.kind][2])

    def _bright_radiation(self, hours: float) -> tuple[float, float]:
        """Where the 95th percentile lies, in the tidy table's unit."""
        has_summer = self.times.month.nunique() >= 10
        if hours < 24:
            return (400 if has_summer else 20), 1400
        if self.latitude is not None:
            days = self.times.day_of_year[:: len(self.times) // 5000 + 1] + (14 if hours > 24 else 0)
            top = float(np.quantile(sun.extraterrestrial_irradiation(days, self.latitude), 0.95))
            return 0.28 * top, 0.92 * top
        return (3.5 if has_summer else 0.5), 11

    def _impossible(
        self,
        column: Column,
        quantity: str,
        unit: Unit,
        values: np.ndarray,
        converted: np.ndarray,
        coded: np.ndarray,
        sound: np.ndarray,
    ) -> np.ndarray:
        name = self.name_for(quantity)
        our_unit, lowest, highest = QUANTITIES[name]
        outside = (converted < lowest) | (converted > highest)
        if coded.any():  # 999.9 is a code if nothing else comes near it, and otherwise a measurement
            is_far = len(sound) >= 10 and values >= max(999, sound.max() + np.ptp(sound) / 2) * (
                1.02 if unit.kind == "pressure" else 1
            )
            coded = coded & (
                outside | ((values < 0) & (unit.factor > 0.5)) | is_far
            )  # -99 tenths of a degree is weather
        if coded.any():
            row = int(coded.argmax())
            warn(
                f"{self._about(column)} has {coded.sum()} code(s) for no value, such as {values[row]:g} on line "
                f"{self.sheet.lines[row]}. They were dropped."
            )
        if (outside := outside & ~coded).any():
            row = int(outside.argmax())
            finding = (
                f"{self._about(column)} has {outside.sum()} value(s) outside {lowest:g} to {highest:g} {our_unit}, "
                f"such as {values[row]:g} {unit.label} on line {self.sheet.lines[row]}."
            )
            # A few are faults. Many mean another unit, which makes the rest wrong too.
            if outside.sum() > max(1, _MOST_OUTSIDE * len(sound)) or outside.sum() == len(sound):
                raise SunvaneError(
                    f"{finding} Convert the column to {our_unit} with data.units.{name}=UNIT "
                    f"({', '.join(labels_for(quantity))}), or name a code for no value with data.missing=[CODE]."
                )
            warn(f"{finding} They were dropped.")
        return outside | coded

    def _about(self, column: Column) -> str:
        return f"{self.sheet.source}: column {column.name!r}"
