"""Searches that run every design in full: a population first, and then steps to better neighbours."""

import itertools
from collections.abc import Callable

import numpy as np

from sunvane._errors import warn
from sunvane._progress import progress_bar
from sunvane.optimize import minimize
from sunvane.sizing._design import Designs
from sunvane.sizing.search._boxes import Box, architecture_boxes, moves_of_two_sizes
from sunvane.sizing.search._evaluations import Evaluations
from sunvane.sizing.search._space import DesignSpace, Points
from sunvane.sizing.simulation.kernel._rows import BLOCK

MAX_SEARCHED_DESIGNS = 5_000_000  # the cost of each stays in memory

_NAMED_POPULATION = BLOCK
_NAMED_GENERATIONS = 60
_AUTO_POPULATION = 2 * BLOCK
_AUTO_GENERATIONS = 20
_LEADERS = 4  # the best designs, around which the last stage looks
_LEADER_REACH = 10  # steps each way
_ARCHITECTURE_REACH = 2


def search_by_named_method(evaluations: Evaluations, method: str, seed: int, refine: bool) -> None:
    box = _whole(evaluations.space)
    with progress_bar(f"Searching ({method})", _NAMED_GENERATIONS) as advance:
        best = _evolve(evaluations, box, method, _NAMED_POPULATION, _NAMED_GENERATIONS, seed, lambda _cost: advance(1))
    if refine:
        moves = np.array(list(itertools.product((0, -1, 1), repeat=len(best))))
        _descend(evaluations, best, lambda point: np.clip(point + moves, box.lowest, box.highest))


def search_automatically(evaluations: Evaluations, seed: int, starts: Designs | None) -> None:
    """For whole ranges and one strategy. Each architecture is searched apart, unless `starts` has the best of each.

    Each has an optimum of its own, and a search of the whole space tends to settle in one of them.
    """
    space = evaluations.space
    boxes = list(architecture_boxes(space)) if starts is None else []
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


def _whole(space: DesignSpace) -> Box:
    return Box(space.smallest, space.largest)


def _evolve(
    evaluations: Evaluations,
    box: Box,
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


def _search_architecture(evaluations: Evaluations, box: Box, seed: int) -> None:
    best = _evolve(evaluations, box, "de", _AUTO_POPULATION, _AUTO_GENERATIONS, seed)
    moves = moves_of_two_sizes(len(best), np.arange(-_ARCHITECTURE_REACH, _ARCHITECTURE_REACH + 1))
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
    moves = np.vstack([single_steps, moves_of_two_sizes(dimensions, np.arange(-_LEADER_REACH, _LEADER_REACH + 1))])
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
