"""A run of years, from one failure or repair to the next. Hours are looked at only while capacity is under the peak."""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from sunvane.adequacy._system import TOLERANCE_MW, Array

# A year's figures are shaped (cases, figures).
WITHOUT_WIND = 0
WITH_WIND = 1
CASE_COUNT = 2

LOST_HOURS = 0
LOST_MWH = 1
EVENTS = 2
FIGURE_COUNT = 3

# The states of a unit, which are also the columns of `mean_stay_h`.
_UP = 0
_DOWN = 1

_LONG_AGO_H = -(10**9)
_ALMOST_ONE = 1 - 1e-16

# The constants of the SplitMix64 generator.
_INCREMENT = np.uint64(0x9E3779B97F4A7C15)
_FIRST_MULTIPLIER = np.uint64(0xBF58476D1CE4E5B9)
_SECOND_MULTIPLIER = np.uint64(0x94D049BB133111EB)


class KernelSystem(NamedTuple):
    """A system as plain arrays. In each hour a turbine gives its `series_mw`, plus one of `draws_mw`."""

    capacity_mw: Array  # of each unit
    mean_stay_h: Array  # shaped (units, states): the mean times to failure and to repair
    load_mw: Array  # shaped (years, hours)
    series_mw: Array  # shaped like the load
    draws_mw: Array
    turbine_count: int
    turbine_failures_per_h: float
    turbine_repairs_per_h: float


class Streams(NamedTuple):
    """The keys of three random streams. They are kept apart so that every wind farm meets the same outages of units."""

    units: np.uint64
    wind: np.uint64
    turbines: np.uint64


@njit(cache=True, nogil=True, error_model="numpy")
def simulate_years(system: KernelSystem, streams: Streams, first_year: int, years: int) -> Array:
    """The hours, energy and events of lost load, shaped (years, cases, figures).

    One more year is simulated before these, only to set the state.
    """
    load_mw = system.load_mw
    series_mw = system.series_mw
    draws_mw = system.draws_mw
    load_years, hours_per_year = load_mw.shape
    peak_mw = load_mw.max()
    yearly = np.zeros((years + 1, CASE_COUNT, FIGURE_COUNT))

    states, next_change_h, unit_draws = _initial_states(system.mean_stay_h, streams.units)
    available_mw = np.where(states == _UP, system.capacity_mw, 0.0).sum()
    was_short = False
    was_short_with_wind = False
    stopped_turbines = 0
    turbines_updated_h = _LONG_AGO_H
    turbine_draws = 0

    now_h = 0.0
    end_h = float((years + 1) * hours_per_year)
    while now_h < end_h:
        unit, change_h = _soonest(next_change_h)
        until_h = min(change_h, end_h)
        if available_mw >= peak_mw:
            was_short = False
            was_short_with_wind = False
        else:
            hour = int(now_h)
            year, hour_of_year = divmod(hour, hours_per_year)
            load_year = (first_year + year) % load_years
            while hour < until_h:
                gap_mw = load_mw[load_year, hour_of_year] - available_mw
                wind_mw = 0.0
                if gap_mw > TOLERANCE_MW:
                    if system.turbine_failures_per_h > 0 and hour > turbines_updated_h:
                        stopped_turbines, turbine_draws = _stopped_after(
                            hour - turbines_updated_h, stopped_turbines, system, streams.turbines, turbine_draws
                        )
                        turbines_updated_h = hour
                    drawn_mw = draws_mw[int(_uniform(streams.wind, hour) * len(draws_mw))]
                    turbine_mw = series_mw[load_year, hour_of_year] + drawn_mw
                    wind_mw = (system.turbine_count - stopped_turbines) * turbine_mw

                    duration_h = min(hour + 1.0, until_h) - max(float(hour), now_h)
                    _add_shortfall(yearly, year, WITHOUT_WIND, gap_mw, duration_h, was_short)
                    if gap_mw - wind_mw > TOLERANCE_MW:
                        _add_shortfall(yearly, year, WITH_WIND, gap_mw - wind_mw, duration_h, was_short_with_wind)
                was_short = gap_mw > TOLERANCE_MW
                was_short_with_wind = gap_mw - wind_mw > TOLERANCE_MW

                hour += 1
                hour_of_year += 1
                if hour_of_year == hours_per_year:
                    year += 1
                    hour_of_year = 0
                    load_year = (load_year + 1) % load_years

        now_h = until_h
        # Arithmetic, and no branch: whether a unit fails or returns next cannot be foreseen, so a branch is slow.
        states[unit] = _UP + _DOWN - states[unit]
        available_mw += system.capacity_mw[unit] * (1 - 2 * states[unit])
        next_change_h[unit] = now_h + _exponential(system.mean_stay_h[unit, states[unit]], streams.units, unit_draws)
        unit_draws += 1
    return yearly[1:]


@njit(inline="always")
def _initial_states(mean_stay_h: Array, key: np.uint64) -> tuple[NDArray[np.int64], Array, int]:
    """Each unit's state, the time of its first change, and the count of random numbers that were used."""
    states = np.full(len(mean_stay_h), _UP, np.int64)
    next_change_h = np.empty(len(mean_stay_h))
    draws = 0
    for unit in range(len(states)):
        forced_outage_rate = mean_stay_h[unit, _DOWN] / mean_stay_h[unit].sum()
        if _uniform(key, draws) < forced_outage_rate:
            states[unit] = _DOWN
        next_change_h[unit] = _exponential(mean_stay_h[unit, states[unit]], key, draws + 1)
        draws += 2
    return states, next_change_h, draws


@njit(inline="always")
def _soonest(next_change_h: Array) -> tuple[int, float]:
    """The unit that changes next, and when."""
    unit = 0
    soonest_h = next_change_h[0]
    for other in range(1, len(next_change_h)):
        unit = other if next_change_h[other] < soonest_h else unit
        soonest_h = min(next_change_h[other], soonest_h)
    return unit, soonest_h


@njit(inline="always")
def _add_shortfall(yearly: Array, year: int, case: int, gap_mw: float, duration_h: float, was_short: bool) -> None:
    yearly[year, case, LOST_HOURS] += duration_h
    yearly[year, case, LOST_MWH] += duration_h * gap_mw
    if not was_short:
        yearly[year, case, EVENTS] += 1


@njit(inline="always")
def _stopped_after(elapsed_h: int, stopped: int, system: KernelSystem, key: np.uint64, draws: int) -> tuple[int, int]:
    """How many turbines are stopped after hours that were not looked at, and the new count of random numbers."""
    changes_per_h = system.turbine_failures_per_h + system.turbine_repairs_per_h
    # A rate times this is the probability that a turbine ends those hours in its other state.
    effective_h = -np.expm1(-changes_per_h * elapsed_h) / changes_per_h
    failed, draws = _binomial(system.turbine_count - stopped, system.turbine_failures_per_h * effective_h, key, draws)
    repaired, draws = _binomial(stopped, system.turbine_repairs_per_h * effective_h, key, draws)
    return stopped + failed - repaired, draws


@njit(inline="always")
def _binomial(trials: int, probability: float, key: np.uint64, draws: int) -> tuple[int, int]:
    """The successes, found from the waits between them, and the new count of random numbers."""
    successes = 0
    trial = 0.0
    while probability > 0:
        trial += np.floor(np.log(_uniform(key, draws)) / np.log1p(-min(probability, _ALMOST_ONE))) + 1
        draws += 1
        if trial > trials:
            break
        successes += 1
    return successes, draws


@njit(inline="always")
def _exponential(mean: float, key: np.uint64, position: int) -> float:
    return -mean * np.log(_uniform(key, position))


@njit(inline="always")
def _uniform(key: np.uint64, position: int) -> float:
    """A number of SplitMix64's stream `key`, between 0 and 1. Any number can be had without those before it."""
    bits = key + np.uint64(position) * _INCREMENT
    bits = (bits ^ (bits >> np.uint64(30))) * _FIRST_MULTIPLIER
    bits = (bits ^ (bits >> np.uint64(27))) * _SECOND_MULTIPLIER
    bits = bits ^ (bits >> np.uint64(31))
    return (float(bits >> np.uint64(11)) + 0.5) * 2.0**-53  # a float holds 53 bits
