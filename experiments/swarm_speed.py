"""Candidates scored a CPU second, beside xanfis: 3650 rows, 4 inputs, 16 rules, population 100, one thread."""

import numpy as np
import torch
from _device import DEVICE, clock
from _peers import run_peer
from threadpoolctl import threadpool_limits

from sunvane import ANFISRegressor

POPULATION, ITERATIONS = 100, 29


def our_rate(x: np.ndarray, y: np.ndarray, rules: str, membership: str) -> float:
    """A whole fit is timed, as for the peer: set-up, PSO's own work and the consequents of every candidate."""
    model = ANFISRegressor(
        2, membership, rules, "pso", n_rules=16, population=POPULATION, polish=False, ridge=1e-4, premise_penalty=0
    )
    model.set_params(iterations=1, device=DEVICE).fit(x, y)  # imports are not scoring
    started = clock()
    model.set_params(iterations=ITERATIONS).fit(x, y)
    return POPULATION * (ITERATIONS + 1) / (clock() - started)


def main() -> None:
    rng = np.random.default_rng(0)
    x = rng.random((3650, 4))
    y = np.sin(3 * x).sum(axis=1) + x[:, 0] * x[:, 1] + rng.normal(0, 0.1, len(x))
    print("| Membership | Our rules | Sunvane, /s | xanfis, /s | Ratio |\n|---|---|---|---|---|")
    for membership, their_name in (("gaussian", "Gaussian"), ("bell", "GBell")):
        theirs = run_peer("xanfis_swarm.py", x=x, y=y, membership=their_name)["per_second"]
        for rules in ("grid", "kmeans"):  # xanfis gives each rule its own memberships, as kmeans does
            ours = our_rate(x, y, rules, membership)
            print(f"| {membership} | {rules} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.1f} |")


if __name__ == "__main__":
    torch.set_num_threads(1)
    with threadpool_limits(1):
        main()
