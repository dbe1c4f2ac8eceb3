"""The speed of swarm scoring and of dispatch, beside that of an earlier commit: `against_commit.py COMMIT`.

Both trees run the same public calls on one thread, in turn and several times, so that the machine's drift hits both.
"""

import time

import numpy as np
from _commits import compare_with_commit
from _runs import PLAIN_VILLAGE, run, scratch

ROUNDS = 5
SWARM_POPULATION = 100
SWARM_ITERATIONS = 29
DISPATCH_KEYS = {
    "load following": [],
    "cycle charging": ["case.dispatch.strategy=cycle_charging", "case.pv.search.step=20"],
}


def swarm_rate(rules: str, membership: str) -> float:
    """Candidates a CPU second, over a whole PSO fit of 16 rules to 3650 rows."""
    from sunvane import ANFISRegressor

    random = np.random.default_rng(0)
    x = random.random((3650, 4))
    y = np.sin(3 * x).sum(axis=1) + random.normal(0, 0.1, len(x))
    settings = {"n_rules": 16, "population": SWARM_POPULATION, "polish": False, "ridge": 1e-4, "premise_penalty": 0}
    model = ANFISRegressor(2, membership, rules, "pso", device="cpu", **settings)
    model.set_params(iterations=1).fit(x, y)  # loads the kernel
    started = time.process_time()
    model.set_params(iterations=SWARM_ITERATIONS).fit(x, y)
    return SWARM_POPULATION * (SWARM_ITERATIONS + 1) / (time.process_time() - started)


def dispatch_rate(keys: list[str]) -> float:
    """Design-years a second, over an exhaustive search of the plain village."""
    keys = [f"case={PLAIN_VILLAGE}", *keys, "search=exhaustive", "case.battery.search.step=4"]
    run("size", *keys, "case.turbine.search.max=0")  # loads the kernel
    result = run("size", *keys)
    return result["evaluations"] / result["seconds"]


def measure_here() -> dict[str, float]:
    rates = {}
    for rules in ("grid", "kmeans"):
        for membership in ("gaussian", "bell"):
            rates[f"swarm, {membership} on {rules}"] = swarm_rate(rules, membership)
    with scratch():
        for name, keys in DISPATCH_KEYS.items():
            rates[f"dispatch, {name}"] = dispatch_rate(keys)
    return rates


if __name__ == "__main__":
    compare_with_commit(__file__, measure_here, ROUNDS, best=max, unit="a second")
