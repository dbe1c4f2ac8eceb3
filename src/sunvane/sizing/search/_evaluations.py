"""What a search has learnt of the designs that it simulated."""

import heapq

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array
from sunvane.sizing.search._ranking import RANKING_LENGTH, architectures, best_of_each_pair, pareto_front, rank
from sunvane.sizing.search._space import DesignSpace, Points
from sunvane.sizing.simulation._constraints import violation
from sunvane.sizing.simulation._figures import Figures, join_figures
from sunvane.sizing.simulation._simulator import Simulator

_INFEASIBLE_COST = 1e18  # above any real cost
_ROWS_BETWEEN_THINNINGS = 200_000


def figures_at(simulator: Simulator, space: DesignSpace, points: Points) -> Figures:
    """The figures of the designs at these points, with their `violation` of the limits."""
    figures = simulator.evaluate(space.designs_at(points))
    figures["violation"] = violation(simulator.case, figures)
    return figures


class Evaluations:
    """No design is simulated twice. A long search keeps only the rows that a result can show."""

    def __init__(self, simulator: Simulator, space: DesignSpace) -> None:
        self.simulator = simulator
        self.space = space
        self.count = 0
        self._costs: dict[tuple[int, ...], float] = {}
        self._batches: list[Figures] = []
        self._rows_since_thinning = 0

    def costs(self, points: Points | Array) -> Array:
        """What a search minimises: the NPC of each point, or a far higher cost where a limit is missed."""
        keys = [tuple(point) for point in points.astype(int).tolist()]
        new_keys = [key for key in dict.fromkeys(keys) if key not in self._costs]
        if new_keys:
            figures = figures_at(self.simulator, self.space, np.array(new_keys))
            self.add(figures)
            # The penalty rises with the violation, so that it leads a search toward the limits.
            penalties = _INFEASIBLE_COST * (1 + figures["violation"])
            new_costs = np.where(figures["violation"] > 0, penalties, figures["npc"])
            self._costs.update(zip(new_keys, new_costs.tolist(), strict=True))
        return np.array([self._costs[key] for key in keys])

    def cheapest_points(self, count: int) -> list[tuple[int, ...]]:
        """Of those that `costs` was asked about."""
        return heapq.nsmallest(count, self._costs, key=self._costs.__getitem__)

    def add(self, figures: Figures) -> None:
        """Take in designs that are all new."""
        self._batches.append(figures)
        self.count += len(figures["npc"])
        self._rows_since_thinning += len(figures["npc"])
        if self._rows_since_thinning > _ROWS_BETWEEN_THINNINGS:
            self._thin_out()

    def ranking(self) -> pd.DataFrame:
        return rank(self.simulator.case, join_figures(self._batches))

    def _thin_out(self) -> None:
        case = self.simulator.case
        ranking = self.ranking()
        kept = ranking.index[:RANKING_LENGTH]
        if case.worst_month:
            kept = kept.union(best_of_each_pair(ranking).index)
        else:
            kept = kept.union(architectures(ranking).index).union(pareto_front(case, ranking).index)
        self._batches = [{name: ranking[name].to_numpy()[kept] for name in self._batches[0]}]
        self._rows_since_thinning = 0
