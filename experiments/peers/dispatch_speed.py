"""helionyx's kernel, without economics, and Microgrids.py, with them."""

import json
import sys
import time
from collections.abc import Callable

import microgrids
import numpy as np
from helionyx.core.engine import dispatch

BATTERY_KWH = 10
BATTERY_KW = 5
REPEATS = 3
# In the order that helionyx reads them: off the grid and load following, with the example village's figures.
HELIONYX_SETTINGS = np.array([0.95, 0.95, 0.2, 0.2, 0.2, 0.8, 0.25, 0.08, 0.25, 0, 0])

# The hourly `load`, `pv` and `wind`, and each design's sizes.
given = dict(np.load(sys.argv[1]))


def run_helionyx(count: int) -> None:
    zeros = np.zeros(len(given["load"]), dtype=np.int64)
    one_period = np.ones(1, dtype=bool)
    flags = np.zeros(dispatch.N_FLG, dtype=np.int64)
    series = (given["load"], given["pv"], given["wind"])
    inputs = dispatch.SystemInputs(
        *series, zeros.astype(np.int8), zeros, zeros, one_period, one_period, HELIONYX_SETTINGS, flags, 1
    )
    batteries = given["batteries"][:count]
    dispatch.simulate_batch(
        inputs,
        given["pv_kw"][:count],
        given["turbines"][:count],
        BATTERY_KWH * batteries,
        BATTERY_KW * batteries,
        given["generator_kw"][:count],
    )


def run_microgrids(count: int) -> None:
    for design in range(count):
        # Every size is raised by 1, so that no component is absent.
        sizes = {name: given[name][design] + 1 for name in ("pv_kw", "turbines", "batteries", "generator_kw")}
        microgrids.Microgrid(
            microgrids.Project(25, 0.06, 1.0),
            given["load"],
            microgrids.DispatchableGenerator(sizes["generator_kw"], 0.08, 0.25, 1.5, 600, 0.03, 15_000),
            microgrids.Battery(BATTERY_KWH * sizes["batteries"], 400, 4, 15, 3000),
            {
                "pv": microgrids.Photovoltaic(sizes["pv_kw"], given["pv"], 1400, 15, 25, 1.0),
                "wind": microgrids.WindPower(sizes["turbines"], given["wind"], 50_000, 1000, 20),
            },
        ).simulate()


def rate(simulate: Callable[[int], None], count: int) -> float:
    """Design-years a second: the best of a few runs, after one that warms up."""
    simulate(count)
    seconds = []
    for _ in range(REPEATS):
        started = time.perf_counter()
        simulate(count)
        seconds.append(time.perf_counter() - started)
    return count / min(seconds)


print(json.dumps({"helionyx's kernel": rate(run_helionyx, 4096), "Microgrids.py": rate(run_microgrids, 20)}))
