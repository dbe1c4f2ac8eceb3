"""The pack that the three grey wolf optimisers share."""

import numpy as np

from sunvane.optimize._problem import Array, Problem

N_LEADERS = 3  # the alpha, beta and delta wolves


class Pack:
    """Wolves in a box. Their leaders are the three best distinct places that any has found, best first."""

    def __init__(self, problem: Problem, wolves: Array, low: Array | float = 0.0, high: Array | float = 1.0) -> None:
        self._problem = problem
        self._low = low
        self._high = high
        self.leaders = np.empty((0, wolves.shape[1]))
        self._leader_costs = np.empty(0)
        self.move(wolves)

    @property
    def best_cost(self) -> float:
        return self._leader_costs[0]

    def move(self, places: Array) -> None:
        """Move the wolves, score them, and choose the leaders again."""
        self.wolves = np.clip(places, self._low, self._high)
        candidates = np.vstack([self.leaders, self.wolves])
        costs = np.concatenate([self._leader_costs, self._problem.costs(self.wolves)])
        _, cheapest_first = np.unique(costs, return_index=True)
        best = np.resize(cheapest_first, N_LEADERS)  # With fewer distinct costs, leaders repeat.
        self.leaders = candidates[best]
        self._leader_costs = costs[best]

    def targets(self, progress: float, rng: np.random.Generator) -> Array:
        """Where each leader draws each wolf, shaped (leaders, wolves, dimensions).

        The targets close in on the leaders as `progress` goes from 0 to 1.
        """
        # The method's random weights multiply positions, so positions are measured from the centre of the box.
        centre = (self._low + self._high) / 2
        leaders = self.leaders[:, None] - centre
        wolves = self.wolves - centre
        shape = (N_LEADERS, *wolves.shape)
        distances = np.abs(rng.uniform(0, 2, shape) * leaders - wolves)
        step_shares = 2 * (1 - progress) * rng.uniform(-1, 1, shape)
        return centre + leaders - step_shares * distances

    def hunt(self, iterations: int, rng: np.random.Generator) -> None:
        """In each iteration, move every wolf to the mean of its targets."""
        for iteration in range(iterations):
            targets = self.targets(iteration / iterations, rng)
            self.move(targets.mean(axis=0))
            self._problem.end_iteration()
