"""Test RMSE and CPU time on Mackey-Glass with 16 bell rules, beside anfis-toolbox, on one thread each."""

import numpy as np
import torch
from _device import DEVICE, clock
from _mackey_glass import series, task
from _peers import run_peer
from sklearn.metrics import root_mean_squared_error
from threadpoolctl import threadpool_limits

from sunvane import ANFISRegressor


def main() -> None:
    model = ANFISRegressor(n_mfs=2, membership="bell", rules="grid", device=DEVICE)
    solution = series(steps_per_unit=100)
    print("| Delayed term | Off the solution by | Sunvane RMSE | Peer RMSE | Sunvane, s | Peer, s | Time ratio |")
    print("|---|---|---|---|---|---|---|")
    for interpolation in ("cubic", "linear", "held"):
        data = task(interpolation)
        started = clock()
        model.fit(data["x_train"], data["y_train"])
        seconds = clock() - started
        rmse = root_mean_squared_error(data["y_test"], model.predict(data["x_test"]))
        deviation = np.abs(series(interpolation) - solution).max()
        peer = run_peer("anfis_toolbox_fit.py", **data)
        print(
            f"| {interpolation} | {deviation:.1g} | {rmse:.5f} | {peer['rmse']:.5f} "
            f"| {seconds:.2f} | {peer['cpu_seconds']:.1f} | 1/{peer['cpu_seconds'] / seconds:.0f} |"
        )


if __name__ == "__main__":
    torch.set_num_threads(1)
    with threadpool_limits(1):
        main()
