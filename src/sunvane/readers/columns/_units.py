"""Units as people write them, and conversion to ours."""

import re
import unicodedata
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np


@dataclass(frozen=True)
class Unit:
    """A value times `factor`, plus `offset`, is in the base unit of its `kind`.

    The base units are m/s, °C, hPa, %, degrees, h, W/m² ("flux"), Wh/m² ("exposure"), kW and kWh. `per` is "hour",
    "day" or "month" for an amount that states its period.
    """

    label: str
    kind: str
    factor: float = 1.0
    offset: float = 0.0
    per: str | None = None


_AREA = "(m2?|sqm|msq)"  # a code page may lose the ²
_SPELLINGS = {
    Unit("m/s", "speed"): "m(et(er|re)s?)?(per|p)?s(ec(ond)?)?1?",
    Unit("km/h", "speed", 1 / 3.6): "(km|kilomet(er|re)s?)(per|p)?h(r|our)?1?|kph",
    Unit("knots", "speed", 1852 / 3600): "kn|kts?|knots?|knoten",
    Unit("mph", "speed", 0.44704): "(mp|mi|miles?)(per)?h(r|our)?",
    Unit("ft/s", "speed", 0.3048): "fts|fps",
    Unit("°C", "temperature"): "(deg(rees?)?|o|grad)?(c|cel[sc]ius|centigrade)",
    Unit("°F", "temperature", 5 / 9, -160 / 9): "(deg(rees?)?|o)?(f|fahrenheit)",
    Unit("K", "temperature", 1, -273.15): "(deg(rees?)?)?(k|kelvin)",
    Unit("hPa", "pressure"): "hpa|mb(ar)?|millibars?|hectopascals?",
    Unit("kPa", "pressure", 10): "kpa|kilopascals?",
    Unit("Pa", "pressure", 0.01): "pa|pascals?",
    Unit("inHg", "pressure", 33.86389): "inhg",
    Unit("mmHg", "pressure", 1.333224): "mmhg|torr",
    Unit("bar", "pressure", 1000): "bar",
    Unit("%", "share"): "pct(rh)?|percent(age)?",
    Unit("fraction", "share", 100): "fraction|frac|01",
    Unit("oktas", "share", 12.5): "o[kc]tas?|octants?|eighths?",
    Unit("tenths", "share", 10): "tenths?",
    Unit("degrees", "angle"): "deg(rees?)?(true|n|north|fromnorth)?|grad|o",
    Unit("radians", "angle", 180 / np.pi): "radians?|rad",
    Unit("h", "duration"): "h|hrs?|hours?|std|stunden",
    Unit("min", "duration", 1 / 60): "mins?|minutes?",
    Unit("s", "duration", 1 / 3600): "s|secs?|seconds?",
    Unit("W/m²", "flux"): f"w(atts?)?(per)?{_AREA}",
    Unit("kW/m²", "flux", 1000): f"kw(per)?{_AREA}",
    Unit("kWh/m²", "exposure", 1000): f"kwhr?(per)?{_AREA}",
    Unit("Wh/m²", "exposure"): f"whr?(per)?{_AREA}",
    Unit("MJ/m²", "exposure", 1e6 / 3600): f"mj(per)?{_AREA}",
    Unit("kJ/m²", "exposure", 1e3 / 3600): f"kj(per)?{_AREA}",
    Unit("J/m²", "exposure", 1 / 3600): f"j(per)?{_AREA}",
    Unit("J/cm²", "exposure", 1e4 / 3600): f"j(per)?c{_AREA}",
    Unit("cal/cm²", "exposure", 41840 / 3600): f"calc{_AREA}|ly|langleys?",
    Unit("kW", "power"): "kw|kilowatts?",
    Unit("W", "power", 1e-3): "w|watts?",
    Unit("MW", "power", 1e3): "mw|megawatts?",
    Unit("kWh", "energy"): "kwh",
    Unit("Wh", "energy", 1e-3): "wh",
    Unit("MWh", "energy", 1e3): "mwh",
}
_PERIODS = {"day": "d|day|dia|tag|jour", "hour": "h|hr|hour", "month": "mo|mon|month"}
_AMOUNTS = ("exposure", "duration", "energy")
KINDS = {
    "radiation": ("flux", "exposure"),
    "sunshine": ("duration",),
    "wind_speed": ("speed",),
    "wind_direction": ("angle",),
    "wind_power_density": ("flux",),
    "temp_air": ("temperature",),
    "temp_min": ("temperature",),
    "temp_max": ("temperature",),
    "relative_humidity": ("share",),
    "cloud_cover": ("share",),
    "pressure": ("pressure",),
    "sea_level_pressure": ("pressure",),
    "load": ("power", "energy"),
}


def plain(text: str) -> str:
    """ASCII, without accents; ° and % are spelled out."""
    text = text.replace("Â", "").replace("°", " deg ").replace("º", " deg ").replace("˚", " deg ").replace("%", " pct ")
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit that `text` spells, which may begin with a factor, as in "0.1 m/s"."""
    text = re.sub(r"^\W*in\s+(?!hg)|\s+or\s.*", "", plain(text).lower())
    if scaled := re.fullmatch(r"\W*(?:(0[.,]0*1)|1/(10+)|tenths? of(?: an?)?)\s*([a-z].*)", text):
        factor = float(scaled[1].replace(",", ".")) if scaled[1] else 1 / int(scaled[2] or 10)
        base = parse_unit(scaled[3])
        return base and replace(base, label=f"{factor:g} {base.label}", factor=factor * base.factor)
    key = re.sub(r"[^a-z0-9]", "", text)
    for unit, spelling in _SPELLINGS.items():
        if re.fullmatch(spelling, key):
            return unit
    for unit, spelling in _SPELLINGS.items():
        for period, words in _PERIODS.items() if unit.kind in _AMOUNTS else ():
            if re.fullmatch(f"({spelling})(per)?({words})1?", key):
                return replace(unit, label=f"{unit.label}/{period}", per=period)
    return None


def unit_for(quantity: str, text: str) -> Unit | None:
    """The unit that `text` spells, if it can measure `quantity`."""
    unit = parse_unit(text)
    return unit if unit and unit.kind in KINDS[quantity] else None


def labels_for(quantity: str) -> list[str]:
    return [unit.label.replace("²", "2").replace("°", "") for unit in _SPELLINGS if unit.kind in KINDS[quantity]]


def convert(values: np.ndarray, unit: Unit, quantity: str, row_hours: float | np.ndarray) -> np.ndarray:
    """Values in the tidy table's unit. `row_hours` is the length of each row's step."""
    is_long = np.min(row_hours) >= 24
    factor: float | np.ndarray = unit.factor
    if unit.kind in _AMOUNTS:  # as a rate: W/m², kW, or hours of sunshine an hour
        factor = factor / {"hour": 1.0, "day": 24.0}.get(unit.per or "", row_hours)
    if quantity == "radiation" and is_long:
        factor = factor * 24 / 1000
    if quantity == "sunshine":
        factor = factor * (24 if is_long else row_hours)
    if unit.offset == 0 and np.allclose(factor, 1, rtol=1e-12, atol=0):
        return values
    return np.round(values * factor + unit.offset, 6)  # so that 36 km/h is 10, not 9.999999999999998
