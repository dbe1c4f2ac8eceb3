"""Grey wolf optimisation (Mirjalili, Mirjalili and Lewis 2014), and two variants of it."""

import numpy as np

from sunvane.optimize._problem import Array, Problem


class _Pack:
    """Wolves in a box, and the three best distinct places that any has found."""

    def __init__(self, problem: Problem, wolves: Array, low: Array | float = 0.0, high: Array | float = 1.0) -> None:
        self.problem, self.low, self.high = problem, low, high
        self.leaders, self.costs = np.empty((0, wolves.shape[1])), np.empty(0)
        self.move(wolves)

    def move(self, wolves: Array) -> None:
        self.wolves = np.clip(wolves, self.low, self.high)
        places, costs = np.vstack([self.leaders, self.wolves]), np.r_[self.costs, self.problem.costs(self.wolves)]
        best = np.resize(np.unique(costs, return_index=True)[1], 3)
        self.leaders, self.costs = places[best], costs[best]

    def targets(self, progress: float, rng: np.random.Generator) -> Array:
        """Where each leader draws each wolf, shaped (3, wolves, dimensions). They close in as `progress` goes to 1."""
        # The method's random weights multiply positions, so those are taken from the box's centre.
        centre = (self.low + self.high) / 2
        leaders, shape = self.leaders[:, None] - centre, (3, *self.wolves.shape)
        distance = np.abs(rng.uniform(0, 2, shape) * leaders - (self.wolves - centre))
        return centre + leaders - 2 * (1 - progress) * rng.uniform(-1, 1, shape) * distance

    def hunt(self, iterations: int, rng: np.random.Generator) -> None:
        for iteration in range(iterations):
            self.move(self.targets(iteration / iterations, rng).mean(axis=0))
            self.problem.end_iteration()


def grey_wolves(problem: Problem, start: Array, iterations: int, rng: np.random.Generator) -> None:
    _Pack(problem, start).hunt(iterations, rng)


def particle_wolves(
    problem: Problem,
    start: Array,
    iterations: int,
    rng: np.random.Generator,
    *,
    inertia: float = 0.5,
    pull: float = 0.5,
) -> None:
    """PSO-GWO: wolves have a velocity, which each leader's target pulls on."""
    pack, velocity = _Pack(problem, start), np.zeros_like(start)
    for iteration in range(iterations):
        targets = pack.targets(iteration / iterations, rng)
        velocity = inertia * velocity + pull * (rng.random(targets.shape) * (targets - pack.wolves)).sum(axis=0)
        pack.move(pack.wolves + velocity)
        problem.end_iteration()


def staged_wolves(
    problem: Problem,
    start: Array,
    iterations: int,
    rng: np.random.Generator,
    *,
    stages: float = 4.0,
    narrowing: float = 0.5,
) -> None:
    """Multi-stage GWO, as we read Salisu (2020), who does not describe the stages.

    Each stage starts afresh, with the leaders kept, in a box around them whose margin shrinks by `narrowing`.
    It stops when a stage gains nothing.
    """
    count = int(np.clip(stages, 1, iterations))
    pack, margin, before = _Pack(problem, start), 0.5, np.inf
    for stage in range(count):
        if stage:
            margin *= narrowing
            low, high = (np.clip(edge, 0, 1) for edge in (pack.leaders.min(0) - margin, pack.leaders.max(0) + margin))
            pack = _Pack(problem, np.vstack([pack.leaders, rng.uniform(low, high, start[3:].shape)]), low, high)
            problem.end_iteration()
        pack.hunt((iterations + stage) // count - (stage > 0), rng)
        if not pack.costs[0] < before:
            return
        before = pack.costs[0]
