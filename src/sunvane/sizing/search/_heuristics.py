"""Searches for spaces that are too large to enumerate: a population first, and then steps to better neighbours."""

import itertools
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from sunvane._errors import warn
from sunvane._progress import progress_bar
from sunvane.optimize import minimize
from sunvane.sizing._design import Designs
from sunvane.sizing.search._evaluations import Evaluations
from sunvane.sizing.search._ranking import ARCHITECTURE_PARTS
from sunvane.sizing.search._space import DesignSpace, Points
from sunvane.sizing.simulation._kernel import BLOCK

MAX_SEARCHED_DESIGNS = 5_000_000  # the cost of each stays in memory

_NAMED_POPULATION = BLOCK
_NAMED_GENERATIONS = 60
_AUTO_POPULATION = 2 * BLOCK
_AUTO_GENERATIONS = 20
_LEADERS = 4  # the best designs, around which the last stage looks
_LEADER_REACH = 10  # steps each way
_ARCHITECTURE_REACH = 2


class _Box(NamedTuple):
    """A part of the space, between two points that both belong to it."""

    lowest: Points
    highest: Points

    def keep_inside(self, points: Points) -> Points:
        return points[((points >= self.lowest) & (points <= self.highest)).all(axis=1)]


def search_by_named_method(evaluations: Evaluations, method: str, seed: int, refine: bool) -> None:
    box = _whole(evaluations.space)
    with progress_bar(f"Searching ({method})", _NAMED_GENERATIONS) as advance:
        best = _evolve(evaluations, box, method, _NAMED_POPULATION, _NAMED_GENERATIONS, seed, lambda _cost: advance(1))
    if refine:
        moves = np.array(list(itertools.product((0, -1, 1), repeat=len(best))))
        _descend(evaluations, best, lambda point: np.clip(point + moves, box.lowest, box.highest))


def search_automatically(evaluations: Evaluations, seed: int, starts: Designs | None) -> None:
    """Each architecture is searched apart, unless `starts` already offers good designs of each.

    Each has an optimum of its own, and a search of the whole space tends to settle in one of them.
    """
    space = evaluations.space
    boxes = list(_architecture_boxes(space)) if starts is None else []
    stages_after_boxes = 2
    with progress_bar("Searching", len(boxes) + stages_after_boxes) as advance:
        for box in boxes:
            _search_architecture(evaluations, box, seed)
            advance(1)
        _evolve(evaluations, _whole(space), "de", _AUTO_POPULATION, _AUTO_GENERATIONS, seed)
        if starts is not None:
            evaluations.costs(space.nearest_points(starts))
        advance(1)
        _explore_around_leaders(evaluations)


def _whole(space: DesignSpace) -> _Box:
    return _Box(space.smallest, space.largest)


def _evolve(
    evaluations: Evaluations,
    box: _Box,
    method: str,
    population: int,
    generations: int,
    seed: int,
    callback: Callable[[float], object] | None = None,
) -> Points:
    """The best point that a population finds in the box."""
    result = minimize(
        evaluations.costs,
        box.lowest,
        box.highest,
        method=method,
        population=population,
        iterations=generations,
        seed=seed,
        initial=box.highest,  # the largest system is the likeliest to be feasible
        integer=True,
        callback=callback,
    )
    return result.x.astype(np.int64)


def _search_architecture(evaluations: Evaluations, box: _Box, seed: int) -> None:
    best = _evolve(evaluations, box, "de", _AUTO_POPULATION, _AUTO_GENERATIONS, seed)
    moves = _moves_of_two_sizes(len(best), _ARCHITECTURE_REACH)
    _descend(evaluations, best, lambda point: box.keep_inside(point + moves))


def _descend(evaluations: Evaluations, point: Points, neighbours_of: Callable[[Points], Points]) -> None:
    """Step to the cheapest neighbour, until none is cheaper."""
    while _may_go_on(evaluations):
        candidates = np.vstack([point, neighbours_of(point)])
        cheapest = candidates[evaluations.costs(candidates).argmin()]
        if np.array_equal(cheapest, point):
            return
        point = cheapest


def _explore_around_leaders(evaluations: Evaluations) -> None:
    """Try all the neighbours of the best few designs, until the same few stay the best."""
    box = _whole(evaluations.space)
    dimensions = len(box.lowest)
    single_steps = np.array(list(itertools.product((-1, 0, 1), repeat=dimensions)))
    moves = np.vstack([single_steps, _moves_of_two_sizes(dimensions, _LEADER_REACH)])
    explored: set[tuple[int, ...]] = set()
    while _may_go_on(evaluations):
        new_leaders = [point for point in evaluations.cheapest_points(_LEADERS) if point not in explored]
        if not new_leaders:
            return
        explored.update(new_leaders)
        evaluations.costs(np.vstack([box.keep_inside(np.array(leader) + moves) for leader in new_leaders]))


def _may_go_on(evaluations: Evaluations) -> bool:
    if evaluations.count < MAX_SEARCHED_DESIGNS:
        return True
    warn(f"Refining stopped at {MAX_SEARCHED_DESIGNS:,} designs, so a cheaper one may be near. Use wider steps.")
    return False


def _moves_of_two_sizes(dimensions: int, reach: int) -> Points:
    """Every move of any two sizes at once by up to `reach` steps. Such moves can follow the edge of a constraint."""
    steps = np.arange(-reach, reach + 1)
    step_pairs = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    planes = []
    for pair in itertools.combinations(range(dimensions), 2):
        plane = np.zeros((len(step_pairs), dimensions), dtype=np.int64)
        plane[:, pair] = step_pairs
        planes.append(plane)
    return np.vstack(planes)


def _architecture_boxes(space: DesignSpace) -> Iterator[_Box]:
    """With and without each of PV, wind, battery and generators, where the case leaves the choice."""
    optional_parts = []  # each as the dimensions that can grow from 0
    for size_names in ARCHITECTURE_PARTS.values():
        names = [name for name in size_names if name in space.axes]
        can_be_absent = all(space.axes[name].min() == 0 for name in names)
        dimensions = [space.dimension_of(name) for name in names if len(space.axes[name]) > 1]
        if can_be_absent and dimensions:
            optional_parts.append(dimensions)
    for presences in itertools.product((True, False), repeat=len(optional_parts)):
        box = _Box(space.smallest.copy(), space.largest.copy())
        for dimensions, is_present in zip(optional_parts, presences, strict=True):
            if is_present:
                box.lowest[dimensions[0]] = 1
            else:
                box.highest[dimensions] = 0
        yield box
