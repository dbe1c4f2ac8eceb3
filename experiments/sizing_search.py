"""Each search against the proven optimum of the example village at Sand Point, over 30 seeds."""

import sys
import time

import numpy as np
from _runs import built_in_case
from sunvane.sizing._hours import hourly_inputs
from sunvane.sizing._search import METHODS, search
from sunvane.sizing._simulation import Simulator

from sunvane.readers import read_builtin
from sunvane.results import print_table

SEEDS = range(30)
# Finer than the example's own grid: 41 × 7 × 41 × 15 × 13 designs.
FINER = ["case.pv.search.step=5", "case.battery.search.step=1", "case.converter.search.step=2.5"]
FINER += ["case.generators.0.search.step=2.5"]


def main() -> None:
    case, weather = built_in_case("village", *FINER, *sys.argv[1:]), read_builtin("sand_point")
    simulator = Simulator(case, hourly_inputs(case, weather, None, weather.site))
    started = time.perf_counter()
    proven = search(simulator, "exhaustive", 0)
    rows = [["exhaustive", "", "", "", proven.evaluations, time.perf_counter() - started, ""]]

    def gaps_and_efforts(method: str, refine: bool) -> tuple[np.ndarray, int]:
        runs = [search(simulator, method, seed, enumerate_up_to=0, refine=refine) for seed in SEEDS]
        costs = np.array([run.ranking["npc"][0] if run.ranking["feasible"][0] else np.inf for run in runs])
        return costs / proven.ranking["npc"][0] - 1, round(np.mean([run.evaluations for run in runs]))

    for method in (method for method in METHODS if method != "exhaustive"):
        started = time.perf_counter()
        gaps, evaluations = gaps_and_efforts(method, refine=method == "auto")
        seconds = (time.perf_counter() - started) / len(SEEDS)
        refined = "" if method == "auto" else (gaps_and_efforts(method, refine=True)[0] <= 1e-3).sum()
        rows.append(
            [method, (gaps <= 1e-3).sum(), f"{gaps.mean():.3%}", f"{gaps.max():.3%}", evaluations, seconds, refined]
        )
    header = ["", "within 0.1 %", "mean gap", "worst gap", "evaluations", "seconds", "within 0.1 % when refined"]
    print_table(f"{len(SEEDS)} seeds", header, rows)


if __name__ == "__main__":
    main()
