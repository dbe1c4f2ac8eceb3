"""A project: its place, load, components, prices and limits."""

from dataclasses import dataclass, field

from sunvane._checks import one_of, within
from sunvane._errors import SunvaneError
from sunvane.sizing._components import PV, Battery, Component, Converter, Generator, Turbine
from sunvane.sizing._conditions import Load, Place, Weather, WorstMonth

FORMAT_VERSION = 2  # it only adds keys to version 1
GENERATORS = ("generator", "generator2", "generator3")


@dataclass(kw_only=True)
class Economics:
    years: int = 25
    discount_rate: float  # nominal, a share a year
    inflation: float = 0
    fixed_capital: float = 0  # such as the village's wiring
    fixed_upkeep_per_year: float = 0
    method: str = "homer"  # or "life_cycle", which makes Afrouzi's figure the NPC
    salvage_share: float = 0.05  # of the first cost, in the life-cycle cost

    def __post_init__(self) -> None:
        within(self, "years", 1, 100)
        within(self, "discount_rate inflation", -0.2, 0.99)
        within(self, "fixed_capital fixed_upkeep_per_year", 0)
        within(self, "salvage_share", 0, 1)
        one_of(self, "method", ("homer", "life_cycle"))


@dataclass(kw_only=True)
class Constraints:
    max_lpsp: float = 0.01
    share_of_years: float | None = 0.9  # that must meet max_lpsp; None asks it of their mean
    max_capacity_shortage: float = 1
    min_renewable_fraction: float = 0

    def __post_init__(self) -> None:
        within(self, "max_lpsp", 0, 0.99)
        within(self, "share_of_years", 0.01, 1)
        within(self, "max_capacity_shortage min_renewable_fraction", 0, 1)


@dataclass(kw_only=True)
class Dispatch:
    strategy: str = "load_following"
    set_point: float = 0.8  # the state of charge up to which cycle charging goes on
    battery_first: bool | None = None  # or weigh its wear against fuel; None is true under load following
    reserve_load: float = 0  # operating reserve, as shares of the load and of each output
    reserve_pv: float = 0
    reserve_wind: float = 0
    warm_up_days: int = 14
    start_full: bool = False  # as HOMER does, in place of the warm-up; it flatters a large battery

    def __post_init__(self) -> None:
        one_of(self, "strategy", ("load_following", "cycle_charging"))
        within(self, "set_point reserve_load reserve_pv reserve_wind", 0, 1)
        within(self, "warm_up_days", 0, 365)


@dataclass(kw_only=True)
class Case:
    """A component that is None is absent. Without a converter, DC reaches the load with no loss, limit or cost."""

    format_version: int = FORMAT_VERSION
    name: str = "case"
    currency: str = "USD"
    site: Place = field(default_factory=Place)
    weather: Weather = field(default_factory=Weather)
    worst_month: WorstMonth | None = None
    economics: Economics
    constraints: Constraints = field(default_factory=Constraints)
    dispatch: Dispatch = field(default_factory=Dispatch)
    load: Load | None = None
    pv: PV | None = None
    turbine: Turbine | None = None
    battery: Battery | None = None
    converter: Converter | None = None
    generators: list[Generator] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not 1 <= self.format_version <= FORMAT_VERSION:
            raise SunvaneError(f"The case has format_version {self.format_version}. Upgrade Sunvane to read it.")
        if len(self.generators) > len(GENERATORS):
            raise SunvaneError(f"The case lists {len(self.generators)} generators. Keep at most {len(GENERATORS)}.")
        if not (self.pv or self.turbine or self.generators):
            raise SunvaneError("The case has no source of power. Add pv, turbine or generators.")

    @property
    def named_generators(self) -> dict[str, Generator]:
        return dict(zip(GENERATORS, self.generators, strict=False))

    @property
    def components(self) -> dict[str, Component | None]:
        """By the name of their size, in the order of a design's columns."""
        fixed = {"pv_kw": self.pv, "turbines": self.turbine, "batteries": self.battery, "converter_kw": self.converter}
        return {**fixed, "generator_kw": None, **{f"{name}_kw": part for name, part in self.named_generators.items()}}

    @property
    def starts_full(self) -> bool:
        return self.dispatch.start_full or self.worst_month is not None

    @property
    def growth(self) -> float:
        return self.load.growth if self.load else 0.0
