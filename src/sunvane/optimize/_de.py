"""Differential evolution, on SciPy."""

import numpy as np
import scipy

from sunvane.optimize._problem import Array, Problem


def differential_evolution(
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
    """DE with a scale factor drawn anew each generation. It ends early once all members cost the same."""
    scipy.optimize.differential_evolution(
        lambda columns: problem.costs(columns.T),
        bounds=[(0.0, 1.0)] * start.shape[1],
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
