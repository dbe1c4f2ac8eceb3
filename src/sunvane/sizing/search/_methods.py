"""The cheapest design that meets the constraints, by the method that the user chose."""

import math
from dataclasses import dataclass
from functools import partial

import pandas as pd

from sunvane._checks import check_choice, check_number
from sunvane._errors import SunvaneError, warn
from sunvane._parallel import parallel_map
from sunvane._wording import spelled
from sunvane.sizing._design import Designs
from sunvane.sizing.case._case import Case, components_by_size
from sunvane.sizing.search._evaluations import Evaluations, figures_at
from sunvane.sizing.search._heuristics import search_automatically, search_by_named_method
from sunvane.sizing.search._space import DesignSpace
from sunvane.sizing.simulation._constraints import missed_limits
from sunvane.sizing.simulation._figures import Figures
from sunvane.sizing.simulation._kernel import BLOCK
from sunvane.sizing.simulation._simulator import Simulator
from sunvane.timeseries import HOURS_PER_YEAR

SEARCH_METHODS = ("auto", "exhaustive", "pso", "ga", "de", "gwo", "pso_gwo", "ms_gwo")
DEFAULT_ENUMERATE_UP_TO = 230_000  # design-years of the plainest dispatch
MAX_ENUMERATED_DESIGNS = 10**9
MAX_ENUMERATED_DESIGN_YEARS = 10**10

_DESIGNS_PER_BATCH = 64 * BLOCK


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
    evaluations: int  # the designs that were simulated
    designs: int  # those that the case allows

    @property
    def best(self) -> pd.Series:
        return self.ranking.iloc[0]

    @property
    def is_proven(self) -> bool:
        return self.evaluations == self.designs


def run_search(simulator: Simulator, settings: SearchSettings, starts: Designs | None = None) -> SearchOutcome:
    """`starts` are designs worth trying. With them, "auto" does not search each architecture apart."""
    space = DesignSpace(simulator.case)
    evaluations = Evaluations(simulator, space)
    is_small = space.count * _effort_per_design(simulator) <= settings.enumerate_up_to
    if settings.method == "exhaustive" or (settings.method == "auto" and is_small):
        _enumerate(evaluations)
    elif settings.method == "auto":
        search_automatically(evaluations, settings.seed, starts)
    else:
        search_by_named_method(evaluations, settings.method, settings.seed, settings.refine)
    return SearchOutcome(evaluations.ranking(), evaluations.count, space.count)


def check_winner(case: Case, best: pd.Series) -> None:
    """Stop if the best design is not feasible, and warn if it lies on a bound of its search."""
    miss = missed_limits(case, best)
    if miss is not None:
        nearest = ", ".join(f"{name}={best[name]:g}" for name in components_by_size(case))
        raise SunvaneError(
            f"No design found meets {miss.limits}. The nearest, {nearest}, has {miss.figures}. "
            "Widen the components' search, or relax the limit."
        )
    for message in bound_warnings(case, best):
        warn(message)


def bound_warnings(case: Case, best: pd.Series) -> list[str]:
    """A message for each size that lies on a bound of its search. Nothing lies beyond a size of 0."""
    messages = []
    for name, sizes in DesignSpace(case).axes.items():
        is_on_bound = len(sizes) > 1 and best[name] in (sizes.min(), sizes.max())
        if is_on_bound and best[name] > 0:
            messages.append(
                f"The best {name}, {best[name]:g}, lies on a bound of its search. Widen it: beyond may be cheaper."
            )
    return messages


def _effort_per_design(simulator: Simulator) -> float:
    """In years of the plainest dispatch. Weighing sets of generators takes about as long again for each of them."""
    years = len(simulator.hours) / HOURS_PER_YEAR
    if simulator.features.chooses:
        return (1 + simulator.features.generators) * years
    return years


def _enumerate(evaluations: Evaluations) -> None:
    simulator = evaluations.simulator
    space = evaluations.space
    if space.count > MAX_ENUMERATED_DESIGNS or space.count * simulator.years > MAX_ENUMERATED_DESIGN_YEARS:
        auto = spelled("search=auto", "search='auto'")
        raise SunvaneError(
            f"The case allows {space.count:,} designs over {simulator.years} year(s), too many to enumerate: the "
            f"limits are {MAX_ENUMERATED_DESIGNS:,} designs and {MAX_ENUMERATED_DESIGN_YEARS:,} design-years. "
            f"Use wider steps, or {auto} with the default enumerate_up_to."
        )
    simulate_batch = partial(_simulate_batch, simulator, space)
    batch_starts = range(0, space.count, _DESIGNS_PER_BATCH)
    for figures in parallel_map(simulate_batch, batch_starts, "Simulating designs", compiled=True):
        evaluations.add(figures)


def _simulate_batch(simulator: Simulator, space: DesignSpace, start: int) -> Figures:
    return figures_at(simulator, space, space.points_from(start, _DESIGNS_PER_BATCH))
