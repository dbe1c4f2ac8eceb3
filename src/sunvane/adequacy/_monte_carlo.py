"""Sequential Monte Carlo, in runs of years that each have their own random streams."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from sunvane._errors import SunvaneError
from sunvane._parallel import parallel_map
from sunvane.adequacy._kernel import simulate_years
from sunvane.adequacy._system import Array, System

NAMES = ("lole", "loee", "lolf")
_RUN_YEARS = 2000
_Z95, _FEWEST_SPELLS = 1.96, 100


@dataclass
class Tally:
    """Sums over the years of the six yearly figures, and of their products. Its size does not depend on the years."""

    years: int = 0
    sums: Array = field(default_factory=lambda: np.zeros(6))
    products: Array = field(default_factory=lambda: np.zeros((6, 6)))

    def add(self, other: "Tally") -> None:
        self.years, self.sums, self.products = (
            self.years + other.years,
            self.sums + other.sums,
            self.products + other.products,
        )

    def estimate(self, weights: Array) -> tuple[float, float]:
        """The mean of a weighted sum of the figures, and the half-width of its 95 % interval."""
        mean = weights @ self.sums / self.years
        variance = max(float(weights @ self.products @ weights / self.years - mean**2), 0) / max(self.years - 1, 1)
        return float(mean), float(_Z95 * np.sqrt(variance))

    def indices(self, without: float, with_wind: float) -> dict[str, Any]:
        """Of the system without wind (1, 0), with it (0, 1), or the gain (1, -1). Intervals are under `intervals`."""
        picks = {name: without * np.eye(6)[n] + with_wind * np.eye(6)[n + 3] for n, name in enumerate(NAMES)}
        found = {name: self.estimate(weights) for name, weights in picks.items()}
        if with_wind >= 0 and (spells := found["lolf"][0]):  # a ratio, so by the delta method
            duration = found["lole"][0] / spells
            found["lold"] = duration, self.estimate((picks["lole"] - duration * picks["lolf"]) / spells)[1]
        intervals = {name: [mean - half, mean + half] for name, (mean, half) in found.items()}
        return (
            ({"lold": None} if with_wind >= 0 else {})
            | {name: mean for name, (mean, _) in found.items()}
            | {"intervals": intervals}
        )


@dataclass
class Simulation:
    """`curve` holds the years, LOLE and its half-width at ever wider steps."""

    tally: Tally
    curve: list[tuple[int, float, float]]
    is_precise: bool


def simulate(system: System, years: int, precision: float | None, seed: int) -> Simulation:
    """For `years`, or until LOLE's 95 % interval is within the share `precision` of it."""
    if years < 2 or seed < 0 or (precision is not None and not 0 < precision < 1):
        raise SunvaneError("years must be 2 or more, seed 0 or more, and precision a share between 0 and 1, or null.")
    farm, (load, series) = system.farm, system.in_sequence()
    draws = farm.output if farm and farm.output.ndim == 1 else np.zeros(1)
    rates = (1 / farm.mttf, 1 / farm.mttr) if farm and farm.mttf and farm.mttr else (0.0, 0.0)
    inputs = (
        np.array(system.units[["capacity", "mttf", "mttr"]], float, order="C"),
        load,
        series,
        draws,
        farm.turbines if farm else 0,
        rates,
    )
    total, curve, lole = Tally(), [(0, np.nan, np.nan)], np.eye(6)[3]
    # Runs are added in their order, and the test comes after each, so the number of workers changes nothing.
    with closing(parallel_map(partial(_tally, inputs, seed), list(_runs(years)), "Simulating", compiled=True)) as runs:
        for tally in runs:
            total.add(tally)
            mean, half = total.estimate(lole)
            is_precise = precision is not None and total.sums[5] >= _FEWEST_SPELLS and half <= precision * mean
            if is_precise or total.years == years or total.years > 1.05 * curve[-1][0]:
                curve.append((total.years, mean, half))
            if is_precise:
                return Simulation(total, curve[1:], True)
    return Simulation(total, curve[1:], precision is None)


def _runs(years: int) -> Iterator[tuple[int, int]]:
    """Each run's first year and length. The first are short, for the plot of convergence."""
    done = 0
    while done < years:
        length = min(max(done // 4, 50), _RUN_YEARS, years - done)
        yield done, length
        done += length


def _tally(inputs: tuple[Any, ...], seed: int, run: tuple[int, int]) -> Tally:
    arguments: Any = (*inputs, np.random.SeedSequence([seed, run[0]]).generate_state(3, np.uint64), *run)
    yearly = simulate_years(*arguments)
    return Tally(len(yearly), yearly.sum(axis=0), np.einsum("yi,yj->ij", yearly, yearly))
