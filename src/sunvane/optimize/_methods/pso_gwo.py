"""Grey wolves that move like the particles of a swarm."""

import numpy as np

from sunvane.optimize._methods._wolves import Pack
from sunvane.optimize._problem import Array, Problem


def search(
    problem: Problem,
    start: Array,
    iterations: int,
    rng: np.random.Generator,
    *,
    inertia: float = 0.5,
    pull: float = 0.5,
) -> None:
    """A wolf keeps the share `inertia` of its velocity, and each leader's target pulls on it."""
    pack = Pack(problem, start)
    velocity = np.zeros_like(start)
    for iteration in range(iterations):
        targets = pack.targets(iteration / iterations, rng)
        attraction = rng.random(targets.shape) * (targets - pack.wolves)
        velocity = inertia * velocity + pull * attraction.sum(axis=0)
        pack.move(pack.wolves + velocity)
        problem.end_iteration()
