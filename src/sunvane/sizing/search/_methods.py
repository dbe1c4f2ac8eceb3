"""The cheapest design that meets the constraints, by the method that the user chose."""

import itertools
import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial

import numpy as np
import pandas as pd

from sunvane._checks import check_choice, check_number
from sunvane._errors import SunvaneError, warn
from sunvane._parallel import parallel_map
from sunvane._wording import spelled
from sunvane.sizing._design import Designs
from sunvane.sizing.case._case import Case, can_charge_in_cycles, components_by_size, searches_strategy
from sunvane.sizing.case._settings import LOAD_FOLLOWING
from sunvane.sizing.search._evaluations import Evaluations, figures_at
from sunvane.sizing.search._heuristics import search_automatically, search_by_named_method
from sunvane.sizing.search._ranking import architectures
from sunvane.sizing.search._space import DesignSpace
from sunvane.sizing.search._staged import StagedSearch
from sunvane.sizing.simulation._constraints import missed_limits
from sunvane.sizing.simulation._figures import Figures
from sunvane.sizing.simulation._life import grows_as_in_format_2
from sunvane.sizing.simulation._parameters import features_of
from sunvane.sizing.simulation._simulator import Simulator
from sunvane.sizing.simulation.kernel._rows import BLOCK
from sunvane.timeseries import HOURS_PER_YEAR

SEARCH_METHODS = ("auto", "exhaustive", "pso", "ga", "de", "gwo", "pso_gwo", "ms_gwo")
DEFAULT_ENUMERATE_UP_TO = 230_000  # design-years of the plainest dispatch
MAX_ENUMERATED_DESIGNS = 10**9
MAX_ENUMERATED_DESIGN_YEARS = 10**10

_DESIGNS_PER_BATCH = 64 * BLOCK
_MAX_WIDENINGS = 5
_EXHAUSTIVE_REACH = 2
_NEAR_END = 0.9  # of an open range; the cost is too uneven for the best size to lie exactly on its bound
_RIVAL_MARGIN = 0.1  # of the best NPC; an architecture that near may win in a wider range


class Aim(Enum):
    """What a search is for. It does no more work than that needs."""

    ALTERNATIVES = auto()  # the winner, the best of each architecture and the Pareto front
    WINNER = auto()
    ROUND_WINNER = auto()  # without the last step to finer sizes
    WINNER_NEAR_STARTS = auto()  # the starts are the best of each architecture in a case that differs a little


@dataclass(frozen=True)
class SearchSettings:
    """The arguments of `size` that say how to search."""

    method: str = "auto"
    enumerate_up_to: float = DEFAULT_ENUMERATE_UP_TO
    refine: bool = True
    seed: int = 0

    def __post_init__(self) -> None:
        check_choice("search", self.method, SEARCH_METHODS)
        if self.enumerate_up_to != math.inf:
            check_number("enumerate_up_to", self.enumerate_up_to)
        if self.refine not in (True, False):
            raise SunvaneError(f"refine must be True or False, not {self.refine!r}.")


@dataclass(frozen=True, eq=False)
class SearchOutcome:
    """`ranking` has the feasible designs by cost and then the others, with the columns `violation` and `feasible`."""

    ranking: pd.DataFrame
    evaluations: int  # the designs that were run in full
    screened: int  # those that were estimated from a few years
    space: DesignSpace  # as wide as it became

    @property
    def best(self) -> pd.Series:
        return self.ranking.iloc[0]

    @property
    def is_proven(self) -> bool:
        return self.evaluations == self.space.count


def run_search(
    simulator: Simulator, settings: SearchSettings, starts: Designs | None = None, aim: Aim = Aim.WINNER
) -> SearchOutcome:
    """`starts` are designs worth trying. An open range widens until the best designs lie inside it."""
    evaluations = Evaluations(simulator, DesignSpace.of(simulator.case, simulator.hours))
    staged = StagedSearch(evaluations, settings.seed)
    for widenings_left in range(_MAX_WIDENINGS, -1, -1):
        evaluations = _search_once(evaluations, staged, settings, starts, aim)
        ranking = evaluations.ranking()
        too_narrow = _narrow_ranges(evaluations.space, ranking)
        if not too_narrow or not widenings_left:
            break
        evaluations.space = evaluations.space.widened(too_narrow)
        starts = Designs.from_columns(_leaders(simulator.case, ranking))

    count = evaluations.count
    if evaluations is staged.evaluations and staged.finalists:
        fine = None if aim is Aim.ROUND_WINNER else staged.finer_designs()
        if aim is Aim.ALTERNATIVES:
            staged.fill_pareto_front()
        others = [] if fine is None else [fine]
        ranking = evaluations.ranking(*others)
        count = evaluations.count + sum(other.count for other in others)
    return SearchOutcome(ranking, count, staged.screened, evaluations.space)


def check_winner(outcome: SearchOutcome) -> None:
    """Stop if the best design is not feasible, and warn if it lies on a bound of its search."""
    case = outcome.space.case
    best = outcome.best
    miss = missed_limits(case, best)
    if miss is not None:
        nearest = ", ".join(f"{name}={best[name]:g}" for name in components_by_size(case))
        raise SunvaneError(
            f"No design found meets {miss.limits}. The nearest, {nearest}, has {miss.figures}. "
            f"{_remedy_for_miss(outcome.space)}, or relax the limit."
        )
    for message in bound_warnings(outcome):
        warn(message)


def bound_warnings(outcome: SearchOutcome) -> list[str]:
    """A message for each size that lies on a bound of its search. Nothing lies beyond a size of 0."""
    space = outcome.space
    messages = []
    for name in components_by_size(space.case):
        sizes = space.axes[name]
        size = outcome.best[name]
        if len(sizes) == 1 or size == 0:
            continue
        if name in space.open_ends and size >= _NEAR_END * sizes.max():
            messages.append(
                f"The best {name}, {size:g}, grew with every widening of its search, so more of it seems always to "
                "pay. Check its prices, and give it a search.max."
            )
        elif size in (sizes.min(), sizes.max()):
            messages.append(
                f"The best {name}, {size:g}, lies on a bound of its search. Widen it: beyond may be cheaper."
            )
    return messages


def _remedy_for_miss(space: DesignSpace) -> str:
    components = components_by_size(space.case)
    if all(name in space.open_ends for name, component in components.items() if component):
        return "No larger size helps. Add another kind of source or a battery"
    return "Widen the components' search"


def _search_once(
    evaluations: Evaluations, staged: StagedSearch, settings: SearchSettings, starts: Designs | None, aim: Aim
) -> Evaluations:
    """Search the space as it stands. Enumerating begins afresh, as it keeps no note of its points."""
    simulator = evaluations.simulator
    space = evaluations.space
    is_small = space.count * _effort_per_design(simulator) <= settings.enumerate_up_to
    needs_stages = _needs_stages(simulator, space)
    can_enumerate = not (space.open_steps and space.finer().shape != space.shape)
    if settings.method == "exhaustive" and not (can_enumerate or is_small):
        return _enumerate_near_best(staged, starts)
    if settings.method == "exhaustive" or (settings.method == "auto" and is_small and can_enumerate):
        return _enumerate(simulator, space)
    if settings.method != "auto":
        search_by_named_method(evaluations, settings.method, settings.seed, settings.refine)
    elif needs_stages:
        staged.run(starts, wants_every_architecture=aim is not Aim.WINNER_NEAR_STARTS)
    else:
        search_automatically(evaluations, settings.seed, starts if aim is Aim.WINNER_NEAR_STARTS else None)
    if starts is not None and aim is Aim.ALTERNATIVES:
        evaluations.costs(space.nearest_points(starts))
    return evaluations


def _needs_stages(simulator: Simulator, space: DesignSpace) -> bool:
    has_new_life = simulator.is_whole_life and not grows_as_in_format_2(simulator.case)
    return space.is_open or searches_strategy(simulator.case) or has_new_life


def _leaders(case: Case, ranking: pd.DataFrame) -> pd.DataFrame:
    """The best design of each architecture that might win, or else the one that is nearest to the limits."""
    best_of_each = architectures(case, ranking)
    if best_of_each.empty:
        return ranking.head(1)
    best_npc = best_of_each["npc"].iloc[0]
    return best_of_each[best_of_each["npc"] <= best_npc + _RIVAL_MARGIN * abs(best_npc)]


def _narrow_ranges(space: DesignSpace, ranking: pd.DataFrame) -> list[str]:
    leaders = _leaders(space.case, ranking)
    return [name for name in space.open_ends if leaders[name].max() >= _NEAR_END * space.axes[name].max() > 0]


def _effort_per_design(simulator: Simulator) -> float:
    """In years of the plainest dispatch. Weighing sets of generators takes about as long again for each of them."""
    case = simulator.case
    years = len(simulator.hours) / HOURS_PER_YEAR * simulator.lives * simulator.years / simulator.weather_years
    may_cycle = case.dispatch.strategy != LOAD_FOLLOWING and can_charge_in_cycles(case)
    features = features_of(case, may_cycle)
    if features.chooses:
        return (1 + features.generators) * years
    return years


def _enumerate_near_best(staged: StagedSearch, starts: Designs | None) -> Evaluations:
    """An open step allows too many designs to try all. So "auto" goes first, and its winner's neighbours follow."""
    warn(
        "The case leaves the step of a search open, so exhaustive tries every design only within "
        f"{_EXHAUSTIVE_REACH} steps of the best that auto finds. Give each component's search a step to try them all."
    )
    staged.run(starts, wants_every_architecture=True)
    best = min(staged.finalists, key=lambda finalist: finalist.cost)
    moves = np.array(list(itertools.product(range(-_EXHAUSTIVE_REACH, _EXHAUSTIVE_REACH + 1), repeat=len(best.point))))
    staged.evaluations.costs(best.box.keep_inside(best.point + moves))
    return staged.evaluations


def _enumerate(simulator: Simulator, space: DesignSpace) -> Evaluations:
    years = simulator.lives * simulator.years
    if space.count > MAX_ENUMERATED_DESIGNS or space.count * years > MAX_ENUMERATED_DESIGN_YEARS:
        auto = spelled("search=auto", "search='auto'")
        raise SunvaneError(
            f"The case allows {space.count:,} designs over {years} year(s), too many to enumerate: the "
            f"limits are {MAX_ENUMERATED_DESIGNS:,} designs and {MAX_ENUMERATED_DESIGN_YEARS:,} design-years. "
            f"Use wider steps, or {auto} with the default enumerate_up_to."
        )
    evaluations = Evaluations(simulator, space)
    simulate_batch = partial(_simulate_batch, simulator, space)
    batch_starts = range(0, space.count, _DESIGNS_PER_BATCH)
    for figures in parallel_map(simulate_batch, batch_starts, "Simulating designs", compiled=True):
        evaluations.add(figures)
    return evaluations


def _simulate_batch(simulator: Simulator, space: DesignSpace, start: int) -> Figures:
    return figures_at(simulator, space, space.points_from(start, _DESIGNS_PER_BATCH))
