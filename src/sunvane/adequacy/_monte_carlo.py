"""Sequential Monte Carlo, in batches of years that each have their own random streams."""

import time
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane._parallel import parallel_map
from sunvane.adequacy._kernel import KernelSystem, Streams, simulate_years
from sunvane.adequacy._system import System, Turbines
from sunvane.adequacy._tally import Tally

DEFAULT_YEARS = 200_000
DEFAULT_YEARS_FOR_PRECISION = 20_000_000
MIN_YEARS = 2
MAX_YEARS = 200_000_000
MAX_STEPS = 1e14  # about a day on one core

_MIN_BATCH_YEARS = 50
_MAX_BATCH_YEARS = 2000
_MIN_EVENTS_FOR_PRECISION = 100  # with fewer, the interval is itself too uncertain to stop on
_CONVERGENCE_SPACING = 1.05  # the ratio of the years of one row of the convergence table to those of the row before


@dataclass
class Simulation:
    """`convergence` has the columns years, lole and half_width."""

    tally: Tally
    convergence: pd.DataFrame
    reached_precision: bool
    seconds: float


class _Batch(NamedTuple):
    first_year: int
    years: int


def years_to_simulate(system: System, years: int | None, precision: float | None) -> int:
    """The years that were asked for, or else the default. A simulation that would take days is refused."""
    affordable_years = int(MAX_STEPS / _steps_per_year(system))
    if years is None and precision is not None:
        return min(DEFAULT_YEARS_FOR_PRECISION, max(affordable_years, MIN_YEARS))
    if years is None:
        years = DEFAULT_YEARS
    if years > affordable_years:
        raise SunvaneError(
            f"Simulating {years:,} years of {len(system.units):,} units would take days. "
            f"Set years to at most {affordable_years:,}, or join small units into larger ones."
        )
    return years


def simulate(system: System, years: int, precision: float | None, seed: int) -> Simulation:
    """Simulate `years`, or stop sooner when LOLE's 95 % interval is within the share `precision` of it."""
    simulate_batch = partial(_simulate_batch, _kernel_system(system), seed)
    simulate_batch(_Batch(first_year=0, years=1))  # loads the kernel, which is no part of the simulation's time
    started = time.perf_counter()

    total = Tally()
    convergence = []
    next_row_years = 0.0
    is_precise = False
    # Batches are added in their order, and the test comes after each, so the number of workers changes nothing.
    with closing(parallel_map(simulate_batch, _batches(years), "Simulating", compiled=True)) as tallies:
        for tally in tallies:
            total.add(tally)
            is_precise = precision is not None and _is_precise(total, precision)
            if is_precise or total.years == years or total.years > next_row_years:
                convergence.append((total.years, *total.lole))
                next_row_years = _CONVERGENCE_SPACING * total.years
            if is_precise:
                break
    seconds = time.perf_counter() - started
    return Simulation(total, pd.DataFrame(convergence, columns=["years", "lole", "half_width"]), is_precise, seconds)


def _is_precise(tally: Tally, precision: float) -> bool:
    lole = tally.lole
    return tally.events >= _MIN_EVENTS_FOR_PRECISION and lole.half_width <= precision * lole.mean


def _steps_per_year(system: System) -> float:
    """At most: a look at every unit for each failure or repair, and a look at every hour and turbine outage."""
    units = system.units
    changes_per_h = (2 / (units["mttf_h"] + units["mttr_h"])).sum()
    steps_per_h = 1 + changes_per_h * len(units)
    turbines = system.turbines
    if turbines and turbines.mttf_h and turbines.mttr_h:
        steps_per_h += turbines.count * min(2 / (turbines.mttf_h + turbines.mttr_h), 1)
    return float(steps_per_h * system.load_mw.shape[1])


def _batches(years: int) -> list[_Batch]:
    """The first batches are short, for the plot of convergence. Each later one adds up to a quarter."""
    batches = []
    years_done = 0
    while years_done < years:
        length = min(max(years_done // 4, _MIN_BATCH_YEARS), _MAX_BATCH_YEARS, years - years_done)
        batches.append(_Batch(years_done, length))
        years_done += length
    return batches


def _kernel_system(system: System) -> KernelSystem:
    """Every array is a fresh copy in C order, so that the kernel is compiled only once."""
    turbines = system.turbines or Turbines(count=0, rated_mw=0.0, mean_mw=0.0, output_mw=np.zeros(1))
    series_mw = np.zeros(system.load_mw.shape)
    draws_mw = np.zeros(1)
    if turbines.is_series:
        series_mw = np.array(turbines.output_mw, float, order="C")
    else:
        draws_mw = np.array(turbines.output_mw, float)
    return KernelSystem(
        capacity_mw=np.array(system.units["capacity_mw"], float),
        mean_stay_h=np.array(system.units[["mttf_h", "mttr_h"]], float, order="C"),
        load_mw=np.array(system.load_mw, float, order="C"),
        series_mw=series_mw,
        draws_mw=draws_mw,
        turbine_count=turbines.count,
        turbine_failures_per_h=_rate_per_h(turbines.mttf_h),
        turbine_repairs_per_h=_rate_per_h(turbines.mttr_h),
    )


def _rate_per_h(mean_time_h: float | None) -> float:
    return 0.0 if mean_time_h is None else float(1 / mean_time_h)


def _simulate_batch(system: KernelSystem, seed: int, batch: _Batch) -> Tally:
    keys = np.random.SeedSequence([seed, batch.first_year]).generate_state(len(Streams._fields), np.uint64)
    return Tally.of_years(simulate_years(system, Streams(*keys), batch.first_year, batch.years))
