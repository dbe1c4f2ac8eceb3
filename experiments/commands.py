"""Whole commands on the wall clock: two cores against one, and ten times the usual size. Linux only."""

import os
import subprocess
import sys
import time
from pathlib import Path

from _runs import keys_of, scratch

from sunvane.workflows._console import print_table

EXHAUSTIVE = "size search=exhaustive weather.name=sand_point"
FINER = "case.pv.search.step=1"
SWEEP = f"train -m task=solar {' '.join(keys_of('mannheim'))} seed=0,1,2,3,4,5,6,7"


def measured(command: str, cores: int = 2) -> tuple[float, float]:
    """Seconds, and the peak MB of the command's own process."""
    allowed, started = sorted(os.sched_getaffinity(0))[:cores], time.perf_counter()
    process = subprocess.Popen(
        [Path(sys.executable).with_name("sunvane"), *command.split()],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    _, process.returncode, usage = os.wait4(process.pid, 0)
    if process.returncode:
        sys.exit(f"sunvane {command} failed.")
    return time.perf_counter() - started, usage.ru_maxrss / 1024


if __name__ == "__main__":
    with scratch():
        measured("simulate")  # makes the store, and loads the kernel
        sizes = {
            "size, 173,000 designs": (EXHAUSTIVE, f"{EXHAUSTIVE} {FINER}"),
            "adequacy, 200,000 years": ("adequacy", "adequacy years=2000000"),
        }
        found = {name: [measured(command) for command in pair] for name, pair in sizes.items()}
        rows = [[name, *(f"{figure:.1f}" for pair in pairs for figure in pair)] for name, pairs in found.items()]
        print_table("The usual size, and ten times it", ["", "s", "MB", "s at 10×", "MB at 10×"], rows)
        shared = {"size, 1.65 million designs": f"{EXHAUSTIVE} {FINER}", "a sweep of 8 trainings": SWEEP}
        times = {name: [measured(command, cores)[0] for cores in (1, 2)] for name, command in shared.items()}
        rows = [[name, one, two, one / two] for name, (one, two) in times.items()]
        print_table("Cores", ["", "one, s", "two, s", "ratio"], rows)
