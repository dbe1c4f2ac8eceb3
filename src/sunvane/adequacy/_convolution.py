"""Exact indices, from the distribution of available capacity."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
import scipy

from sunvane.adequacy._system import TOLERANCE_MW, Array, Farm, System

_MOST_STATES, _NEGLIGIBLE = 200_000, 1e-16
_CELLS_AT_ONCE, _MOST_CELLS = 2_000_000, 300_000_000


@dataclass
class Capacities:
    """Rising capacities, the chance of each, and its rate of net departure upward, an hour.

    Summed below a load, the last is how often the system falls short of that load.
    """

    values: Array
    chances: Array
    rates: Array

    @classmethod
    def of(cls, units: pd.DataFrame) -> Self | None:
        """None if there are too many states to list."""
        values: np.ndarray = np.zeros(1)
        chances: np.ndarray = np.ones(1)
        rates: np.ndarray = np.zeros(1)
        for capacity, mttf, mttr in units[["capacity", "mttf", "mttr"]].to_numpy():
            up, cycles = mttf / (mttf + mttr), 1 / (mttf + mttr)
            values, places = np.unique(np.r_[values, values + capacity].round(9), return_inverse=True)
            rates = np.bincount(places, np.r_[rates * (1 - up) + chances * cycles, rates * up - chances * cycles])
            chances = np.bincount(places, np.r_[chances * (1 - up), chances * up])
            values, chances, rates = (part[chances > _NEGLIGIBLE] for part in (values, chances, rates))
            if len(values) > _MOST_STATES:
                return None
        return cls(values, chances, rates)


def indices(
    capacities: Capacities, system: System, farm: Farm | None, extra_load: float = 0.0
) -> dict[str, float | None] | None:
    """LOLE in h, LOEE in MWh and LOLF, each for a year, and LOLD in h. None where the sum would be too long.

    Turbine outages last from hour to hour, which this does not follow, so they leave LOLF and LOLD unknown.
    """
    load, series = system.in_sequence()
    load = load.ravel() + extra_load
    counts, shares = _running(farm)
    if farm is None or farm.output.ndim == 2:
        found = sum(
            share * _against(capacities, load - count * series.ravel())
            for count, share in zip(counts, shares, strict=True)
        )
    elif np.searchsorted(capacities.values, load.max()) * len(load) > _MOST_CELLS:
        return None
    else:
        found = _with_drawn_wind(
            capacities, load, np.outer(counts, farm.output[8::16] if len(counts) > 1 else farm.output), shares
        )
    lole, loee, lolf = np.asarray(found) / len(series)
    is_known = len(counts) == 1
    return {
        "lole": lole,
        "loee": loee,
        "lolf": lolf if is_known else None,
        "lold": lole / lolf if is_known and lolf else None,
    }


def capacity_credit(capacities: Capacities, system: System, farm: Farm) -> float | None:
    """ELCC: the steady load, in MW, that the farm lets the system add at an unchanged LOLE."""

    def lole(with_farm: Farm | None, extra: float) -> float:
        found = indices(capacities, system, with_farm, extra)
        return float(found["lole"] or 0) if found else np.nan

    base, low, high = lole(None, 0), 0.0, farm.turbines * farm.rated
    if base == 0 or np.isnan(lole(farm, high)):
        return None
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if lole(farm, middle) <= base * (1 + 1e-12) else (low, middle)
    return (low + high) / 2


def _running(farm: Farm | None) -> tuple[Array, Array]:
    """How many turbines may be up, and the chance of each count."""
    if farm is None or farm.availability == 1:
        return np.array([farm.turbines if farm else 0.0]), np.ones(1)
    counts = np.arange(farm.turbines + 1.0)
    shares = scipy.stats.binom.pmf(counts, farm.turbines, farm.availability)
    return counts[shares > 1e-7], shares[shares > 1e-7] / shares[shares > 1e-7].sum()


def _against(capacities: Capacities, load: Array) -> Array:
    below = np.searchsorted(capacities.values, load - TOLERANCE_MW)
    chance, moment, rate = (
        np.r_[0, part.cumsum()][below]
        for part in (capacities.chances, capacities.chances * capacities.values, capacities.rates)
    )
    # A shortfall also begins when the load steps up past the capacity.
    return np.array(
        [chance.sum(), (chance * load - moment).sum(), rate.sum() + (chance - np.roll(chance, 1)).clip(0).sum()]
    )


def _with_drawn_wind(capacities: Capacities, load: Array, outputs: Array, shares: Array) -> Array:
    order = np.argsort(outputs, axis=None)
    wind, weights = outputs.ravel()[order], np.repeat(shares / outputs.shape[1], outputs.shape[1])[order]
    chance_below, moment_below = np.r_[0, weights.cumsum()], np.r_[0, (weights * wind).cumsum()]
    levels, hours = np.unique(load, return_inverse=True)
    short, found = np.flatnonzero(capacities.values < load.max()), np.zeros(3)
    for states in np.array_split(short, len(short) * len(load) // _CELLS_AT_ONCE + 1):
        gaps = levels - capacities.values[states, None]
        below = np.searchsorted(wind, gaps - TOLERANCE_MW)
        lost, energy = chance_below[below][:, hours], (chance_below[below] * gaps - moment_below[below])[:, hours]
        chances, begun = capacities.chances[states], (lost * (1 - np.roll(lost, 1, axis=1))).sum(axis=1)
        found += (
            chances @ lost.sum(axis=1),
            chances @ energy.sum(axis=1),
            chances @ begun + capacities.rates[states] @ lost.sum(axis=1),
        )
    return found
