"""CPU time and peak memory of a default fit on 6 inputs, up to a million rows, beside boosted trees. One thread."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
import torch
from _device import DEVICE, clock
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.metrics import root_mean_squared_error
from threadpoolctl import threadpool_limits

from sunvane import ANFISRegressor

TEST_ROWS = 10_000
NOISE = 0.1
TREES = "boosted trees"
MAXRSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10  # macOS counts bytes, and Linux kilobytes.


class Measurement(NamedTuple):
    seconds: float
    peak_mb: float
    rmse: float
    rules_and_steps: str


def measure(name: str, n_rows: int) -> Measurement:
    """Fit the trees, or ANFIS with the tuner of that name."""
    rng = np.random.default_rng(0)
    x = rng.random((n_rows + TEST_ROWS, 6))
    y = np.sin(3 * x[:, 0]) + x[:, 1] * x[:, 2] + np.abs(x[:, 3] - x[:, 4]) + rng.normal(0, NOISE, len(x))
    if name == TREES:
        model = HistGradientBoostingRegressor(random_state=0)
    else:
        model = ANFISRegressor(tuner=name, device=DEVICE)
    torch.set_num_threads(1)
    with threadpool_limits(1):
        started = clock()
        model.fit(x[:n_rows], y[:n_rows])
        seconds = clock() - started
    rmse = root_mean_squared_error(y[n_rows:], model.predict(x[n_rows:]))
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MAXRSS_PER_MB
    rules_and_steps = ""
    if name != TREES:
        rules_and_steps = f"{model.structure_['n_rules']}, {len(model.history_) - 1}"
    return Measurement(seconds, peak_mb, rmse, rules_and_steps)


def measure_in_new_process(name: str, n_rows: int) -> Measurement:
    """A process knows only one peak of memory, so each fit gets its own."""
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as process:
        return process.submit(measure, name, n_rows).result()


def main() -> None:
    print(f"| Rows | Model | Rules, steps | CPU s | × trees | Peak MB | Test RMSE (noise {NOISE}) |")
    print("|---|---|---|---|---|---|---|")
    for n_rows in (100_000, 1_000_000):
        fits = {name: measure_in_new_process(name, n_rows) for name in (TREES, "hybrid", "adam")}
        for name, fit in fits.items():
            ratio = fit.seconds / fits[TREES].seconds
            print(
                f"| {n_rows:,} | {name} | {fit.rules_and_steps} | {fit.seconds:.1f} | {ratio:.0f} "
                f"| {fit.peak_mb:.0f} | {fit.rmse:.4f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
