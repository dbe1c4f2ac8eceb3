"""The search for open ranges, strategies and whole lives: screen many designs, and run the finalists in full."""

from typing import Self

import numpy as np
import pandas as pd

from sunvane._progress import progress_bar
from sunvane.sizing._design import Array, Designs
from sunvane.sizing.search._boxes import Box
from sunvane.sizing.search._evaluations import Evaluations, is_feasible, penalised_costs
from sunvane.sizing.search._finals import Finalist, finalists_of, run_finals
from sunvane.sizing.search._islands import Island, evolve, island_around, judge, may_lead_architecture, settle_islands
from sunvane.sizing.search._ranking import pareto_front
from sunvane.sizing.search._screen import Screen
from sunvane.sizing.search._second_look import look_again_in_full
from sunvane.sizing.search._space import Points
from sunvane.sizing.simulation._figures import Figures, join_figures

_FIRST_GENERATIONS = 6  # before the screen is aimed at the leader
_FEWEST_GENERATIONS = 14  # after that, for an architecture that is only an alternative
_FINE_MARGIN = 0.015  # of the best cost; only such finalists try finer sizes
_MAX_FINE_ISLANDS = 3
_LEAST_GAIN_OF_FINE_SIZES = 0.001  # of the cost; round sizes are easier to buy
_PARETO_DESIGNS = 128
_PARETO_SCALES = np.linspace(0.4, 1.3, 19)


class StagedSearch:
    """Without a whole life there is nothing to screen, and every design is run in full."""

    def __init__(self, evaluations: Evaluations, random: np.random.Generator, screen: Screen | None = None) -> None:
        self.evaluations = evaluations
        self.finalists: list[Finalist] = []  # the cheapest first
        self.screened = 0  # the designs that were estimated
        self._random = random
        self._screen = screen
        if screen is None and evaluations.simulator.is_whole_life:
            self._screen = Screen(evaluations.simulator)
        self._estimates: list[Figures] = []

    def run(self, starts: Designs | None, wants_every_architecture: bool) -> None:
        """`starts` are designs worth trying."""
        space = self.evaluations.space
        start_points = np.empty((0, len(space.axes)), dtype=np.int64)
        if starts is not None:
            start_points = space.nearest_points(starts)
        islands = settle_islands(space, start_points, self._random)
        with progress_bar("Searching", total=3) as advance:
            judge(islands, self._costs)
            evolve(islands, self._costs, self._random, _FIRST_GENERATIONS, most_generations=_FIRST_GENERATIONS)
            self._aim_screen(islands)
            advance(1)
            evolve(islands, self._costs, self._random, _FEWEST_GENERATIONS if wants_every_architecture else 0)
            advance(1)
            islands = [island for island in islands if may_lead_architecture(island, islands)]
            if not wants_every_architecture:
                best_cost = min(island.cost for island in islands)
                islands = [island for island in islands if island.is_rival_to(best_cost)]
            self._finish(islands, start_points)

    def finer(self) -> Self | None:
        """The search of the best few again with finer sizes, if the case leaves a step open and they save enough."""
        space = self.evaluations.space
        fine_space = space.finer()
        best_cost = self.finalists[0].cost
        if fine_space.shape == space.shape or not is_feasible(best_cost):
            return None
        islands = []
        for finalist in self.finalists[:_MAX_FINE_ISLANDS]:
            if finalist.cost <= best_cost + _FINE_MARGIN * abs(best_cost):
                points = np.array([*finalist.box, finalist.point, finalist.screen_optimum])
                lowest, highest, known, hoped = fine_space.nearest_points(space.designs_at(points, as_listed=True))
                islands.append(island_around(Box(lowest, highest), known, hoped, self._random))
        known_points = np.array([island.points[0] for island in islands])

        fine = type(self)(Evaluations(self.evaluations.simulator, fine_space), self._random, self._screen)
        judge(islands, fine._costs)
        evolve(islands, fine._costs, self._random, _FIRST_GENERATIONS)
        fine._finish(islands, known_points)
        self.screened += fine.screened
        gain = best_cost - fine.finalists[0].cost
        return fine if gain > _LEAST_GAIN_OF_FINE_SIZES * abs(best_cost) else None

    def fill_pareto_front(self) -> None:
        """Run in full some designs that trade cost against reliability and CO₂, also far from the limits."""
        space = self.evaluations.space
        finalists = space.designs_at(np.array([finalist.point for finalist in self.finalists]))
        scaled = {name: np.outer(_PARETO_SCALES, sizes).ravel() for name, sizes in finalists.columns().items()}
        if finalists.set_point is not None:
            scaled["set_point"] = np.tile(finalists.set_point, len(_PARETO_SCALES))
        points = np.unique(space.nearest_points(Designs.from_columns(scaled)), axis=0)
        self._costs(points, np.full(len(points), -np.inf))
        if self._screen is None:
            return
        front = pareto_front(space.case, pd.DataFrame(join_figures(self._estimates)))
        if len(front):
            rows = np.unique(np.linspace(0, len(front) - 1, _PARETO_DESIGNS).astype(int))
            self.evaluations.costs(space.nearest_points(Designs.from_columns(front.iloc[rows])))

    def _finish(self, islands: list[Island], starts: Points) -> None:
        self.finalists = finalists_of(self.evaluations, islands, starts)
        run_finals(self.evaluations, self._screen, self.finalists, self._random)
        if self._screen is not None:
            look_again_in_full(self.evaluations, self._screen, self.finalists, self._random)
        self.finalists.sort(key=lambda finalist: finalist.cost)

    def _aim_screen(self, islands: list[Island]) -> None:
        if self._screen is None:
            return
        leader = min(islands, key=lambda island: island.cost)
        aimed = self._screen.aimed_at(self.evaluations.space.designs_at(leader.best[None]))
        if aimed is not self._screen:
            self._screen = aimed
            self._estimates = []
            judge(islands, self._costs)

    def _costs(self, points: Points, ceilings: Array) -> Array:
        if self._screen is None:
            return self.evaluations.costs(points)
        distinct, positions = np.unique(points, axis=0, return_inverse=True)
        highest_ceilings = np.full(len(distinct), -np.inf)
        np.maximum.at(highest_ceilings, positions, ceilings)
        figures = self._screen.estimate(
            self.evaluations.space.designs_at(distinct), highest_ceilings, drops_misses=True
        )
        self.screened += len(distinct)
        self._estimates.append(figures)
        return penalised_costs(self.evaluations.simulator.case, figures)[positions]
