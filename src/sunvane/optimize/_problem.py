"""What every search method is handed: a box, a batched cost, and the record of the best point so far."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# Stands in for NaN and infinity, which pygad refuses and SciPy would crown. Its square is still finite.
WORST_COST = 1e150


class Problem:
    """Methods search the unit cube, so that none needs to know the bounds or which values are whole."""

    def __init__(
        self,
        objective: Callable[[Array], ArrayLike],
        lower: Array,
        upper: Array,
        integer: bool,
        callback: Callable[[float], object] | None,
    ) -> None:
        self._objective, self._callback = objective, callback
        self._lower, self._upper, self._integer = lower, upper, integer
        margin = 0.5 if integer else 0.0  # gives the end values as wide a share as the others
        self._origin, self._span = lower - margin, upper - lower + 2 * margin
        self.best_x, self.best_cost = lower, np.inf
        self.history: list[float] = []
        self.evaluations = 0

    def to_unit(self, points: Array) -> Array:
        return np.clip((points - self._origin) / np.where(self._span > 0, self._span, 1.0), 0.0, 1.0)

    def costs(self, unit_points: Array) -> Array:
        points = self._origin + unit_points * self._span
        points = np.clip(np.rint(points) if self._integer else points, self._lower, self._upper)
        costs = np.asarray(self._objective(points.copy()), dtype=float)
        if costs.shape != (len(points),):
            raise ValueError(f"The objective must return one cost per row: shape ({len(points)},), not {costs.shape}.")
        costs = np.where(np.isnan(costs), np.inf, costs)
        self.evaluations += len(points)
        best = int(costs.argmin())
        if costs[best] < self.best_cost:
            self.best_x, self.best_cost = points[best], float(costs[best])
        return np.clip(costs, -WORST_COST, WORST_COST)

    def end_iteration(self) -> None:
        self.history.append(self.best_cost)
        if self._callback is not None:
            self._callback(self.best_cost)
