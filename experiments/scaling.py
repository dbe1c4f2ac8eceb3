"""CPU time and peak memory of a default fit on 6 inputs, up to a million rows, beside boosted trees. One thread."""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import torch
from _device import DEVICE, clock
from sklearn.ensemble import HistGradientBoostingRegressor
from sklearn.metrics import root_mean_squared_error
from threadpoolctl import threadpool_limits

from sunvane import ANFISRegressor

TEST_ROWS, NOISE = 10_000, 0.1
MAXRSS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


def measure(name: str, n_rows: int) -> tuple[float, float, float, str]:
    rng = np.random.default_rng(0)
    x = rng.random((n_rows + TEST_ROWS, 6))
    y = np.sin(3 * x[:, 0]) + x[:, 1] * x[:, 2] + np.abs(x[:, 3] - x[:, 4]) + rng.normal(0, NOISE, len(x))
    trees = name == "boosted trees"
    model = HistGradientBoostingRegressor(random_state=0) if trees else ANFISRegressor(tuner=name, device=DEVICE)
    torch.set_num_threads(1)
    with threadpool_limits(1):
        started = clock()
        model.fit(x[:n_rows], y[:n_rows])
        seconds = clock() - started
    rmse = root_mean_squared_error(y[n_rows:], model.predict(x[n_rows:]))
    work = "" if trees else f"{model.structure_['n_rules']}, {len(model.history_) - 1}"
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / MAXRSS_PER_MB, rmse, work


def main() -> None:
    print(f"| Rows | Model | Rules, steps | CPU s | × trees | Peak MB | Test RMSE (noise {NOISE}) |")
    print("|---|---|---|---|---|---|---|")
    for n_rows in (100_000, 1_000_000):
        seconds = {}
        for name in ("boosted trees", "hybrid", "adam"):
            with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:  # so that each peak is its own
                seconds[name], peak_mb, rmse, work = fresh.submit(measure, name, n_rows).result()
            ratio = seconds[name] / seconds["boosted trees"]
            print(
                f"| {n_rows:,} | {name} | {work} | {seconds[name]:.1f} | {ratio:.0f} | {peak_mb:.0f} | {rmse:.4f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
