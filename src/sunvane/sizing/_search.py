"""The cheapest design that meets the constraints."""

import heapq
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._parallel import parallel_map
from sunvane._progress import progress_bar
from sunvane.optimize import minimize
from sunvane.sizing._case import Case
from sunvane.sizing._economics import Array, Figures
from sunvane.sizing._grid import Grid, Points, violations
from sunvane.sizing._kernel import BLOCK
from sunvane.sizing._simulation import HOURS_A_YEAR, Simulator

METHODS = ("auto", "exhaustive", "pso", "ga", "de", "gwo", "pso_gwo", "ms_gwo")
QUICK = 230_000  # design-years of the plainest dispatch
_MOST_ENUMERATED = 10**9
_BATCH, _ITERATIONS, _KIND_ITERATIONS = 64 * BLOCK, 60, 20
_LEADERS, _REACH = 4, 10  # designs that refining starts from, and the steps that it looks each way
_MEASURES = {
    "constraints.max_lpsp": ("an LPSP", "lpsp"),
    "constraints.max_capacity_shortage": ("a capacity shortage", "capacity_shortage"),
    "constraints.min_renewable_fraction": ("a renewable fraction", "renewable_fraction"),
}


@dataclass
class Found:
    """`ranking` is as from `Grid.ranking`. It is `proven` if every design was simulated."""

    ranking: pd.DataFrame
    evaluations: int
    designs: int

    @property
    def proven(self) -> bool:
        return self.evaluations == self.designs


def search(
    simulator: Simulator,
    method: str,
    seed: int,
    *,
    enumerate_up_to: float = QUICK,
    refine: bool = True,
    starts: Array | None = None,
) -> Found:
    """`starts` are designs worth trying. With them, `auto` does not search each architecture apart."""
    if method not in METHODS:
        raise SunvaneError(f"Unknown search {method!r}. Choose from {', '.join(METHODS)}.")
    grid = Grid(simulator)
    effort = (1 + simulator.features.chooses * simulator.features.generators) * len(simulator.hours) / HOURS_A_YEAR
    if method == "exhaustive" or (method == "auto" and grid.size * effort <= enumerate_up_to):
        _enumerate(grid)
    elif method == "auto":
        _search_and_refine(grid, seed, starts)
    else:
        last = np.array(grid.shape) - 1
        with progress_bar(f"Searching ({method})", _ITERATIONS) as advance:
            best = _swarm(grid, 0 * last, last, method, _ITERATIONS, seed, lambda _cost: advance(1))
        moves = np.array(list(itertools.product((0, -1, 1), repeat=len(last))))
        while refine and (step := grid.costs(np.clip(best + moves, 0, last)).argmin()):
            best = np.clip(best + moves[step], 0, last)
    return Found(grid.ranking(), grid.evaluations, grid.size)


def judge(case: Case, best: pd.Series) -> None:
    """Stop if the best design is not feasible, and warn if it lies on a bound."""
    if not best["feasible"]:
        nearest = ", ".join(f"{name}={best[name]:g}" for name in case.components)
        keys, measures = missed(case, best)
        raise SunvaneError(
            f"No design found meets {keys}. The nearest, {nearest}, has {measures}. "
            "Widen the components' search, or relax the limit."
        )
    for name, part in case.components.items():
        if part and len(sizes := part.sizes()) > 1 and best[name] in (sizes[0], sizes[-1]) and best[name] > 0:
            warn(f"The best {name}, {best[name]:g}, lies on a bound of its search. Widen it: beyond may be cheaper.")


def missed(case: Case, design: pd.Series) -> tuple[str, str]:
    """The constraints that a design misses, and its figures for them, in words. Both are empty if it misses none."""
    keys = [key for key, miss in violations(case, design).items() if miss > 0]
    limits = [f"{key}={getattr(getattr(case, key.split('.')[0]), key.split('.')[1]):g}" for key in keys]
    figures = design.to_dict() | {"lpsp": design.get("assured_lpsp", design["lpsp"])}
    measures = [
        f"{_MEASURES[key][0]} of {figures[_MEASURES[key][1]]:.4g}" if key in _MEASURES else "a yield outside the cover"
        for key in keys
    ]
    return " and ".join(limits), " and ".join(measures)


def _enumerate(grid: Grid) -> None:
    if grid.size > _MOST_ENUMERATED:
        raise SunvaneError(
            f"The case allows {grid.size:,} designs, too many to enumerate. Use search=auto or wider steps."
        )
    batches = range(0, grid.size, _BATCH)
    for figures in parallel_map(partial(_batch, Grid(grid.simulator)), batches, "Simulating designs", compiled=True):
        grid.keep(figures)


def _batch(grid: Grid, start: int) -> Figures:
    return grid.figures(np.column_stack(np.unravel_index(np.arange(start, min(start + _BATCH, grid.size)), grid.shape)))


def _swarm(
    grid: Grid,
    first: Points,
    last: Points,
    method: str,
    iterations: int,
    seed: int,
    callback: Callable[[float], object] | None = None,
    blocks: int = 1,
) -> Points:
    return minimize(
        grid.costs,
        first,
        last,
        method=method,
        population=blocks * BLOCK,
        iterations=iterations,
        seed=seed,
        initial=last,  # the largest system is the likeliest to be feasible
        integer=True,
        callback=callback,
    ).x.astype(np.int64)


def _search_and_refine(grid: Grid, seed: int, starts: Array | None) -> None:
    """Each architecture has an optimum of its own, and a search of the whole grid tends to settle in one of them."""
    whole = np.zeros(len(grid.shape), dtype=np.int64), np.array(grid.shape) - 1
    boxes = list(_architecture_boxes(grid)) if starts is None else []
    with progress_bar("Searching", len(boxes) + 2) as advance:
        for first, last in boxes:
            _refine(grid, _swarm(grid, first, last, "de", _KIND_ITERATIONS, seed, blocks=2), first, last)
            advance(1)
        _swarm(grid, *whole, "de", _KIND_ITERATIONS, seed, blocks=2)
        if starts is not None:
            grid.costs(np.array([grid.nearest(design) for design in starts]))
        advance(1)
        explored: set[tuple[int, ...]] = set()
        while fresh := [
            key for key in heapq.nsmallest(_LEADERS, grid.known, grid.known.__getitem__) if key not in explored
        ]:
            explored.update(fresh)
            grid.costs(np.vstack([_neighbours(np.array(key), *whole, _REACH, corners=True) for key in fresh]))


def _architecture_boxes(grid: Grid) -> Iterator[tuple[Points, Points]]:
    """With and without each of PV, wind, battery and generators, where the case leaves the choice."""
    groups = [[0], [1], [2], list(range(4, len(grid.shape)))]
    choices = []
    for group in groups:
        is_optional = all(grid.axes[place][0] == 0 for place in group) and any(grid.shape[place] > 1 for place in group)
        choices.append((True, False) if is_optional else (None,))
    for presence in itertools.product(*choices):
        first, last = np.zeros(len(grid.shape), dtype=np.int64), np.array(grid.shape) - 1
        for group, is_present in zip(groups, presence, strict=True):
            if is_present is False:
                last[group] = 0
            elif is_present:
                first[next(place for place in group if grid.shape[place] > 1)] = 1
        yield first, last


def _refine(grid: Grid, best: Points, first: Points, last: Points) -> None:
    while True:
        near = np.vstack([best, _neighbours(best, first, last, 2, corners=False)])
        if not (step := grid.costs(near).argmin()):
            return
        best = near[step]


def _neighbours(point: Points, first: Points, last: Points, reach: int, corners: bool) -> Points:
    """Moves of any two sizes at once, which can follow a constraint's edge; with `corners`, also of all by one step."""
    steps, dimensions = np.arange(-reach, reach + 1), len(point)
    moves = [np.array(list(itertools.product((-1, 0, 1), repeat=dimensions)))] if corners else []
    for pair in itertools.combinations(range(dimensions), 2):
        plane = np.zeros((len(steps) ** 2, dimensions), dtype=np.int64)
        plane[:, pair] = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
        moves.append(plane)
    near = point + np.vstack(moves)
    return near[((near >= first) & (near <= last)).all(axis=1)]
