"""The sums that a simulation keeps, and the estimates that follow from them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from sunvane.adequacy._kernel import CASE_COUNT, EVENTS, FIGURE_COUNT, LOST_HOURS, LOST_MWH, WITH_WIND, WITHOUT_WIND
from sunvane.adequacy._system import Array

_Z_95 = 1.96
_FIGURE_OF_INDEX = {"lole": LOST_HOURS, "loee": LOST_MWH, "lolf": EVENTS}
_SLOT_COUNT = CASE_COUNT * FIGURE_COUNT


class Estimate(NamedTuple):
    """A yearly mean, and the half-width of its 95 % interval."""

    mean: float
    half_width: float


@dataclass
class Tally:
    """Sums over the years of the yearly figures, and of their products. Its size does not depend on the years."""

    years: int = 0
    sums: Array = field(default_factory=lambda: np.zeros(_SLOT_COUNT))
    products: Array = field(default_factory=lambda: np.zeros((_SLOT_COUNT, _SLOT_COUNT)))

    @classmethod
    def of_years(cls, yearly: Array) -> Self:
        """`yearly` is what the kernel returns."""
        slots = yearly.reshape(len(yearly), _SLOT_COUNT)
        return cls(len(slots), slots.sum(axis=0), np.einsum("yi,yj->ij", slots, slots))

    def add(self, other: "Tally") -> None:
        self.years += other.years
        self.sums += other.sums
        self.products += other.products

    @property
    def events(self) -> float:
        """How many shortfalls there were in all years, with the wind."""
        return float(_selector(WITH_WIND, EVENTS) @ self.sums)

    @property
    def lole(self) -> Estimate:
        """In hours a year, with the wind."""
        return self._estimate(_selector(WITH_WIND, LOST_HOURS))

    def indices_with_wind(self) -> dict[str, Any]:
        """LOLE, LOEE, LOLF and LOLD, with their `intervals`."""
        return self._indices(WITH_WIND)

    def indices_without_wind(self) -> dict[str, Any]:
        """The same, for the units alone."""
        return self._indices(WITHOUT_WIND)

    def gain_from_wind(self) -> dict[str, Any]:
        """How far the wind lowers LOLE, LOEE and LOLF, with their `intervals`."""
        estimates = {}
        for name, figure in _FIGURE_OF_INDEX.items():
            estimates[name] = self._estimate(_selector(WITHOUT_WIND, figure) - _selector(WITH_WIND, figure))
        return _with_intervals(estimates)

    def _indices(self, case: int) -> dict[str, Any]:
        estimates = {name: self._estimate(_selector(case, figure)) for name, figure in _FIGURE_OF_INDEX.items()}
        events_per_year = estimates["lolf"].mean
        if events_per_year == 0:
            return _with_intervals(estimates) | {"lold": None}
        # LOLD is a ratio of two means, so its interval comes from the delta method.
        duration_h = estimates["lole"].mean / events_per_year
        linearised = (_selector(case, LOST_HOURS) - duration_h * _selector(case, EVENTS)) / events_per_year
        estimates["lold"] = Estimate(duration_h, self._estimate(linearised).half_width)
        return _with_intervals(estimates)

    def _estimate(self, weights: Array) -> Estimate:
        """Of a weighted sum of the yearly figures."""
        mean = float(weights @ self.sums / self.years)
        mean_square = float(weights @ self.products @ weights / self.years)
        variance_of_mean = max(mean_square - mean**2, 0) / max(self.years - 1, 1)
        return Estimate(mean, float(_Z_95 * np.sqrt(variance_of_mean)))


def _selector(case: int, figure: int) -> Array:
    """The weights that pick one of the yearly figures."""
    weights = np.zeros((CASE_COUNT, FIGURE_COUNT))
    weights[case, figure] = 1
    return weights.ravel()


def _with_intervals(estimates: dict[str, Estimate]) -> dict[str, Any]:
    means = {name: estimate.mean for name, estimate in estimates.items()}
    intervals = {name: [mean - half_width, mean + half_width] for name, (mean, half_width) in estimates.items()}
    return {**means, "intervals": intervals}
