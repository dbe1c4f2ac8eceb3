"""Design-years a second, with one generator and an ideal battery, on the example village at Sand Point."""

import os
import subprocess
import sys
import time

import numpy as np
from _peers import run_peer
from _runs import built_in_case
from sunvane.sizing._hours import hourly_inputs
from sunvane.sizing._simulation import Simulator

from sunvane.readers import read_builtin
from sunvane.results import print_table


def village() -> tuple[Simulator, np.ndarray]:
    case, weather, random = built_in_case("village"), read_builtin("sand_point"), np.random.default_rng(0)
    designs = np.column_stack([random.choice(part.sizes(), 16_384) for part in case.components.values()])
    return Simulator(case, hourly_inputs(case, weather, None, weather.site)), designs


def rate() -> float:
    """The best of three, with the economics."""
    (simulator, designs), seconds = village(), []
    for _ in range(4):
        started = time.perf_counter()
        simulator.evaluate(designs)
        seconds.append(time.perf_counter() - started)
    return len(designs) / min(seconds[1:])


def main() -> None:
    simulator, designs = village()
    ours = {
        f"Sunvane, {threads} thread(s)": float(
            subprocess.check_output([sys.executable, __file__, "rate"], env=os.environ | {"NUMBA_NUM_THREADS": threads})
        )
        for threads in ("1", "2")
    }
    peers = run_peer("dispatch_speed.py", "energy", hours=simulator.hours.to_numpy(), designs=designs)
    one_thread = next(iter(ours.values()))
    rows = [[name, round(speed), one_thread / speed] for name, speed in (ours | peers).items()]
    print_table("Design-years a second", ["", "rate", "Sunvane's one thread is so many times as fast"], rows)


if __name__ == "__main__":
    print(rate()) if sys.argv[1:] else main()
