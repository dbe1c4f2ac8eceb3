"""Candidates scored a CPU second, beside xanfis: 3650 rows, 4 inputs, 16 rules, population 100, one thread."""

import numpy as np
import torch
from _device import DEVICE, clock
from _peers import run_peer
from threadpoolctl import threadpool_limits

from sunvane import ANFISRegressor

POPULATION = 100
ITERATIONS = 29
PEER_MEMBERSHIPS = {"gaussian": "Gaussian", "bell": "GBell"}


def our_rate(x: np.ndarray, y: np.ndarray, rules: str, membership: str) -> float:
    """A whole fit is timed, as for the peer: set-up, PSO's own work and the consequents of every candidate."""
    model = ANFISRegressor(
        n_mfs=2,
        membership=membership,
        rules=rules,
        tuner="pso",
        n_rules=16,
        population=POPULATION,
        polish=False,
        ridge=1e-4,
        premise_penalty=0,
        device=DEVICE,
    )
    model.set_params(iterations=1).fit(x, y)  # This first fit takes the imports, which are not scoring.
    started = clock()
    model.set_params(iterations=ITERATIONS).fit(x, y)
    seconds = clock() - started
    n_candidates = POPULATION * (ITERATIONS + 1)  # The first generation is scored too.
    return n_candidates / seconds


def main() -> None:
    rng = np.random.default_rng(0)
    x = rng.random((3650, 4))
    y = np.sin(3 * x).sum(axis=1) + x[:, 0] * x[:, 1] + rng.normal(0, 0.1, len(x))
    print("| Membership | Our rules | Sunvane, /s | xanfis, /s | Ratio |\n|---|---|---|---|---|")
    for membership, their_name in PEER_MEMBERSHIPS.items():
        theirs = run_peer("xanfis_swarm.py", x=x, y=y, membership=their_name)["per_second"]
        for rules in ("grid", "kmeans"):  # xanfis gives each rule its own memberships, as kmeans does
            ours = our_rate(x, y, rules, membership)
            print(f"| {membership} | {rules} | {ours:.0f} | {theirs:.0f} | {ours / theirs:.1f} |")


if __name__ == "__main__":
    torch.set_num_threads(1)
    with threadpool_limits(1):
        main()
