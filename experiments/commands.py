"""Whole commands on the wall clock: two cores against one, and ten times the usual size. Linux only.

Start-up and writing are part of what is measured, so this script runs commands, and not the library.
"""

from pathlib import Path

import pandas as pd
from _runs import DATA, PLAIN_VILLAGE, file_of, keys_of, scratch
from _usage import measure

from sunvane.results import print_table

GERMANY = DATA / "networks" / "sw_germany"

EXHAUSTIVE = f"size case={PLAIN_VILLAGE} search=exhaustive weather.name=sand_point"
FINER = f"{EXHAUSTIVE} case.pv.search.step=1"
SOLAR = f"train task=solar {' '.join(keys_of('mannheim'))}"
NETWORK = f"train task=wind_speed model=tnarx data.stations={GERMANY}/stations.csv terrain.dem={GERMANY}/dem.tif"

USUAL_AND_TENFOLD = {
    "train, sun on 5400 days": (SOLAR, f"{SOLAR} data.path=days.csv"),
    "train, tnarx on 37 stations and 10 years": (
        f"{NETWORK} data.path={GERMANY}/observations.csv out=net",
        f"{NETWORK} data.path=network.csv",
    ),
    "map, 10,000 cells": ("map model=net cells=12200", "map model=net cells=122000"),
    "size, 173,000 designs": (EXHAUSTIVE, FINER),
    "adequacy, 200,000 years": ("adequacy", "adequacy years=2000000"),
}
SHARED_AMONG_CORES = {
    "size, 1.65 million designs": FINER,
    "a sweep of 8 trainings": f"{SOLAR} -m seed=0,1,2,3,4,5,6,7",
    "a sweep of 4": f"{SOLAR} -m seed=0,1,2,3",
}


def write_tenfold(source: Path, target: str) -> None:
    """Write the record, after nine earlier copies of itself."""
    record = pd.read_csv(source, parse_dates=["time"])
    years = record["time"].dt.year
    span_years = int(years.max() - years.min()) + 1
    copies = []
    for spans_back in reversed(range(10)):
        copies.append(record.assign(time=record["time"] - pd.DateOffset(years=span_years * spans_back)))
    keys = record.filter(["time", "station"]).columns
    tenfold = pd.concat(copies).drop_duplicates(keys)  # a moved 29 February can land on the 28th
    tenfold.to_csv(target, index=False)


def print_growth() -> None:
    rows = []
    for name, (usual, tenfold) in USUAL_AND_TENFOLD.items():
        figures = [*measure(usual, cores=2), *measure(tenfold, cores=2)]
        rows.append([name, *(f"{figure:.1f}" for figure in figures)])
    print_table("The usual size, and ten times it", ["", "s", "MB", "s at 10×", "MB at 10×"], rows)


def print_gain_of_two_cores() -> None:
    rows = []
    for name, command in SHARED_AMONG_CORES.items():
        one_core_s = measure(command, cores=1).seconds
        two_cores_s = measure(command, cores=2).seconds
        rows.append([name, one_core_s, two_cores_s, one_core_s / two_cores_s])
    print_table("Cores", ["", "one, s", "two, s", "ratio"], rows)


if __name__ == "__main__":
    with scratch():
        write_tenfold(file_of("mannheim"), "days.csv")
        write_tenfold(GERMANY / "observations.csv", "network.csv")
        for warm_up in ("simulate", "adequacy"):  # makes the store, and compiles the kernels
            measure(warm_up, cores=2)
        print_growth()
        print_gain_of_two_cores()
