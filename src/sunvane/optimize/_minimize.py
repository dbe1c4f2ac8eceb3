"""The one entry to every population search."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sunvane.optimize._de import differential_evolution
from sunvane.optimize._ga import genetic_algorithm
from sunvane.optimize._gwo import grey_wolves, particle_wolves, staged_wolves
from sunvane.optimize._lion import lions
from sunvane.optimize._problem import Array, Problem
from sunvane.optimize._pso import particle_swarm

# A method takes (problem, start, iterations, rng), and its options as keyword-only arguments.
_METHODS: dict[str, Callable[..., None]] = {
    "pso": particle_swarm,
    "ga": genetic_algorithm,
    "de": differential_evolution,
    "gwo": grey_wolves,
    "pso_gwo": particle_wolves,
    "ms_gwo": staged_wolves,
    "lion": lions,
}
_MIN_POPULATION = 5  # SciPy's differential evolution takes no fewer


@dataclass(frozen=True)
class Result:
    """The best point, its cost, the best cost after each iteration, and how many points were scored."""

    x: Array
    cost: float
    history: Array
    evaluations: int


def minimize(
    objective: Callable[[Array], ArrayLike],
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    method: str = "pso",
    population: int = 40,
    iterations: int = 100,
    seed: int | None = 0,
    initial: ArrayLike | None = None,
    integer: bool = False,
    options: Mapping[str, Any] | None = None,
    callback: Callable[[float], object] | None = None,
) -> Result:
    """Find the lowest cost within a box.

    Parameters
    ----------
    objective : maps points, shaped (candidates, dimensions), to one cost each. NaN counts as the worst cost.
    lower, upper : the box's corners, both included.
    method : "pso", "ga", "de", "lion", or the grey wolves "gwo", "pso_gwo" and "ms_gwo".
    initial : points to start from. The rest of the population is drawn evenly from the box.
    integer : hand the objective whole numbers only.
    options : the method's own settings, by name.
    callback : called with the best cost so far after each iteration.
    """
    if method not in _METHODS:
        raise ValueError(f"Unknown search method {method!r}. Choose from {', '.join(_METHODS)}.")
    _check_options(method, options or {})
    if population < _MIN_POPULATION or iterations < 1:
        raise ValueError(
            f"A search needs a population of {_MIN_POPULATION} or more and at least one iteration, "
            f"not population={population} and iterations={iterations}."
        )
    low, high = np.broadcast_arrays(np.atleast_1d(lower).astype(float), np.atleast_1d(upper).astype(float))
    if integer:
        low, high = np.ceil(low), np.floor(high)
    if low.ndim != 1 or not (np.isfinite(low) & np.isfinite(high) & (low <= high)).all():
        raise ValueError(f"The bounds must be finite vectors with a value between them, not {lower!r} and {upper!r}.")

    problem = Problem(objective, low, high, integer, callback)
    rng = np.random.default_rng(seed)
    start = rng.random((population, len(low)))
    if initial is not None:
        given = np.atleast_2d(np.asarray(initial, dtype=float))[:population]
        start[: len(given)] = problem.to_unit(given)
    _METHODS[method](problem, start, iterations, rng, **(options or {}))
    if problem.best_cost == np.inf:
        raise ValueError(f"The objective gave no finite cost at any of {problem.evaluations} points.")
    return Result(problem.best_x, problem.best_cost, np.array(problem.history), problem.evaluations)


def _check_options(method: str, options: Mapping[str, Any]) -> None:
    parameters = inspect.signature(_METHODS[method]).parameters.values()
    defaults = {option.name: option.default for option in parameters if option.kind is option.KEYWORD_ONLY}
    for name, value in options.items():
        if name not in defaults:
            raise ValueError(f"{method} has no option {name!r}. Its options are {', '.join(defaults) or 'none'}.")
        if isinstance(defaults[name], float) and not (isinstance(value, int | float) and 0 <= value < np.inf):
            raise ValueError(f"The {method} option {name} must be a number, 0 or more, not {value!r}.")
