"""helionyx's kernel, without economics, and Microgrids.py, with them."""

import json
import sys
import time
from collections.abc import Callable

import microgrids
import numpy as np
from helionyx.core.engine import dispatch

given = np.load(sys.argv[1])
(load, pv, wind), designs = np.ascontiguousarray(given["hours"].T), given["designs"]


def helionyx(part: np.ndarray) -> None:
    zeros, one_period = np.zeros(len(load), dtype=np.int64), np.ones(1, dtype=bool)
    settings = np.array([0.95, 0.95, 0.2, 0.2, 0.2, 0.8, 0.25, 0.08, 0.25, 0, 0])  # off the grid, load following
    flags = np.zeros(dispatch.N_FLG, dtype=np.int64)
    inputs = dispatch.SystemInputs(
        load, pv, wind, zeros.astype(np.int8), zeros, zeros, one_period, one_period, settings, flags, 1
    )
    dispatch.simulate_batch(inputs, part[:, 0], part[:, 1], 10 * part[:, 2], 5 * part[:, 2], part[:, 4])


def microgrids_py(part: np.ndarray) -> None:
    for pv_kw, turbines, batteries, _, generator_kw in part + 1:
        microgrids.Microgrid(
            microgrids.Project(25, 0.06, 1.0),
            load,
            microgrids.DispatchableGenerator(generator_kw, 0.08, 0.25, 1.5, 600, 0.03, 15_000),
            microgrids.Battery(10 * batteries, 400, 4, 15, 3000),
            {
                "pv": microgrids.Photovoltaic(pv_kw, pv, 1400, 15, 25, 1.0),
                "wind": microgrids.WindPower(turbines, wind, 50_000, 1000, 20),
            },
        ).simulate()


def rate(simulate: Callable[[np.ndarray], None], count: int) -> float:
    seconds = []
    for _ in range(4):
        started = time.perf_counter()
        simulate(designs[:count])
        seconds.append(time.perf_counter() - started)
    return count / min(seconds[1:])


print(json.dumps({"helionyx's kernel": rate(helionyx, 4096), "Microgrids.py": rate(microgrids_py, 20)}))
