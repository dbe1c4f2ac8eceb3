"""The cheapest design that meets the limit on LPSP."""

import itertools
import math
import warnings

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane._progress import progress_bar
from sunvane.optimize import minimize
from sunvane.sizing._case import Case
from sunvane.sizing._kernel import BLOCK, Array
from sunvane.sizing._simulation import evaluate

METHODS = ("auto", "exhaustive", "pso", "ga", "de")
_QUICK_DESIGN_HOURS = 2e9  # `auto` enumerates up to this: some 230,000 designs of one year
_MOST_ENUMERATED = 3_000_000
_BATCH, _ITERATIONS = 64 * BLOCK, 60
_INFEASIBLE = 1e18  # above any real cost, and rising with LPSP so that a search is led toward the limit


def search(case: Case, hours: pd.DataFrame, method: str, seed: int) -> pd.DataFrame:
    """Every design that was simulated: the feasible ones by cost, then the others by LPSP."""
    if method not in METHODS:
        raise SunvaneError(f"Unknown search {method!r}. Choose from {', '.join(METHODS)}.")
    grid = _Grid(case, hours)
    quick = math.prod(grid.shape) * len(hours) <= _QUICK_DESIGN_HOURS
    if method == "exhaustive" or (method == "auto" and quick):
        _enumerate(grid)
    else:
        _swarm(grid, "de" if method == "auto" else method, seed)
    ranking = pd.concat(grid.tables, ignore_index=True)
    ranking = ranking.iloc[np.lexsort((ranking["npc"], grid.cost_of(ranking)))].reset_index(drop=True)
    ranking["feasible"] = ranking["lpsp"] <= case.constraints.max_lpsp
    _judge(case, ranking.iloc[0])
    return ranking


class _Grid:
    """The sizes on offer. A point holds a position among each component's sizes."""

    def __init__(self, case: Case, hours: pd.DataFrame) -> None:
        self.case, self.hours = case, hours
        self.axes = [part.sizes() if part else np.zeros(1) for part in case.components.values()]
        self.shape = tuple(map(len, self.axes))
        self.tables: list[pd.DataFrame] = []
        self._known: dict[tuple[int, ...], float] = {}

    def simulate(self, points: NDArray[np.int_]) -> pd.DataFrame:
        designs = np.column_stack([axis[column] for axis, column in zip(self.axes, points.T, strict=True)])
        self.tables.append(evaluate(self.case, self.hours, designs))
        return self.tables[-1]

    def cost_of(self, table: pd.DataFrame) -> Array:
        feasible = table["lpsp"] <= self.case.constraints.max_lpsp
        return np.where(feasible, table["npc"], _INFEASIBLE * (1 + table["lpsp"]))

    def costs(self, points: Array) -> Array:
        """Simulates only the points that are new."""
        keys = [tuple(point) for point in points.astype(int).tolist()]
        if new := [key for key in dict.fromkeys(keys) if key not in self._known]:
            self._known.update(zip(new, self.cost_of(self.simulate(np.array(new))), strict=True))
        return np.array([self._known[key] for key in keys])


def _enumerate(grid: _Grid) -> None:
    if (total := math.prod(grid.shape)) > _MOST_ENUMERATED:
        raise SunvaneError(f"The case allows {total:,} designs, too many to enumerate. Use search=auto or wider steps.")
    with progress_bar("Simulating designs", total) as advance:
        for start in range(0, total, _BATCH):
            positions = np.unravel_index(np.arange(start, min(start + _BATCH, total)), grid.shape)
            advance(len(grid.simulate(np.column_stack(positions))))


def _swarm(grid: _Grid, method: str, seed: int) -> None:
    """Search, then step to the best neighbour until none is better."""
    last = np.array(grid.shape) - 1
    with progress_bar(f"Searching ({method})", _ITERATIONS) as advance:
        best = minimize(
            grid.costs,
            0,
            last,
            method=method,
            population=BLOCK,
            iterations=_ITERATIONS,
            seed=seed,
            initial=last,  # the largest system is the likeliest to be feasible
            integer=True,
            callback=lambda _cost: advance(1),
        ).x
    moves = np.array(list(itertools.product((0, -1, 1), repeat=len(last))))
    while step := grid.costs(np.clip(best + moves, 0, last)).argmin():
        best = np.clip(best + moves[step], 0, last)


def _judge(case: Case, best: pd.Series) -> None:
    if not best["feasible"]:
        nearest = ", ".join(f"{name}={best[name]:g}" for name in case.components)
        raise SunvaneError(
            f"No design found meets constraints.max_lpsp={case.constraints.max_lpsp:g}. The nearest, {nearest}, has an "
            f"LPSP of {best['lpsp']:.4g}. Widen the components' search, or raise the limit."
        )
    for name, part in case.components.items():
        if part and len(sizes := part.sizes()) > 1 and best[name] in (sizes[0], sizes[-1]) and best[name] > 0:
            message = (
                f"The best {name}, {best[name]:g}, lies on a bound of its search. Widen it: beyond may be cheaper."
            )
            warnings.warn(message, SunvaneWarning, stacklevel=2)
