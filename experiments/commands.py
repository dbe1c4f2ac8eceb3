"""Whole commands on the wall clock: two cores against one, and ten times the usual size. Linux only."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from _runs import DATA, file_of, keys_of, scratch

from sunvane.results import print_table

EXHAUSTIVE = "size search=exhaustive weather.name=sand_point"
FINER = f"{EXHAUSTIVE} case.pv.search.step=1"
SOLAR = f"train task=solar {' '.join(keys_of('mannheim'))}"
GERMANY = DATA / "networks" / "sw_germany"
NETWORK = f"train task=wind_speed model=tnarx data.stations={GERMANY}/stations.csv terrain.dem={GERMANY}/dem.tif"
SIZES = {
    "train, sun on 5400 days": (SOLAR, f"{SOLAR} data.path=days.csv"),
    "train, tnarx on 37 stations and 10 years": (
        f"{NETWORK} data.path={GERMANY}/observations.csv out=net",
        f"{NETWORK} data.path=network.csv",
    ),
    "map, 10,000 cells": ("map model=net cells=12200", "map model=net cells=122000"),
    "size, 173,000 designs": (EXHAUSTIVE, FINER),
    "adequacy, 200,000 years": ("adequacy", "adequacy years=2000000"),
}
SHARED = {"size, 1.65 million designs": FINER, "a sweep of 8 trainings": f"{SOLAR} -m seed=0,1,2,3,4,5,6,7"}
SHARED["a sweep of 4"] = f"{SOLAR} -m seed=0,1,2,3"


def measured(command: str, cores: int) -> tuple[float, float]:
    """Seconds, and the peak MB of the command's largest process."""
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


def write_tenfold(source: Path, target: str) -> None:
    """The record, after nine earlier copies of itself."""
    rows = pd.read_csv(source, parse_dates=["time"])
    years = np.ptp(rows["time"].dt.year) + 1
    copies = [rows.assign(time=rows["time"] - pd.DateOffset(years=int(years * back))) for back in range(9, -1, -1)]
    pd.concat(copies).drop_duplicates(rows.filter(["time", "station"]).columns).to_csv(target, index=False)


if __name__ == "__main__":
    with scratch():
        write_tenfold(file_of("mannheim"), "days.csv")
        write_tenfold(GERMANY / "observations.csv", "network.csv")
        for warm_up in ("simulate", "adequacy"):  # makes the store, and compiles the kernels
            measured(warm_up, 2)
        rows = [
            [name, *(f"{figure:.1f}" for command in pair for figure in measured(command, 2))]
            for name, pair in SIZES.items()
        ]
        print_table("The usual size, and ten times it", ["", "s", "MB", "s at 10×", "MB at 10×"], rows)
        times = {name: [measured(command, cores)[0] for cores in (1, 2)] for name, command in SHARED.items()}
        rows = [[name, one, two, one / two] for name, (one, two) in times.items()]
        print_table("Cores", ["", "one, s", "two, s", "ratio"], rows)
