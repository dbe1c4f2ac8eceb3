"""Grey wolf optimisation (Mirjalili, Mirjalili and Lewis 2014)."""

import numpy as np

from sunvane.optimize._methods._wolves import Pack
from sunvane.optimize._problem import Array, Problem


def search(problem: Problem, start: Array, iterations: int, rng: np.random.Generator) -> None:
    """The wolves close in on the three best places that are known."""
    Pack(problem, start).hunt(iterations, rng)
