"""What every search method is given: a box, a batched cost, and the record of the best point so far."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# This stands in for NaN and infinity, which pygad refuses and SciPy would take as the best. Its square is finite.
WORST_COST = 1e150


class Problem:
    """Methods search the unit cube, so that none needs to know the bounds, or which values are whole."""

    def __init__(
        self,
        objective: Callable[[Array], ArrayLike],
        lower: Array,
        upper: Array,
        integer: bool,
        callback: Callable[[float], object] | None,
    ) -> None:
        self._objective = objective
        self._callback = callback
        self._lower = lower
        self._upper = upper
        self._integer = integer
        # With half a step of margin, the first and last whole number get as wide a share as the others.
        margin = 0.5 if integer else 0.0
        self._origin = lower - margin
        self._span = upper - lower + 2 * margin

        self.best_x = lower
        self.best_cost = np.inf
        self.history: list[float] = []
        self.evaluations = 0

    def to_unit(self, points: Array) -> Array:
        """Points in the user's units, moved into the unit cube."""
        span = np.where(self._span > 0, self._span, 1.0)
        return np.clip((points - self._origin) / span, 0.0, 1.0)

    def costs(self, unit_points: Array) -> Array:
        """Score points of the unit cube, and remember the best. Every cost that is returned is finite."""
        points = self._from_unit(unit_points)
        costs = np.asarray(self._objective(points.copy()), dtype=float)
        if costs.shape != (len(points),):
            raise ValueError(f"The objective must return one cost per row: shape ({len(points)},), not {costs.shape}.")
        costs = np.where(np.isnan(costs), np.inf, costs)
        self.evaluations += len(points)

        best = int(costs.argmin())
        if costs[best] < self.best_cost:
            self.best_x = points[best]
            self.best_cost = float(costs[best])
        return np.clip(costs, -WORST_COST, WORST_COST)

    def end_iteration(self) -> None:
        """Add the lowest cost so far to the history, and tell the caller."""
        self.history.append(self.best_cost)
        if self._callback is not None:
            self._callback(self.best_cost)

    def _from_unit(self, unit_points: Array) -> Array:
        points = self._origin + unit_points * self._span
        if self._integer:
            points = np.rint(points)
        return np.clip(points, self._lower, self._upper)
