"""The search for open ranges, strategies and whole lives: screen many designs, and run the finalists in full."""

import numpy as np
import pandas as pd

from sunvane._progress import progress_bar
from sunvane.sizing._design import Array, Designs
from sunvane.sizing.search._evaluations import Evaluations, penalised_costs
from sunvane.sizing.search._finals import Finalist, run_finals
from sunvane.sizing.search._islands import Costs, Island, evolve, is_feasible, island_around, judge, settle_islands
from sunvane.sizing.search._ranking import pareto_front
from sunvane.sizing.search._screen import Screen
from sunvane.sizing.search._space import Points
from sunvane.sizing.simulation._figures import Figures, join_figures

_FIRST_GENERATIONS = 6  # before the screen is aimed at the leader
_GENERATIONS = 40  # after that, at most
_FEWEST_GENERATIONS = 14  # of those, for an architecture that is only an alternative
_BROKEN_PROMISE = 0.005  # of the cost
_MAX_ISLANDS_IN_FULL = 4
_SCREEN_ERROR = 0.005  # of the cost, between designs of one architecture
_ENTRANTS = 4  # from each island
_FINE_MARGIN = 0.01  # of the best cost; only such finalists try finer sizes
_LEAST_GAIN_OF_FINE_SIZES = 0.002  # of the cost; round sizes are easier to buy
_PARETO_DESIGNS = 128
_PARETO_SCALES = np.linspace(0.4, 1.3, 19)


class StagedSearch:
    """Without a whole life there is nothing to screen, and every design is run in full."""

    def __init__(self, evaluations: Evaluations, seed: int) -> None:
        self.evaluations = evaluations
        self.screen = Screen(evaluations.simulator) if evaluations.simulator.is_whole_life else None
        self.screened = 0  # the designs that were estimated
        self.finalists: list[Finalist] = []
        self._random = np.random.default_rng(seed)
        self._estimates: list[Figures] = []
        self._screen_optima: dict[Finalist, Points] = {}  # the best of each finalist's island, by the screen

    def run(self, starts: Designs | None, wants_every_architecture: bool) -> None:
        """`starts` are designs worth trying."""
        space = self.evaluations.space
        start_points = np.empty((0, len(space.axes)), dtype=np.int64)
        if starts is not None:
            start_points = space.nearest_points(starts)
        islands = settle_islands(space, start_points, self._random)
        with progress_bar("Searching", total=3) as advance:
            judge(islands, self._costs)
            self._evolve(islands, self._costs, _FIRST_GENERATIONS, _FIRST_GENERATIONS)
            self._aim_screen(islands)
            advance(1)
            self._evolve(islands, self._costs, _GENERATIONS, _FEWEST_GENERATIONS if wants_every_architecture else 0)
            advance(1)
            leader = min(islands, key=lambda island: island.cost)
            if not wants_every_architecture:
                islands = [island for island in islands if island.is_rival_to(leader.cost)]
            self.finalists = self._finalists_of(islands, start_points)
            run_finals(self.evaluations, self.screen, self.finalists, self._random)
            if self.screen is not None:
                self._evolve_in_full(self.screen)

    def finer_designs(self) -> Evaluations | None:
        """The best few again with finer sizes, if the case leaves a step open and they save enough."""
        space = self.evaluations.space
        fine_space = space.finer()
        best_cost = min(finalist.cost for finalist in self.finalists)
        if fine_space.shape == space.shape or not is_feasible(best_cost):
            return None
        fine = Evaluations(self.evaluations.simulator, fine_space)
        finalists = []
        for finalist in self.finalists:
            if finalist.cost <= best_cost + _FINE_MARGIN * abs(best_cost):
                corners = np.array([*finalist.box, finalist.point])
                lowest, highest, point = fine_space.nearest_points(space.designs_at(corners, as_listed=True))
                finalists.append(Finalist(type(finalist.box)(lowest, highest), point, finalist.cost))
        fine.costs(np.array([finalist.point for finalist in finalists]))
        run_finals(fine, self.screen, finalists, self._random)
        gain = best_cost - min(finalist.cost for finalist in finalists)
        return fine if gain > _LEAST_GAIN_OF_FINE_SIZES * abs(best_cost) else None

    def fill_pareto_front(self) -> None:
        """Run in full some designs that trade cost against reliability and CO₂, also far from the limits."""
        space = self.evaluations.space
        finalists = space.designs_at(np.array([finalist.point for finalist in self.finalists]))
        scaled = {
            name: np.outer(np.ones_like(_PARETO_SCALES) if name == "set_point" else _PARETO_SCALES, sizes).ravel()
            for name, sizes in finalists.columns().items()
        }
        points = np.unique(space.nearest_points(Designs.from_columns(scaled)), axis=0)
        self._costs(points, np.full(len(points), -np.inf))
        if self.screen is None:
            return
        front = pareto_front(space.case, pd.DataFrame(join_figures(self._estimates)))
        rows = np.unique(np.linspace(0, len(front), _PARETO_DESIGNS, endpoint=False).astype(int))
        if len(front):
            self.evaluations.costs(space.nearest_points(Designs.from_columns(front.iloc[rows])))

    def _evolve(self, islands: list[Island], costs: Costs, generations: int, fewest_generations: int) -> None:
        """An island stops when it has settled or, after the fewest generations, when it can no longer win."""
        evolving = islands
        for generation in range(1, generations + 1):
            best_cost = min(island.cost for island in islands)
            evolving = [island for island in evolving if not island.is_settled]
            if generation > fewest_generations:
                evolving = [island for island in evolving if island.is_rival_to(best_cost)]
            if not evolving:
                return
            evolve(evolving, costs, self._random)

    def _evolve_in_full(self, screen: Screen) -> None:
        """Search again on whole lives, where the screen promised much more than a finalist could keep.

        That happens where a few hours decide, as with an LPSP limit of 0, since the screen may not hold those hours.
        """
        evaluations = self.evaluations
        best_cost = min(finalist.cost for finalist in self.finalists)
        promises = {finalist: evaluations.npc_at(point) for finalist, point in self._screen_optima.items()}
        misled = [
            finalist
            for finalist in sorted(promises, key=promises.__getitem__)
            if promises[finalist] + _BROKEN_PROMISE * abs(promises[finalist]) < best_cost
        ][:_MAX_ISLANDS_IN_FULL]
        if not misled:
            return
        islands = [island_around(one.box, one.point, self._screen_optima[one], self._random) for one in misled]
        screened = screen.estimate(evaluations.space.designs_at(np.array([one.point for one in misled])), -np.inf)
        understatement = min(np.array([evaluations.npc_at(one.point) for one in misled]) - screened["npc"])

        def costs(points: Points, ceilings: Array) -> Array:
            npc = screen.estimate(evaluations.space.designs_at(points), -np.inf)["npc"] + understatement
            may_win = npc - _SCREEN_ERROR * np.abs(npc) <= ceilings
            full_costs = np.full(len(points), np.inf)
            full_costs[may_win] = evaluations.costs(points[may_win])
            return full_costs

        judge(islands, costs)
        self._evolve(islands, costs, _GENERATIONS, _FIRST_GENERATIONS)
        for finalist, island in zip(misled, islands, strict=True):
            finalist.point = island.best
            finalist.cost = island.cost
            finalist.is_settled = False
        run_finals(evaluations, screen, self.finalists, self._random)

    def _aim_screen(self, islands: list[Island]) -> None:
        if self.screen is None:
            return
        leader = min(islands, key=lambda island: island.cost)
        aimed = self.screen.aimed_at(self.evaluations.space.designs_at(leader.best[None]))
        if aimed is not self.screen:
            self.screen = aimed
            self._estimates = []
            judge(islands, self._costs)

    def _costs(self, points: Points, ceilings: Array) -> Array:
        if self.screen is None:
            return self.evaluations.costs(points)
        distinct, positions = np.unique(points, axis=0, return_inverse=True)
        highest_ceilings = np.full(len(distinct), -np.inf)
        np.maximum.at(highest_ceilings, positions, ceilings)
        figures = self.screen.estimate(self.evaluations.space.designs_at(distinct), highest_ceilings)
        self.screened += len(distinct)
        self._estimates.append(figures)
        return penalised_costs(self.evaluations.simulator.case, figures)[positions]

    def _finalists_of(self, islands: list[Island], starts: Points) -> list[Finalist]:
        """The best few of each island are run in full. An island that is far from the limits has no finalist."""
        entrants = []
        for island in islands:
            best_first = island.points[np.argsort(island.costs, kind="stable")]
            _, first_places = np.unique(best_first, axis=0, return_index=True)
            entrants.append(np.vstack([best_first[np.sort(first_places)[:_ENTRANTS]], island.box.keep_inside(starts)]))
        self.evaluations.costs(np.vstack(entrants))
        best_estimate = min(island.cost for island in islands)
        finalists = []
        self._screen_optima = {}
        for island, points in zip(islands, entrants, strict=True):
            costs = self.evaluations.costs(points)
            if is_feasible(min(island.cost, costs.min())) or island.cost == best_estimate:
                finalists.append(Finalist(island.box, points[costs.argmin()], costs.min()))
                self._screen_optima[finalists[-1]] = island.best
        return finalists
