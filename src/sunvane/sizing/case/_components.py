"""What a system is built from. Money is in the case's currency, at today's prices."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sunvane._checks import (
    check_choice,
    key_of,
    require_between,
    require_choice,
    require_positive,
    require_share,
)
from sunvane._errors import SunvaneError, quietly
from sunvane.generation import CurveKeys
from sunvane.sizing.case._fields import convert_fields
from sunvane.sizing.case._search import AUTO, BY_FORMAT, MAX_SIZE, SIZE_DECIMALS, Search, is_whole

MAX_PRICE = 1e15  # in any currency
MAX_ESCALATION = 0.5  # of a price in a year, either way

_BUSES = ("dc", "ac")
_AIR_DENSITY_SOURCES = ("standard", "weather")


@dataclass(kw_only=True)
class Component:
    """What all components have. A unit is a kW, a module, a turbine or a battery.

    Attributes
    ----------
    size : the units that `simulate` runs.
    search : the units that `size` tries: a `Search`, or "auto" for one that is found from the load and the weather.
        None keeps `size`. By default it is "auto", and None in a case of format 1 or 2.
    capital : the price of one unit.
    installation : a share of the capital, paid once.
    replacement : the price of one unit when it is bought again. None is `capital`.
    upkeep_per_year : the operation and maintenance (O&M) of one unit.
    """

    size: float = 0
    search: Any = field(default=BY_FORMAT, metadata={"type": Search | Literal["auto", "default"] | None})
    capital: float
    installation: float = 0
    replacement: float | None = None
    upkeep_per_year: float = 0

    def __post_init__(self) -> None:
        convert_fields(self)
        if self.search == AUTO:
            self.search = Search(step=AUTO)
        require_between(self, "size", lowest=0, highest=MAX_SIZE)
        require_between(self, "capital", "replacement", "upkeep_per_year", lowest=0, highest=MAX_PRICE)
        require_between(self, "installation", lowest=0, highest=5)


@dataclass(kw_only=True)
class PV(Component):
    """A PV array. Its `size`, `search`, `capital`, `replacement` and `upkeep_per_year` count kW, or else modules.

    Attributes
    ----------
    model : "basic", as in HOMER, or "detailed", with direct and diffuse radiation, incidence loss and wind cooling.
        By default it is "detailed", and "basic" in a case of format 1 or 2.
    module_watts : the rating of one module, in W. With it, sizes and prices count modules.
    life_years : after which it is replaced.
    tilt : in degrees. None is the latitude.
    azimuth : in degrees, clockwise from north. None faces the equator.
    derating : the share of the output that soiling, wiring and mismatch leave.
    degradation : the share of its output that the array loses each year. By default it is 0.005, and 0 in a case of
        format 1 or 2.
    temperature_coefficient : of the power, in 1/°C.
    noct : the nominal operating cell temperature, in °C.
    module_efficiency : a share. Light that leaves as electricity does not heat the cell. The detailed model takes 0
        to mean that it is not known, and assumes 0.19.
    albedo : the share of the light that the ground reflects.
    bus : "dc", or "ac" through an inverter of its own, whose efficiency is `inverter_efficiency`.

    Examples
    --------
    >>> pv = sv.sizing.PV(capital=1400, search=sv.sizing.Search(max=200, step=10))
    >>> pv.derating
    0.85
    """

    model: str | None = None
    module_watts: float | None = None
    life_years: float = 25
    tilt: float | None = None
    azimuth: float | None = None
    derating: float = 0.85
    degradation: float | None = None
    temperature_coefficient: float = -0.004
    noct: float = 45
    module_efficiency: float = 0
    albedo: float = 0.2
    bus: str = "dc"
    inverter_efficiency: float = 0.96

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice(self, "model", ("basic", "detailed"))
        require_positive(self, "life_years", "module_watts")
        require_between(self, "tilt", "noct", lowest=0, highest=90)
        require_between(self, "azimuth", lowest=0, highest=360)
        require_share(self, "derating", "albedo", "inverter_efficiency")
        require_between(self, "degradation", lowest=0, highest=0.1)
        require_between(self, "module_efficiency", lowest=0, highest=0.5)
        require_between(self, "temperature_coefficient", lowest=-0.02, highest=0)
        require_choice(self, "bus", _BUSES)
        if self.module_watts:
            _require_whole_units(self)


@dataclass(kw_only=True)
class Turbine(Component, CurveKeys):
    """Wind turbines of one kind. Its `size`, `search`, `capital`, `replacement` and `upkeep_per_year` count turbines.

    The curve and `hub_height` are given as for `sunvane.generation.PowerCurve`: a `model`, a table of `curve_speeds`
    in m/s and `curve_kw`, or `rated_kw` with `cut_in` and `rated_speed`.

    Attributes
    ----------
    life_years : after which a turbine is replaced.
    shear_exponent : of the power law that lifts the wind to the hub.
    air_density : "standard" for that of the site's altitude, "weather" for that of each hour, or a number in kg/m³.
    derating : the share of the output that downtime and wakes leave.
    bus : "ac", or "dc" for a turbine that charges the battery directly.

    Examples
    --------
    >>> sv.sizing.Turbine(model="G-3120", capital=150_000, size=2).power_curve().rated_kw
    35.0
    """

    life_years: float = 20
    shear_exponent: float = 1 / 7
    air_density: Any = "standard"
    derating: float = 0.9
    bus: str = "ac"

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_whole_units(self)
        require_positive(self, "life_years")
        require_share(self, "shear_exponent", "derating")
        require_choice(self, "bus", _BUSES)
        if isinstance(self.air_density, int | float):
            require_between(self, "air_density", lowest=0.5, highest=1.7)
            self.air_density = float(self.air_density)
        else:
            check_choice("turbine.air_density", self.air_density, _AIR_DENSITY_SOURCES)
        with quietly():  # the curve's warnings come when it is used
            curve = self.power_curve()
        if curve.hub_height is None:
            raise SunvaneError("turbine.hub_height is needed. Add it, in m.")


@dataclass(kw_only=True)
class Kinetic:
    """Manwell and McGowan's kinetic battery model, whose charge lies in an available and a bound tank.

    Attributes
    ----------
    capacity_ratio : the available tank's share of the capacity.
    rate_constant : of the flow between the tanks, in 1/h.

    Examples
    --------
    >>> sv.sizing.Kinetic(capacity_ratio=0.4, rate_constant=0.8)
    Kinetic(capacity_ratio=0.4, rate_constant=0.8)
    """

    capacity_ratio: float
    rate_constant: float

    def __post_init__(self) -> None:
        convert_fields(self)
        require_positive(self, "capacity_ratio", highest=1)
        require_positive(self, "rate_constant", highest=100)


@dataclass(kw_only=True)
class Battery(Component):
    """Batteries of one kind. Its `size`, `search`, `capital`, `replacement` and `upkeep_per_year` count batteries.

    Attributes
    ----------
    life_years : the calendar life. A battery is replaced sooner if its throughput or its cycles run out.
    capacity_kwh : of one new battery.
    end_of_life_capacity : the share of that which is left when it is replaced. By default it is 0.8, and 1 in a case
        of format 1 or 2.
    string_size : counts are multiples of it.
    throughput_kwh : what may leave one battery in its life. None sets no limit.
    life_cycles : each is the whole capacity, in and out. None sets no limit.
    min_soc : the lowest state of charge, as a share.
    round_trip_efficiency : a share.
    charge_efficiency : a share. None is the square root of the round trip.
    self_discharge : the share of the charge that is lost in a month.
    max_charge_rate, max_discharge_rate : in kW for each kWh of capacity.
    kinetic : the two tanks of a lead-acid battery. None is an ideal battery.

    Examples
    --------
    >>> sv.sizing.Battery(capital=4000, capacity_kwh=10, size=12).min_soc
    0.2
    """

    life_years: float = 15
    capacity_kwh: float
    end_of_life_capacity: float | None = None
    string_size: int = 1
    throughput_kwh: float | None = None
    life_cycles: float | None = None
    min_soc: float = 0.2
    round_trip_efficiency: float = 0.9
    charge_efficiency: float | None = None
    self_discharge: float = 0
    max_charge_rate: float = 0.5
    max_discharge_rate: float = 0.5
    kinetic: Kinetic | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_whole_units(self)
        require_positive(self, "life_years", "throughput_kwh", "life_cycles")
        require_positive(self, "capacity_kwh", "max_charge_rate", "max_discharge_rate", highest=MAX_SIZE)
        require_between(self, "string_size", lowest=1, highest=MAX_SIZE)
        require_share(self, "min_soc", "self_discharge")
        require_positive(self, "end_of_life_capacity", highest=1)
        require_positive(self, "round_trip_efficiency", highest=1)
        require_between(self, "charge_efficiency", lowest=self.round_trip_efficiency, highest=1)
        if self.size % self.string_size or (has_whole_range(self) and len(stated_sizes(self)) == 0):
            raise SunvaneError(f"battery.size and its search count batteries, in whole strings of {self.string_size}.")


@dataclass(kw_only=True)
class Converter(Component):
    """The inverter and rectifier between the DC and AC buses. Its sizes and prices count kW on the AC side.

    Attributes
    ----------
    life_years : after which it is replaced.
    efficiency : from DC to AC, as a share.
    rectifier_efficiency : from AC to DC. None is the same as `efficiency`.
    rectifier_share : the rectifier's rating, as a share of the inverter's.

    Examples
    --------
    >>> sv.sizing.Converter(capital=500, size=25).efficiency
    0.95
    """

    life_years: float = 15
    efficiency: float = 0.95
    rectifier_efficiency: float | None = None
    rectifier_share: float = 1

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self, "life_years")
        require_positive(self, "efficiency", "rectifier_efficiency", highest=1)
        require_between(self, "rectifier_share", lowest=0, highest=2)


@dataclass(kw_only=True)
class Generator(Component):
    """A diesel generator. Its `size`, `search`, `capital`, `replacement` and `upkeep_per_year` count kW.

    Attributes
    ----------
    life_hours : the running hours after which it is replaced.
    upkeep_per_hour : the O&M of a running hour, for each rated kW.
    min_load : the lowest output, as a share of the rating.
    fuel_intercept : in L/h for each rated kW.
    fuel_slope : in L/kWh.
    fuel_price : of a litre.
    fuel_escalation : the share by which that price rises each year, beyond inflation.
    start_cost : of one start, for each rated kW.
    mttf_hours, mttr_hours : the mean time to failure and the mean time to repair, in hours of the calendar. Give both,
        or neither for a generator that never fails.
    co2_per_litre : in kg.

    Examples
    --------
    >>> sv.sizing.Generator(capital=600, fuel_price=1.5, size=20).min_load
    0.25
    """

    life_hours: float = 15_000
    upkeep_per_hour: float = 0
    min_load: float = 0.25
    fuel_intercept: float = 0.08
    fuel_slope: float = 0.25
    fuel_price: float
    fuel_escalation: float = 0
    start_cost: float = 0
    mttf_hours: float | None = None
    mttr_hours: float | None = None
    co2_per_litre: float = 2.633

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(self, "life_hours")
        require_between(self, "upkeep_per_hour", "fuel_price", "start_cost", lowest=0, highest=MAX_PRICE)
        require_between(self, "fuel_intercept", "fuel_slope", "co2_per_litre", lowest=0, highest=MAX_SIZE)
        require_share(self, "min_load")
        require_between(self, "fuel_escalation", lowest=-MAX_ESCALATION, highest=MAX_ESCALATION)
        require_between(self, "mttf_hours", "mttr_hours", lowest=1, highest=MAX_SIZE)
        if (self.mttf_hours is None) != (self.mttr_hours is None):
            raise SunvaneError("generator.mttf_hours and generator.mttr_hours go together. Give both, or neither.")


def size_of_unit(component: Component | None) -> float:
    """What one priced unit adds to a design's size: the kW of a PV module, and otherwise 1."""
    if isinstance(component, PV) and component.module_watts:
        return component.module_watts / 1000
    return 1.0


def stated_size(component: Component | None) -> float:
    """The component's own `size`, in a design's terms. An absent one has the size 0."""
    if component is None:
        return 0.0
    return round(component.size * size_of_unit(component), SIZE_DECIMALS)


def has_whole_range(component: Component | None) -> bool:
    """Whether it has a search that leaves nothing to be found."""
    return component is not None and isinstance(component.search, Search) and is_whole(component.search)


def stated_sizes(component: Component | None) -> NDArray[np.float64]:
    """The sizes of a component whose range is whole, or that has none. They are in a design's terms."""
    if component is None or component.search is None:
        return np.array([stated_size(component)])
    return as_sizes(component, component.search.sizes())


def as_sizes(component: Component, units: NDArray[np.float64]) -> NDArray[np.float64]:
    """From priced units to a design's terms. Counts of batteries that fill no whole strings are left out."""
    if isinstance(component, Battery):
        units = units[units % component.string_size == 0]
    return (units * size_of_unit(component)).round(SIZE_DECIMALS)


def replacement_price(component: Component) -> float:
    if component.replacement is None:
        return component.capital
    return component.replacement


def charge_efficiency(battery: Battery) -> float:
    return battery.charge_efficiency or math.sqrt(battery.round_trip_efficiency)


def discharge_efficiency(battery: Battery) -> float:
    return battery.round_trip_efficiency / charge_efficiency(battery)


def _require_whole_units(component: Component) -> None:
    units = np.array([component.size])
    if has_whole_range(component):
        units = np.append(units, component.search.sizes())
    elif isinstance(component.search, Search):
        units = np.append(units, [value for value in vars(component.search).values() if isinstance(value, float)])
    if np.any(units % 1):
        raise SunvaneError(f"{key_of(component, 'size')} and its search count whole units, not fractions.")
