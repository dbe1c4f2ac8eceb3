"""Particle swarm optimisation, on pyswarms' operators."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from sunvane.optimize._problem import Array, Problem

_GLOBAL_GENERATOR_LOCK = threading.Lock()


def search(
    problem: Problem,
    start: Array,
    iterations: int,
    rng: np.random.Generator,
    *,
    inertia: float = 0.7298,
    damping: float = 1.0,
    personal: float = 1.49618,
    social: float = 1.49618,
    speed_limit: float = 0.2,
) -> None:
    """Each particle is pulled toward its own best place (`personal`) and the swarm's best (`social`).

    The inertia is multiplied by `damping` after each iteration. `speed_limit` is a share of the box.
    """
    backend = _import_pyswarms()
    swarm = backend.Swarm(start, np.zeros_like(start), options={"w": inertia, "c1": personal, "c2": social})
    swarm.pbest_pos = start
    swarm.pbest_cost = problem.costs(start)
    for _ in range(iterations):
        swarm.best_pos = swarm.pbest_pos[swarm.pbest_cost.argmin()]
        with _global_generator_seeded(int(rng.integers(2**32))):
            velocity = backend.compute_velocity(swarm, (-speed_limit, speed_limit), _limit_speed)
        target = swarm.position + velocity
        swarm.position = np.clip(target, 0.0, 1.0)
        # A particle bounces off a wall. Otherwise the walls would trap the swarm.
        swarm.velocity = np.where(target == swarm.position, velocity, -velocity)
        swarm.current_cost = problem.costs(swarm.position)
        swarm.pbest_pos, swarm.pbest_cost = backend.compute_pbest(swarm)
        swarm.options["w"] *= damping
        problem.end_iteration()


def _limit_speed(velocity: Array, limits: tuple[float, float], **_: object) -> Array:
    # pyswarms' own VelocityHandler would configure logging again when it is built.
    return np.clip(velocity, *limits)


@cache
def _import_pyswarms() -> Any:
    """Without LOG_CFG, the import writes report.log and replaces the root logger's handlers."""
    previous = os.environ.get("LOG_CFG")
    os.environ["LOG_CFG"] = str(Path(__file__).with_name("_quiet_logging.yaml"))
    try:
        from pyswarms import backend
    finally:
        if previous is None:
            del os.environ["LOG_CFG"]
        else:
            os.environ["LOG_CFG"] = previous
    return backend


@contextmanager
def _global_generator_seeded(seed: int) -> Iterator[None]:
    """pyswarms draws from NumPy's global generator, which belongs to the caller."""
    with _GLOBAL_GENERATOR_LOCK:
        state = np.random.get_state()
        np.random.seed(seed)
        try:
            yield
        finally:
            np.random.set_state(state)
