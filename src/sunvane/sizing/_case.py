"""A project: its components, prices and limits. Money is in the case's currency, at today's prices."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sunvane._errors import SunvaneError

FORMAT_VERSION = 1
_TINY = 1e-6  # the lower limit of what must be above 0
_MOST_SIZES = 100_000


def _within(owner: object, names: str, lowest: float, highest: float = math.inf) -> None:
    for name in names.split():
        value = getattr(owner, name)
        if value is not None and not (lowest <= value <= highest and math.isfinite(value)):
            limits = "above 0" if lowest == _TINY else f"at least {lowest:g}"
            limits += f" and at most {highest:g}" if math.isfinite(highest) else ""
            raise SunvaneError(f"{type(owner).__name__.lower()}.{name} must be {limits}, not {value:g}.")


@dataclass(kw_only=True)
class Search:
    """The sizes to try: from `min`, by `step`, up to `max`."""

    min: float = 0
    max: float
    step: float = 1

    def __post_init__(self) -> None:
        _within(self, "min", 0)
        _within(self, "max", self.min)
        _within(self, "step", max((self.max - self.min) / _MOST_SIZES, _TINY))

    def sizes(self) -> NDArray[np.float64]:
        count = math.floor((self.max - self.min) / self.step + 1e-9) + 1
        return np.linspace(self.min, self.min + (count - 1) * self.step, count, dtype=np.float64).round(9)


@dataclass(kw_only=True)
class Component:
    """`size` counts units: kW, or turbines, or batteries. Prices are for one unit; `replacement` None is `capital`."""

    size: float = 0
    search: Search | None = None
    capital: float
    replacement: float | None = None
    upkeep_per_year: float = 0

    def __post_init__(self) -> None:
        _within(self, "size capital replacement upkeep_per_year", 0)

    def sizes(self) -> NDArray[np.float64]:
        return np.array([self.size], dtype=float) if self.search is None else self.search.sizes()

    def _require_whole_units(self) -> None:
        if np.any(np.append(self.sizes(), self.size) % 1):
            raise SunvaneError(f"{type(self).__name__.lower()}.size and its search count whole units, not fractions.")


@dataclass(kw_only=True)
class PV(Component):
    life_years: float = 25
    tilt: float | None = None  # degrees; None is the latitude
    azimuth: float | None = None  # degrees clockwise from north; None faces the equator
    derating: float = 0.85
    temperature_coefficient: float = -0.004  # 1/°C
    noct: float = 45  # °C
    albedo: float = 0.2

    def __post_init__(self) -> None:
        super().__post_init__()
        _within(self, "life_years", _TINY)
        _within(self, "tilt noct", 0, 90)
        _within(self, "azimuth", 0, 360)
        _within(self, "derating albedo", 0, 1)
        _within(self, "temperature_coefficient", -0.02, 0)


@dataclass(kw_only=True)
class Turbine(Component):
    life_years: float = 20
    curve_speeds: list[float]  # m/s
    curve_kw: list[float]
    hub_height: float  # m
    shear_exponent: float = 1 / 7
    derating: float = 0.9

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_whole_units()
        _within(self, "life_years hub_height", _TINY)
        _within(self, "shear_exponent derating", 0, 1)
        rising = len(self.curve_speeds) > 1 and all(low < high for low, high in pairwise(self.curve_speeds))
        powers = len(self.curve_kw) == len(self.curve_speeds) and all(0 <= kw < math.inf for kw in self.curve_kw)
        if not (rising and powers):
            raise SunvaneError("turbine.curve_speeds must rise, and curve_kw must give a power of 0 or more for each.")


@dataclass(kw_only=True)
class Battery(Component):
    life_years: float = 15
    capacity_kwh: float
    throughput_kwh: float | None = None  # what may leave one battery in its life; None sets no limit
    min_soc: float = 0.2
    round_trip_efficiency: float = 0.9
    max_charge_rate: float = 0.5  # kW per kWh of capacity
    max_discharge_rate: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_whole_units()
        _within(self, "life_years capacity_kwh throughput_kwh max_charge_rate max_discharge_rate", _TINY)
        _within(self, "min_soc", 0, 1)
        _within(self, "round_trip_efficiency", _TINY, 1)


@dataclass(kw_only=True)
class Converter(Component):
    life_years: float = 15
    efficiency: float = 0.95

    def __post_init__(self) -> None:
        super().__post_init__()
        _within(self, "life_years", _TINY)
        _within(self, "efficiency", _TINY, 1)


@dataclass(kw_only=True)
class Generator(Component):
    life_hours: float = 15_000
    upkeep_per_hour: float = 0  # for each rated kW
    min_load: float = 0.25  # share of the rating
    fuel_intercept: float = 0.08  # L/h for each rated kW
    fuel_slope: float = 0.25  # L/kWh
    fuel_price: float  # for a litre

    def __post_init__(self) -> None:
        super().__post_init__()
        _within(self, "life_hours", _TINY)
        _within(self, "upkeep_per_hour fuel_intercept fuel_slope fuel_price", 0)
        _within(self, "min_load", 0, 1)


@dataclass(kw_only=True)
class Economics:
    years: int = 25
    discount_rate: float  # nominal, a share a year
    inflation: float = 0

    def __post_init__(self) -> None:
        _within(self, "years", 1, 100)
        _within(self, "discount_rate inflation", -0.2, 0.99)


@dataclass(kw_only=True)
class Constraints:
    max_lpsp: float = 0.01

    def __post_init__(self) -> None:
        _within(self, "max_lpsp", 0, 0.99)


@dataclass(kw_only=True)
class Load:
    profile_kw: list[float]  # each hour of the day, from midnight

    def __post_init__(self) -> None:
        if len(self.profile_kw) != 24 or not all(0 <= kw < math.inf for kw in self.profile_kw):
            raise SunvaneError("load.profile_kw must list 24 values of 0 or more, one for each hour from midnight.")


@dataclass(kw_only=True)
class Case:
    """A component that is None is absent. Without a converter, DC reaches the load with no loss, limit or cost."""

    format_version: int = FORMAT_VERSION
    name: str = "case"
    currency: str = "USD"
    economics: Economics
    constraints: Constraints = field(default_factory=Constraints)
    load: Load | None = None
    pv: PV | None = None
    turbine: Turbine | None = None
    battery: Battery | None = None
    converter: Converter | None = None
    generators: list[Generator] = field(default_factory=list)

    def __post_init__(self) -> None:
        if self.format_version != FORMAT_VERSION:
            raise SunvaneError(f"The case has format_version {self.format_version}. Upgrade Sunvane to read it.")
        if len(self.generators) > 1:
            raise SunvaneError(f"The case lists {len(self.generators)} generators, but only one can be dispatched.")
        if not (self.pv or self.turbine or self.generators):
            raise SunvaneError("The case has no source of power. Add pv, turbine or generators.")

    @property
    def generator(self) -> Generator | None:
        return self.generators[0] if self.generators else None

    @property
    def components(self) -> dict[str, Component | None]:
        """By the name of their size, in the order of a design's columns."""
        return {
            "pv_kw": self.pv,
            "turbines": self.turbine,
            "batteries": self.battery,
            "converter_kw": self.converter,
            "generator_kw": self.generator,
        }
