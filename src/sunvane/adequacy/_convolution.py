"""Exact indices, from the distribution of the available capacity."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy

from sunvane.adequacy._system import TOLERANCE_MW, Array, System, Turbines

MAX_STATES = 200_000
MAX_STATES_TIMES_UNITS = 2_000_000_000
MAX_CELLS = 300_000_000  # hours, times the states that each is compared with

_CELLS_AT_ONCE = 2_000_000
_NEGLIGIBLE_STATE = 1e-16  # a probability
_NEGLIGIBLE_TURBINE_COUNT = 1e-7  # a probability
_CAPACITY_DECIMALS = 9  # sums that agree to so many decimals of a MW are one state
_THINNING = 16  # with turbine outages, one in so many of the drawn outputs is kept
_BISECTIONS = 14
_ROUNDING_ERROR = 1e-12


@dataclass
class CapacityTable:
    """The capacities that the units can have together, rising: the capacity outage probability table.

    `net_rates_per_h` is how often each state is left upward, less how often it is left downward. Summed over the
    states below a load, it is how often the system falls short of that load.
    """

    capacities_mw: Array
    probabilities: Array
    net_rates_per_h: Array

    def with_unit(self, capacity_mw: float, mttf_h: float, mttr_h: float) -> "CapacityTable":
        """Each state becomes two: one with the new unit down, and one with it up."""
        availability = mttf_h / (mttf_h + mttr_h)
        cycles_per_h = self.probabilities * (1 / (mttf_h + mttr_h))
        capacities_mw = np.r_[self.capacities_mw, self.capacities_mw + capacity_mw]
        probabilities = np.r_[self.probabilities * (1 - availability), self.probabilities * availability]
        rates_if_down = self.net_rates_per_h * (1 - availability) + cycles_per_h
        rates_if_up = self.net_rates_per_h * availability - cycles_per_h

        distinct_mw, states = np.unique(capacities_mw.round(_CAPACITY_DECIMALS), return_inverse=True)
        probabilities = np.bincount(states, probabilities).astype(float)
        rates = np.bincount(states, np.r_[rates_if_down, rates_if_up]).astype(float)
        is_kept = probabilities > _NEGLIGIBLE_STATE
        return CapacityTable(distinct_mw[is_kept], probabilities[is_kept], rates[is_kept])


class _Shortfalls(NamedTuple):
    """What is expected over all hours of a load."""

    hours: float
    energy_mwh: float
    events: float


class _RunningTurbines(NamedTuple):
    """How many turbines may be running, and the probability of each count."""

    counts: Array
    probabilities: Array


def capacity_table(units: pd.DataFrame) -> CapacityTable | None:
    """The table of these units, or None if it has too many states to list."""
    max_states = min(MAX_STATES, MAX_STATES_TIMES_UNITS // len(units))
    table = CapacityTable(capacities_mw=np.zeros(1), probabilities=np.ones(1), net_rates_per_h=np.zeros(1))
    for unit in units.itertuples():
        table = table.with_unit(unit.capacity_mw, unit.mttf_h, unit.mttr_h)
        if len(table.capacities_mw) > max_states:
            return None
    return table


def exact_indices(table: CapacityTable, system: System) -> dict[str, float | None] | None:
    """LOLE in h, LOEE in MWh and LOLF, each for a year, and LOLD in h. None if the sums would be too long.

    A turbine's outage lasts from hour to hour, which this method does not follow. So it leaves LOLF and LOLD unknown.
    """
    shortfalls = _expected_shortfalls(table, system)
    if shortfalls is None:
        return None
    years = len(system.load_mw)
    indices: dict[str, float | None] = {
        "lole": shortfalls.hours / years,
        "loee": shortfalls.energy_mwh / years,
        "lolf": None,
        "lold": None,
    }
    if system.turbines is None or len(_running_turbines(system.turbines).counts) == 1:
        indices["lolf"] = shortfalls.events / years
        if shortfalls.events:
            indices["lold"] = shortfalls.hours / shortfalls.events
    return indices


def capacity_credit_mw(table: CapacityTable, system: System, turbines: Turbines) -> float | None:
    """The ELCC: the steady load that the turbines let the system add at an unchanged LOLE. None if it is unknown."""

    def lost_hours_with(extra_mw: float) -> float:
        shortfalls = _expected_shortfalls(table, System(system.units, system.load_mw + extra_mw, turbines))
        return np.nan if shortfalls is None else shortfalls.hours

    hours_without_wind = _against_load(table, system.load_mw.ravel()).hours
    low_mw = 0.0
    high_mw = turbines.installed_mw
    if hours_without_wind == 0 or np.isnan(lost_hours_with(high_mw)):
        return None
    for _ in range(_BISECTIONS):
        middle_mw = (low_mw + high_mw) / 2
        if lost_hours_with(middle_mw) <= hours_without_wind * (1 + _ROUNDING_ERROR):
            low_mw = middle_mw
        else:
            high_mw = middle_mw
    return (low_mw + high_mw) / 2


def _expected_shortfalls(table: CapacityTable, system: System) -> _Shortfalls | None:
    load_mw = system.load_mw.ravel()
    if system.turbines is None:
        return _against_load(table, load_mw)
    if system.turbines.is_series:
        return _with_wind_series(table, load_mw, system.turbines)
    return _with_drawn_wind(table, load_mw, system.turbines)


def _running_turbines(turbines: Turbines) -> _RunningTurbines:
    if turbines.availability == 1:
        return _RunningTurbines(np.array([float(turbines.count)]), np.ones(1))
    counts = np.arange(turbines.count + 1.0)
    probabilities = scipy.stats.binom.pmf(counts, turbines.count, turbines.availability)
    is_kept = probabilities > _NEGLIGIBLE_TURBINE_COUNT
    return _RunningTurbines(counts[is_kept], probabilities[is_kept] / probabilities[is_kept].sum())


def _against_load(table: CapacityTable, load_mw: Array) -> _Shortfalls:
    states_below = np.searchsorted(table.capacities_mw, load_mw - TOLERANCE_MW)
    loss_probability = _running_sum(table.probabilities)[states_below]
    served_if_short_mw = _running_sum(table.probabilities * table.capacities_mw)[states_below]
    events_from_failures = _running_sum(table.net_rates_per_h)[states_below]
    # A shortfall also begins when the load steps up past the capacity.
    events_from_load = (loss_probability - np.roll(loss_probability, 1)).clip(min=0)
    return _Shortfalls(
        hours=loss_probability.sum(),
        energy_mwh=(loss_probability * load_mw - served_if_short_mw).sum(),
        events=events_from_failures.sum() + events_from_load.sum(),
    )


def _with_wind_series(table: CapacityTable, load_mw: Array, turbines: Turbines) -> _Shortfalls | None:
    """The wind is taken off the load, once for each count of running turbines."""
    running = _running_turbines(turbines)
    if len(running.counts) * len(load_mw) > MAX_CELLS:
        return None
    output_mw = turbines.output_mw.ravel()
    by_count = [_against_load(table, load_mw - count * output_mw) for count in running.counts]
    return _Shortfalls(*running.probabilities @ np.array(by_count))


def _with_drawn_wind(table: CapacityTable, load_mw: Array, turbines: Turbines) -> _Shortfalls | None:
    """In each state and hour, load is lost if the wind falls short of what the units leave unserved."""
    short_states = np.flatnonzero(table.capacities_mw < load_mw.max())
    cells = len(short_states) * len(load_mw)
    if cells > MAX_CELLS:
        return None
    wind_mw, wind_probabilities = _wind_distribution(turbines)
    probability_below = _running_sum(wind_probabilities)
    wind_below_mw = _running_sum(wind_probabilities * wind_mw)
    levels_mw, level_of_hour = np.unique(load_mw, return_inverse=True)

    hours = 0.0
    energy_mwh = 0.0
    events = 0.0
    for states in np.array_split(short_states, cells // _CELLS_AT_ONCE + 1):
        gaps_mw = levels_mw - table.capacities_mw[states, None]  # shaped (states, levels)
        outputs_below = np.searchsorted(wind_mw, gaps_mw - TOLERANCE_MW)
        unserved_mw = probability_below[outputs_below] * gaps_mw - wind_below_mw[outputs_below]
        loss_probability = probability_below[outputs_below][:, level_of_hour]  # shaped (states, hours)
        lost_hours = loss_probability.sum(axis=1)
        # Each hour draws its own wind, so a shortfall begins wherever the hour before had none.
        beginnings = (loss_probability * (1 - np.roll(loss_probability, 1, axis=1))).sum(axis=1)

        probabilities = table.probabilities[states]
        hours += probabilities @ lost_hours
        energy_mwh += probabilities @ unserved_mw[:, level_of_hour].sum(axis=1)
        events += probabilities @ beginnings + table.net_rates_per_h[states] @ lost_hours
    return _Shortfalls(hours, energy_mwh, events)


def _wind_distribution(turbines: Turbines) -> tuple[Array, Array]:
    """The rising outputs that the whole farm can have, in MW, and the probability of each."""
    running = _running_turbines(turbines)
    output_mw = turbines.output_mw
    if len(running.counts) > 1:
        output_mw = output_mw[_THINNING // 2 :: _THINNING]
    farm_mw = np.outer(running.counts, output_mw).ravel()
    probabilities = np.repeat(running.probabilities / len(output_mw), len(output_mw))
    order = np.argsort(farm_mw)
    return farm_mw[order], probabilities[order]


def _running_sum(values: Array) -> Array:
    """Element n is the sum of the first n values."""
    return np.r_[0, values.cumsum()]
