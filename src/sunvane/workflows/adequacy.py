"""`sunvane adequacy`."""

import time
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._files import bundled
from sunvane.adequacy import Array, Capacities, Farm, System, capacity_credit, indices, read_units, rts_load, simulate
from sunvane.generation import Curve
from sunvane.plots._adequacy import plot_convergence
from sunvane.readers import read_files
from sunvane.resource import shear, weibull
from sunvane.results import print_table
from sunvane.sizing import by_hour, column, whole_years
from sunvane.timeseries import Site, Table
from sunvane.weather import Texture, synthesised
from sunvane.workflows.inputs import DataConfig, LoadConfig, SiteConfig, TurbineConfig, load_table
from sunvane.workflows.output import recording

_PEAKS_MW = {"rbts": 185.0, "rts79": 2850.0}
_MERSING, _KUDAT = (2.25, 4.88), (1.84, 4.46)  # Weibull k, and c in m/s, at 100 m; Kadhem et al. (2019)
_FARMS = {"rbts_mersing": (53, *_MERSING), "rbts_mersing_106": (106, *_MERSING)}
_FARMS |= {"rbts_kudat": (53, *_KUDAT), "rbts_kudat_106": (106, *_KUDAT)}
_LABELS = {"lole": "LOLE, h/yr", "loee": "LOEE, MWh/yr", "lolf": "LOLF, /yr", "lold": "LOLD, h"}
_USUAL_YEARS, _MOST_YEARS, _SHORTEST_YEAR = 200_000, 20_000_000, 8736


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
    shear: float = 1 / 7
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


def run(config: Config) -> None:
    with recording("adequacy", config, f"adequacy {config.case}") as record:
        system = system_of(config)
        farm, capacities = system.farm, Capacities.of(system.units)
        exact = capacities and indices(capacities, system, farm)
        if exact is None:
            warn(
                "The units' capacities have too many distinct sums for the exact method, so there is only Monte Carlo."
            )
        simulate(system, 2, None, 0)  # loads the kernel, which is no part of the simulation's time
        started, years = time.perf_counter(), _MOST_YEARS if config.precision else _USUAL_YEARS
        simulation = simulate(system, years if config.years is None else config.years, config.precision, config.seed)
        seconds, tally = time.perf_counter() - started, simulation.tally
        if not simulation.is_precise:
            warn(f"precision={config.precision:g} was not reached in {tally.years:,} years. Raise years.")
        if not tally.sums[5]:
            warn(f"No load was lost in {tally.years:,} years, so the simulation's intervals say nothing. Raise years.")
        found: dict[str, Any] = {"analytic": exact, "monte_carlo": tally.indices(0, 1)}
        if farm:
            base = {"analytic": capacities and indices(capacities, system, None), "monte_carlo": tally.indices(1, 0)}
            credit, rated = capacities and capacity_credit(capacities, system, farm), farm.turbines * farm.rated
            found |= {"without_wind": base, "gain": tally.indices(1, -1), "wind_mw": rated, "elcc_mw": credit}
            found |= {"elcc_share": credit and credit / rated, "capacity_factor": farm.output.mean() / farm.rated}
        record.result |= found | {"years": tally.years, "seconds": seconds}
        record.result |= {"installed_mw": system.units["capacity"].sum(), "peak_mw": system.load.max()}
        record.metrics |= {
            "analytic": exact or {},
            "monte_carlo": {name: found["monte_carlo"][name] for name in _LABELS},
        }
        plot_convergence(simulation.curve, exact["lole"] if exact else None, record.folder / "convergence.png")
        _print(record.result)


def system_of(config: Config) -> System:
    """The case, with whatever parts the other keys replace."""
    if config.case not in (*_PEAKS_MW, *_FARMS):
        raise SunvaneError(f"Unknown case {config.case!r}. Choose from {', '.join([*_PEAKS_MW, *_FARMS])}.")
    name, peak = config.case.partition("_")[0], config.load.peak_mw
    if peak is not None and not peak > 0:
        raise SunvaneError(f"load.peak_mw must be above 0, not {peak:g}.")
    if config.units.path and not (config.load.path or peak):
        raise SunvaneError("Your units need a load. Add load.path=FILE, or load.peak_mw for the test systems' shape.")
    units = read_units(config.units.path or str(bundled("data") / "rts" / f"{name}_units.csv"))
    if config.load.path is None:
        return System(units, rts_load(peak or _PEAKS_MW[name]), _farm(config))
    load = _years_of(read_files(config.load.path, config.load, Site(), key="load"), "load", "load") / 1000
    return System(units, load * (peak / load.max() if peak and load.any() else 1), _farm(config))


def _farm(config: Config) -> Farm | None:
    wind = config.wind
    given, usual = (wind.turbines, wind.weibull_k, wind.weibull_c), _FARMS.get(config.case, (None, None, None))
    turbines, shape, scale = (theirs if ours is None else ours for ours, theirs in zip(given, usual, strict=True))
    if turbines == 0 or not (turbines or shape or scale or wind.is_given):
        return None
    if turbines is None or turbines < 0:
        raise SunvaneError("A wind farm needs wind.turbines, a count from 0.")
    curve = config.turbine.curve() or Curve(model="G-3120", hub_height=config.turbine.hub_height)
    if wind.is_given:
        speeds = _hub_speeds(wind, curve, abs(config.seed))
    elif shape is None or scale is None or not (0.5 <= shape <= 20 and 0 < scale <= 30):
        raise SunvaneError("A wind farm needs wind.path=FILE, or wind.weibull_k (0.5 to 20) and wind.weibull_c (m/s).")
    else:
        speeds = weibull.quantiles(shape, scale)
    return Farm(int(turbines), curve.figures["rated_kw"] / 1000, curve.power_kw(speeds) / 1000, wind.mttf, wind.mttr)


def _hub_speeds(wind: WindConfig, curve: Curve, seed: int) -> Array:
    table = load_table(wind, SiteConfig(), key="wind")
    if "wind_speed" not in table.frame or len(table.stations) > 1:
        raise SunvaneError("wind.path needs the wind_speed of one station. Choose it with wind.station.")
    height, hub = wind.wind_height or table.wind_height, curve.figures.get("hub_height")
    if not (height and hub):
        warn("The wind is taken to be at the hub. To lift it, give wind.wind_height and turbine.hub_height, in m.")
    if table.step_hours >= 24:
        warn(f"The wind is by {table.step}, so its hours are synthetic.")
        table = synthesised(replace(table, frame=table.frame[["time", "wind_speed"]]), Texture(), seed)
    speeds = _years_of(table, "wind_speed", "wind")
    return shear.power_law(speeds, height, hub, wind.shear) if height and hub else speeds


def _years_of(table: Table, name: str, key: str) -> Array:
    """Shaped (years, hours), each from 1 January and without a leap day."""
    if table.step_hours >= 24:
        raise SunvaneError(f"The {key} is by {table.step}, but adequacy needs its hours.")
    records = by_hour(table, pd.DatetimeIndex(table.frame["time"]), Site(), key)
    is_one_year = _SHORTEST_YEAR <= len(records) <= 8784
    values = column(records if is_one_year else whole_years(records, key), name, key)
    values = values[(values.index.month != 2) | (values.index.day != 29)]
    first = values.index[0]
    start = 24 * (first.day_of_year - 1 - (first.is_leap_year and first.month > 2)) + first.hour
    return np.roll(values.to_numpy(), start).reshape(max(len(values) // 8760, 1), -1)


def _print(result: dict[str, Any]) -> None:
    def cells(exact: dict[str, Any] | None, simulated: dict[str, Any], name: str) -> list[str | None]:
        interval = simulated["intervals"].get(name)
        estimate = interval and f"{simulated[name]:.5g} ± {(interval[1] - interval[0]) / 2:.2g}"
        return [f"{exact[name]:.5g}" if exact and exact[name] is not None else None, estimate]

    header, base = ["", "exact", "Monte Carlo, 95 %"], result.get("without_wind")
    rows = [[label, *cells(result["analytic"], result["monte_carlo"], name)] for name, label in _LABELS.items()]
    if base:
        header += ["exact, no wind", "Monte Carlo's gain from wind"]
        for row, name in zip(rows, _LABELS, strict=True):
            row += [cells(base["analytic"], base["monte_carlo"], name)[0], cells(None, result["gain"], name)[1]]
    title = f"{result['installed_mw']:g} MW against a peak of {result['peak_mw']:g} MW"
    print_table(f"{title}; {result['years']:,} years simulated in {result['seconds']:.2f} s", header, rows)
    if result.get("elcc_mw") is not None:
        credit = f"{result['elcc_mw']:.3g} MW more load (ELCC): {result['elcc_share']:.1%}"
        print(f"The {result['wind_mw']:g} MW of wind carry {credit}.")
