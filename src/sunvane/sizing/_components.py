"""What a system is built from. Money is in the case's currency, at today's prices."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunvane._checks import TINY, key_of, one_of, within
from sunvane._errors import SunvaneError
from sunvane.generation import CurveKeys

_MOST_SIZES = 100_000
_BUSES = ("dc", "ac")


@dataclass(kw_only=True)
class Search:
    """The sizes to try: from `min`, by `step`, up to `max`."""

    min: float = 0
    max: float
    step: float = 1

    def __post_init__(self) -> None:
        within(self, "min", 0)
        within(self, "max", self.min)
        within(self, "step", max((self.max - self.min) / _MOST_SIZES, TINY))

    def sizes(self) -> NDArray[np.float64]:
        count = math.floor((self.max - self.min) / self.step + 1e-9) + 1
        return np.linspace(self.min, self.min + (count - 1) * self.step, count, dtype=np.float64).round(9)


@dataclass(kw_only=True)
class Component:
    """`size` counts units: kW, modules, turbines or batteries. Prices are for one; `replacement` None is `capital`."""

    size: float = 0
    search: Search | None = None
    capital: float
    installation: float = 0  # a share of the capital, paid once
    replacement: float | None = None
    upkeep_per_year: float = 0

    def __post_init__(self) -> None:
        within(self, "size capital replacement upkeep_per_year", 0)
        within(self, "installation", 0, 5)

    @property
    def unit(self) -> float:
        """What one priced unit adds to a design's figure for this component."""
        return 1.0

    def sizes(self) -> NDArray[np.float64]:
        """The figures that a design may have."""
        units = np.array([self.size], dtype=float) if self.search is None else self.search.sizes()
        return (units * self.unit).round(9)

    def _require_whole_units(self) -> None:
        if np.any(np.append([] if self.search is None else self.search.sizes(), self.size) % 1):
            raise SunvaneError(f"{key_of(self, 'size')} and its search count whole units, not fractions.")


@dataclass(kw_only=True)
class PV(Component):
    module_watts: float | None = None  # with it, sizes and prices count modules
    life_years: float = 25
    tilt: float | None = None  # degrees; None is the latitude
    azimuth: float | None = None  # degrees clockwise from north; None faces the equator
    derating: float = 0.85
    temperature_coefficient: float = -0.004  # 1/°C
    noct: float = 45  # °C
    module_efficiency: float = 0  # what leaves as electricity does not heat the cell
    albedo: float = 0.2
    bus: str = "dc"
    inverter_efficiency: float = 0.96  # of its own inverter, on the AC bus

    def __post_init__(self) -> None:
        super().__post_init__()
        within(self, "life_years module_watts", TINY)
        within(self, "tilt noct", 0, 90)
        within(self, "azimuth", 0, 360)
        within(self, "derating albedo inverter_efficiency", 0, 1)
        within(self, "module_efficiency", 0, 0.5)
        within(self, "temperature_coefficient", -0.02, 0)
        one_of(self, "bus", _BUSES)
        if self.module_watts:
            self._require_whole_units()

    @property
    def unit(self) -> float:
        return self.module_watts / 1000 if self.module_watts else 1.0


@dataclass(kw_only=True)
class Turbine(Component, CurveKeys):
    life_years: float = 20
    shear_exponent: float = 1 / 7
    air_density: Any = "standard"  # that of the site's altitude; "weather"; or kg/m³
    derating: float = 0.9
    bus: str = "ac"

    def __post_init__(self) -> None:
        Component.__post_init__(self)
        self._require_whole_units()
        within(self, "life_years", TINY)
        within(self, "shear_exponent derating", 0, 1)
        one_of(self, "bus", _BUSES)
        if isinstance(self.air_density, int | float):
            within(self, "air_density", 0.5, 1.7)
        else:
            one_of(self, "air_density", ("standard", "weather"))
        if self.power_curve().hub_height is None:
            raise SunvaneError("turbine.hub_height is needed. Add it, in m.")


@dataclass(kw_only=True)
class Kinetic:
    """Manwell and McGowan's two tanks: the available one holds `capacity_ratio`, and `rate_constant` is in 1/h."""

    capacity_ratio: float
    rate_constant: float

    def __post_init__(self) -> None:
        within(self, "capacity_ratio", TINY, 1)
        within(self, "rate_constant", TINY, 100)


@dataclass(kw_only=True)
class Battery(Component):
    life_years: float = 15
    capacity_kwh: float
    string_size: int = 1
    throughput_kwh: float | None = None  # what may leave one battery in its life; None sets no limit
    life_cycles: float | None = None  # each is the whole capacity, in and out
    min_soc: float = 0.2
    round_trip_efficiency: float = 0.9
    charge_efficiency: float | None = None  # None is the root of the round trip
    self_discharge: float = 0  # a share of the charge, each month
    max_charge_rate: float = 0.5  # kW per kWh of capacity
    max_discharge_rate: float = 0.5
    kinetic: Kinetic | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self._require_whole_units()
        within(self, "life_years capacity_kwh throughput_kwh life_cycles max_charge_rate max_discharge_rate", TINY)
        within(self, "string_size", 1)
        within(self, "min_soc self_discharge", 0, 1)
        within(self, "round_trip_efficiency", TINY, 1)
        within(self, "charge_efficiency", self.round_trip_efficiency, 1)
        if self.size % self.string_size or not len(self.sizes()):
            raise SunvaneError(f"battery.size and its search count batteries, in whole strings of {self.string_size}.")

    @property
    def efficiencies(self) -> tuple[float, float]:
        """Of charge and of discharge."""
        charge = self.charge_efficiency or math.sqrt(self.round_trip_efficiency)
        return charge, self.round_trip_efficiency / charge

    def sizes(self) -> NDArray[np.float64]:
        return (counts := super().sizes())[counts % self.string_size == 0]


@dataclass(kw_only=True)
class Converter(Component):
    life_years: float = 15
    efficiency: float = 0.95
    rectifier_efficiency: float | None = None  # None is the same as `efficiency`
    rectifier_share: float = 1  # of the rating

    def __post_init__(self) -> None:
        super().__post_init__()
        within(self, "life_years", TINY)
        within(self, "efficiency rectifier_efficiency", TINY, 1)
        within(self, "rectifier_share", 0, 2)


@dataclass(kw_only=True)
class Generator(Component):
    life_hours: float = 15_000
    upkeep_per_hour: float = 0  # for each rated kW
    min_load: float = 0.25  # share of the rating
    fuel_intercept: float = 0.08  # L/h for each rated kW
    fuel_slope: float = 0.25  # L/kWh
    fuel_price: float  # for a litre
    co2_per_litre: float = 2.633  # kg

    def __post_init__(self) -> None:
        super().__post_init__()
        within(self, "life_hours", TINY)
        within(self, "upkeep_per_hour fuel_intercept fuel_slope fuel_price co2_per_litre", 0)
        within(self, "min_load", 0, 1)
