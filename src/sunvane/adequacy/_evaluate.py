"""The adequacy of a generating system, by both methods."""

from dataclasses import replace
from typing import Any

import pandas as pd

from sunvane._checks import check_number, check_whole_number
from sunvane._errors import SunvaneError, warn
from sunvane.adequacy._assembly import assemble_system
from sunvane.adequacy._convolution import CapacityTable, capacity_credit_mw, capacity_table, exact_indices
from sunvane.adequacy._load import LoadLike
from sunvane.adequacy._monte_carlo import MAX_YEARS, MIN_YEARS, Simulation, simulate, years_to_simulate
from sunvane.adequacy._result import Adequacy, index_table
from sunvane.adequacy._system import System, Turbines
from sunvane.adequacy._tally import Tally
from sunvane.adequacy._wind_farm import WindFarm
from sunvane.results import json_values
from sunvane.timeseries import Site


def evaluate(
    units: pd.DataFrame | str,
    load: LoadLike | None = None,
    *,
    wind: WindFarm | None = None,
    years: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    site: Site | None = None,
    load_unit: str = "kW",
    peak_mw: float | None = None,
) -> Adequacy:
    """How often generating units fail to meet a load, and what a wind farm adds.

    The indices are found twice: exactly, by convolution, and by a sequential Monte Carlo simulation.

    Parameters
    ----------
    units : a DataFrame with `capacity_mw`, the mean times to failure and repair `mttf_h` and `mttr_h`, and
        optionally `count`. Or the name of a test system, "rbts" or "rts79".
    load : a year or more, **in kW** unless `load_unit` says otherwise. It is a Table, a DataFrame with `time` and
        `load`, a Series indexed by time, or the bare values of each hour from 1 January. None is the test system's.
    wind : a `WindFarm`.
    years : how many to simulate. None is 200,000, or with a `precision` up to 20 million.
    precision : stop when the 95 % interval of LOLE is within this share of it.
    seed : of the simulation, and of synthetic hours of wind.
    site : gives the clock on which load and wind are matched, and the altitude for a "standard" air density.
    load_unit : "W", "kW", "MW" or "GW".
    peak_mw : scale the load to this peak. Without a load, it takes the shape of the test systems'.

    Returns
    -------
    An `Adequacy`, with LOLE in hours a year, LOEE in MWh a year, LOLF in shortfalls a year and LOLD in hours.

    Examples
    --------
    >>> result = sv.adequacy.evaluate("rbts", years=1000)
    >>> round(result.summary["analytic"]["lole"], 4)
    1.0881

    Two units of 5 MW, each down for a tenth of the time, must both run to carry 6 MW:

    >>> units = pd.DataFrame({"capacity_mw": [5], "mttf_h": [900], "mttr_h": [100], "count": [2]})
    >>> result = sv.adequacy.evaluate(units, np.full(8760, 6.0), load_unit="MW", years=1000)
    >>> round(result.summary["analytic"]["lole"], 1)
    1664.4
    """
    _check_settings(years, precision, seed)
    if not (wind is None or isinstance(wind, WindFarm)):
        raise SunvaneError(f"wind must be a WindFarm, as in WindFarm(10, weather=table), not {type(wind).__name__}.")
    if not (site is None or isinstance(site, Site)):
        raise SunvaneError(f"site must be a Site, as in site=Site(utc_offset=8), not {site!r}.")
    if wind is not None and wind.count == 0:
        wind = None
    system = assemble_system(units, load, wind=wind, site=site, load_unit=load_unit, peak_mw=peak_mw, seed=seed)
    years = years_to_simulate(system, years, precision)

    table = capacity_table(system.units)
    exact = None if table is None else exact_indices(table, system)
    if exact is None:
        warn("The system has too many distinct capacities for the exact method, so there is only Monte Carlo.")
    simulation = simulate(system, int(years), precision, int(seed))
    _warn_of_too_few_years(simulation, precision)

    summary: dict[str, Any] = {"analytic": exact, "monte_carlo": simulation.tally.indices_with_wind()}
    if system.turbines is not None:
        summary |= _worth_of_wind(system, system.turbines, table, simulation.tally)
    summary |= {
        "years": simulation.tally.years,
        "seconds": simulation.seconds,
        "installed_mw": system.installed_mw,
        "peak_mw": system.peak_mw,
    }
    summary = json_values(summary)
    return Adequacy(summary, index_table(summary), simulation.convergence)


def _check_settings(years: int | None, precision: float | None, seed: int) -> None:
    check_whole_number("seed", seed, lowest=0)
    if years is not None:
        check_whole_number("years", years, lowest=MIN_YEARS, highest=MAX_YEARS)
    if precision is not None:
        check_number("precision", precision, lowest=0, highest=1)
        if precision in (0, 1):
            raise SunvaneError("precision must be a share above 0 and under 1. Write 1 % as 0.01.")


def _warn_of_too_few_years(simulation: Simulation, precision: float | None) -> None:
    years = simulation.tally.years
    if precision is not None and not simulation.reached_precision:
        warn(f"precision={precision:g} was not reached in {years:,} years. Raise years.")
    if simulation.tally.lole.mean == 0:
        warn(f"No load was lost in {years:,} years, so the simulation's intervals say nothing. Raise years.")


def _worth_of_wind(system: System, turbines: Turbines, table: CapacityTable | None, tally: Tally) -> dict[str, Any]:
    exact_without_wind = None
    credit_mw = None
    if table is not None:
        exact_without_wind = exact_indices(table, replace(system, turbines=None))
        credit_mw = capacity_credit_mw(table, system, turbines)
    return {
        "without_wind": {"analytic": exact_without_wind, "monte_carlo": tally.indices_without_wind()},
        "gain": tally.gain_from_wind(),
        "wind_mw": turbines.installed_mw,
        "elcc_mw": credit_mw,
        "elcc_share": None if credit_mw is None else credit_mw / turbines.installed_mw,
        "capacity_factor": turbines.mean_mw / turbines.rated_mw,
    }
