"""Differential evolution, on SciPy."""

import numpy as np
from scipy.optimize import differential_evolution

from sunvane.optimize._problem import Array, Problem


def search(
    problem: Problem,
    start: Array,
    iterations: int,
    rng: np.random.Generator,
    *,
    strategy: str = "randtobest1bin",
    crossover: float = 0.9,
    scale_min: float = 0.5,
    scale_max: float = 1.0,
) -> None:
    """The scale factor is drawn anew for each generation. The search ends early once all members cost the same."""
    dimensions = start.shape[1]
    differential_evolution(
        lambda columns: problem.costs(columns.T),  # SciPy gives a column for each point.
        bounds=[(0.0, 1.0)] * dimensions,
        strategy=strategy,
        maxiter=iterations,
        init=start,
        mutation=(scale_min, scale_max),
        recombination=crossover,
        rng=rng,
        callback=lambda intermediate_result: problem.end_iteration(),
        vectorized=True,
        updating="deferred",
        polish=False,
        tol=0,
    )
