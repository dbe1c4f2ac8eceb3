"""A run of years, from one failure or repair to the next. Hours are looked at only while capacity is under the peak."""

import numpy as np
from numba import njit

from sunvane.adequacy._system import TOLERANCE_MW, Array

_GOLDEN, _MIX_A, _MIX_B = (np.uint64(n) for n in (0x9E3779B97F4A7C15, 0xBF58476D1CE4E5B9, 0x94D049BB133111EB))


@njit(inline="always")
def _uniform(key: np.uint64, count: int) -> float:
    """Number `count` of SplitMix64's stream `key`, in (0, 1). Any number can be had without those before it."""
    bits = key + np.uint64(count) * _GOLDEN
    bits = (bits ^ (bits >> np.uint64(30))) * _MIX_A
    bits = (bits ^ (bits >> np.uint64(27))) * _MIX_B
    return (float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) + 0.5) * 2.0**-53


@njit(inline="always")
def _binomial(trials: int, chance: float, key: np.uint64, count: int) -> tuple[int, int]:
    """By the waits between successes. Also returns the stream's next count."""
    successes, place = 0, 0.0
    while chance > 0:
        place += np.floor(np.log(_uniform(key, count)) / np.log1p(-min(chance, 1 - 1e-16))) + 1
        count += 1
        if place > trials:
            break
        successes += 1
    return successes, count


@njit(cache=True, nogil=True, error_model="numpy")
def simulate_years(
    units: Array, load: Array, series: Array, draws: Array, turbines: int, turbine_rates: tuple[float, float],
    keys: np.ndarray, first_year: int, years: int,
) -> Array:  # fmt: skip
    """Hours, energy and spells of lost load for each year, without and then with the wind: shaped (years, 6).

    `units` has the columns capacity, mttf and mttr. `load` and `series` are (years, hours); a turbine gives its series
    plus one of `draws`. `keys` name the streams of the units, the wind and the turbines, so that every farm meets the
    same outages. The year before the first only sets the state.
    """
    found = np.zeros((years + 1, 6))
    hours, peak, drawn, turbine_drawn = load.shape[1], load.max(), 0, 0
    capacities, times = units[:, 0].copy(), np.ascontiguousarray(units[:, 1:])
    is_down, due = np.zeros(len(units), np.int64), np.empty(len(units))
    for unit in range(len(units)):
        is_down[unit] = _uniform(keys[0], drawn) < times[unit, 1] / times[unit].sum()
        due[unit] = -times[unit, is_down[unit]] * np.log(_uniform(keys[0], drawn + 1))
        drawn += 2
    capacity, now, end = (capacities * (1 - is_down)).sum(), 0.0, float((years + 1) * hours)
    was_short = was_short_with_wind = False
    failure, repair = turbine_rates
    stopped, last_hour = 0, -(10**9)

    while now < end:
        unit, soonest = 0, due[0]
        for other in range(1, len(due)):
            unit, soonest = (other if due[other] < soonest else unit), min(due[other], soonest)
        until = min(soonest, end)
        if capacity >= peak:
            was_short = was_short_with_wind = False
        else:
            hour = int(now)
            year, within = divmod(hour, hours)
            row = (first_year + year) % len(load)
            while hour < until:
                gap, wind = load[row, within] - capacity, 0.0
                if gap > TOLERANCE_MW:
                    span = min(hour + 1.0, until) - max(float(hour), now)
                    found[year, 0] += span
                    found[year, 1] += span * gap
                    found[year, 2] += not was_short
                    if failure > 0 and hour > last_hour:  # the turbines' chain, carried over the hours not looked at
                        mixed = -np.expm1(-(failure + repair) * (hour - last_hour)) / (failure + repair)
                        failed, turbine_drawn = _binomial(turbines - stopped, failure * mixed, keys[2], turbine_drawn)
                        mended, turbine_drawn = _binomial(stopped, repair * mixed, keys[2], turbine_drawn)
                        stopped, last_hour = stopped + failed - mended, hour
                    wind = (turbines - stopped) * (
                        series[row, within] + draws[int(_uniform(keys[1], hour) * len(draws))]
                    )
                    if gap - wind > TOLERANCE_MW:
                        found[year, 3] += span
                        found[year, 4] += span * (gap - wind)
                        found[year, 5] += not was_short_with_wind
                was_short, was_short_with_wind = gap > TOLERANCE_MW, gap - wind > TOLERANCE_MW
                hour, within = hour + 1, within + 1
                if within == hours:
                    year, within, row = year + 1, 0, (row + 1) % len(load)
        now = until
        is_down[unit] ^= 1
        capacity += capacities[unit] * (1 - 2 * is_down[unit])
        due[unit] = now - times[unit, is_down[unit]] * np.log(_uniform(keys[0], drawn))
        drawn += 1
    return found[1:]
