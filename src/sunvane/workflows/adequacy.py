"""`sunvane adequacy`."""

from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from sunvane._checks import check_choice
from sunvane._errors import SunvaneError, warn
from sunvane.adequacy import TEST_SYSTEMS, Adequacy, WindFarm, evaluate, read_units
from sunvane.readers import read_files
from sunvane.results import file_patterns
from sunvane.timeseries import Site, Table
from sunvane.workflows.inputs import DataConfig, LoadConfig, SiteConfig, TurbineConfig, load_table, warn_of_unused_keys
from sunvane.workflows.output import recording


class _FarmCase(NamedTuple):
    """RBTS with one of the wind farms of Kadhem et al. (2019). The Weibull law is that at 100 m."""

    turbines: int | None = None
    weibull_k: float | None = None
    weibull_c: float | None = None  # m/s


_FARM_CASES = {
    "rbts_mersing": _FarmCase(turbines=53, weibull_k=2.25, weibull_c=4.88),
    "rbts_mersing_106": _FarmCase(turbines=106, weibull_k=2.25, weibull_c=4.88),
    "rbts_kudat": _FarmCase(turbines=53, weibull_k=1.84, weibull_c=4.46),
    "rbts_kudat_106": _FarmCase(turbines=106, weibull_k=1.84, weibull_c=4.46),
}


@dataclass
class UnitsConfig:
    path: str | None = None


@dataclass
class DemandConfig(LoadConfig):
    peak_mw: float | None = None


@dataclass
class WindConfig(DataConfig):
    turbines: int | None = None
    weibull_k: float | None = None
    weibull_c: float | None = None
    shear: float = WindFarm.shear
    air_density: Any = WindFarm.air_density
    losses: float = WindFarm.losses
    mttf: float | None = None
    mttr: float | None = None


@dataclass
class Config:
    case: str
    units: UnitsConfig
    load: DemandConfig
    wind: WindConfig
    years: int | None
    precision: float | None
    seed: int
    out: str | None
    turbine: TurbineConfig = field(default_factory=TurbineConfig)
    site: SiteConfig = field(default_factory=SiteConfig)


def run(config: Config) -> None:
    check_choice("case", config.case, [*TEST_SYSTEMS, *_FARM_CASES])
    test_system = "rbts" if config.case in _FARM_CASES else config.case
    site = config.site.to_site()
    with recording("adequacy", config, f"adequacy {config.case}", writes=file_patterns(Adequacy)) as record:
        result = evaluate(
            read_units(config.units.path) if config.units.path else test_system,
            _read_load(config.load, site),
            wind=_wind_farm(config),
            years=config.years,
            precision=config.precision,
            seed=config.seed,
            site=None if site == Site() else site,
            peak_mw=config.load.peak_mw,
        )
        record.keep(result)
        record.metrics["analytic"] = result.summary["analytic"] or {}
        record.metrics["monte_carlo"] = {name: result.summary["monte_carlo"][name] for name in result.indices.index}


def _read_load(load: DemandConfig, site: Site) -> Table | None:
    if load.path is None:
        warn_of_unused_keys(load, "load", "without load.path", used=["peak_mw"])
        return None
    return read_files(load.path, load, site, key="load")


def _wind_farm(config: Config) -> WindFarm | None:
    """The case's farm, with whatever parts the keys replace."""
    wind = config.wind
    given = {name: getattr(wind, name) for name in _FarmCase._fields if getattr(wind, name) is not None}
    farm = _FARM_CASES.get(config.case, _FarmCase())._replace(**given)
    if farm.turbines == 0:  # as in a sweep over the count, which keeps the other keys
        return None
    if farm == _FarmCase() and not wind.is_given:
        warn_of_unused_keys(wind, "wind", "without wind.turbines")
        warn_of_unused_keys(config.turbine, "turbine", "without wind.turbines")
        return None
    if farm.turbines is None:
        raise SunvaneError("A wind farm needs wind.turbines, a count from 0.")
    return WindFarm(
        farm.turbines,
        config.turbine.own_curve() or WindFarm.turbine,
        hub_height=config.turbine.hub_height,
        shear=wind.shear,
        air_density=wind.air_density,
        losses=wind.losses,
        mttf=wind.mttf,
        mttr=wind.mttr,
        **_wind_arguments(wind, farm, config.site),
    )


def _wind_arguments(wind: WindConfig, farm: _FarmCase, site: SiteConfig) -> dict[str, Any]:
    """The series if the keys name one, and else the Weibull law."""
    if wind.is_given:
        if wind.weibull_k is not None or wind.weibull_c is not None:
            warn("wind.weibull_k and wind.weibull_c have no effect beside a series of wind.")
        return {"weather": load_table(wind, site, key="wind", needed=["wind_speed"])}
    farm_keys = {key.name for key in fields(WindConfig)} - {key.name for key in fields(DataConfig)}
    warn_of_unused_keys(wind, "wind", "without wind.path", used=farm_keys)
    return {"weibull_k": farm.weibull_k, "weibull_c": farm.weibull_c}
