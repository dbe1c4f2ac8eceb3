"""Default models at real stations, tested on the last 20 %. Give `solar` or `wind` to run one half."""

import sys
import time
from statistics import fmean
from typing import Any

from _runs import SITES, file_of

import sunvane as sv
from sunvane.results import print_table

DAILY_STATIONS = ("basel", "lugano", "sion", "mannheim")
WIND_HORIZONS = {"mannheim": (0, 1), "petrolina": (1, 6, 24)}  # in steps
SOLAR_BASELINES = ("boosted_trees", "ridge", "angstrom_prescott", "hargreaves_samani")
WIND_BASELINES = ("boosted_trees", "ridge", "persistence")
LAST_HEADINGS = ("coverage %", "CPU s of the run")


def figures_of(model: sv.Forecaster, station: str, baselines: tuple[str, ...]) -> list[Any]:
    """The test RMSE of the model and of each baseline, the intervals' coverage in per cent, and the CPU seconds."""
    started_s = time.process_time()
    table = sv.read_table(file_of(station), site=sv.Site(*SITES[station]))
    result = sv.cross_validate(model, table)
    test = result.scores["test"]
    baseline_rmses = [result.baselines.loc["rmse"].get(name) for name in baselines]
    return [test["rmse"], *baseline_rmses, 100 * test["coverage"], time.process_time() - started_s]


def solar() -> None:
    for name in ("anfis", "wt_anfis"):
        model = sv.Forecaster("solar", name)
        figures = {station: figures_of(model, station, SOLAR_BASELINES) for station in DAILY_STATIONS}
        figures["mean"] = [fmean(column) for column in zip(*figures.values(), strict=True)]
        lines = [[label, *values] for label, values in figures.items()]
        print_table("Daily sun, RMSE in kWh/m²/day", ["", name, *SOLAR_BASELINES, *LAST_HEADINGS], lines)


def wind() -> None:
    lines = []
    for station, horizons in WIND_HORIZONS.items():
        for horizon in horizons:
            model = sv.Forecaster("wind_speed", "anfis", horizon=horizon)
            lines.append([f"{station}, horizon {horizon}", *figures_of(model, station, WIND_BASELINES)])
    print_table("Wind speed, RMSE in m/s", ["", "anfis", *WIND_BASELINES, *LAST_HEADINGS], lines)


if __name__ == "__main__":
    halves = sys.argv[1:] or ["solar", "wind"]
    if "solar" in halves:
        solar()
    if "wind" in halves:
        wind()
