"""Multi-stage grey wolf optimisation, as we read Salisu (2020), who does not describe the stages."""

import numpy as np

from sunvane.optimize._methods._wolves import N_LEADERS, Pack
from sunvane.optimize._problem import Array, Problem

_FIRST_MARGIN = 0.5  # as a share of the box


def search(
    problem: Problem,
    start: Array,
    iterations: int,
    rng: np.random.Generator,
    *,
    stages: float = 4.0,
    narrowing: float = 0.5,
) -> None:
    """Each later stage keeps the leaders, and draws the other wolves anew from a box around them.

    The margin of that box is multiplied by `narrowing` at each stage. The search stops when a stage gains nothing.
    """
    n_stages = int(np.clip(stages, 1, iterations))
    pack = Pack(problem, start)
    pack.hunt(iterations // n_stages, rng)

    margin = _FIRST_MARGIN
    for stage in range(1, n_stages):
        cost_before = pack.best_cost
        margin *= narrowing
        pack = _regroup(pack, margin, problem, rng)
        problem.end_iteration()
        stage_iterations = (iterations + stage) // n_stages
        pack.hunt(stage_iterations - 1, rng)  # Regrouping took one of them.
        if pack.best_cost >= cost_before:
            return


def _regroup(pack: Pack, margin: float, problem: Problem, rng: np.random.Generator) -> Pack:
    low = np.clip(pack.leaders.min(axis=0) - margin, 0, 1)
    high = np.clip(pack.leaders.max(axis=0) + margin, 0, 1)
    followers = rng.uniform(low, high, pack.wolves[N_LEADERS:].shape)
    return Pack(problem, np.vstack([pack.leaders, followers]), low, high)
