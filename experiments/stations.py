"""Default models at real stations, tested on the last 20 %. Give `solar` or `wind` to run one half."""

import sys
import time
from statistics import fmean

from _runs import keys_of, run, scratch

from sunvane.results import print_table

DAILY = ("basel", "lugano", "sion", "mannheim")
WIND = (("mannheim", 0), ("mannheim", 1), ("petrolina", 1), ("petrolina", 6), ("petrolina", 24))


def trained(station: str, rivals: list[str], *overrides: str) -> list[float | None]:
    started = time.process_time()
    result = run("train", *keys_of(station), *overrides)
    errors = [result["baselines"].get(name, {}).get("rmse") for name in rivals]
    return [result["test"]["rmse"], *errors, 100 * result["test"]["coverage"], time.process_time() - started]


def solar() -> None:
    rivals = ["boosted_trees", "ridge", "angstrom_prescott", "hargreaves_samani"]
    for model in ("anfis", "wt_anfis"):
        rows = [trained(station, rivals, "task=solar", f"model={model}") for station in DAILY]
        rows.append([fmean(column) for column in zip(*rows, strict=True)])
        named = [[name, *row] for name, row in zip((*DAILY, "mean"), rows, strict=True)]
        print_table("Daily sun, RMSE in kWh/m²/day", ["", model, *rivals, "coverage %", "CPU s of the run"], named)


def wind() -> None:
    rivals = ["boosted_trees", "ridge", "persistence"]
    rows = [[f"{name}, horizon {h}", *trained(name, rivals, "task=wind_speed", f"horizon={h}")] for name, h in WIND]
    print_table("Wind speed, RMSE in m/s", ["", "anfis", *rivals, "coverage %", "CPU s of the run"], rows)


if __name__ == "__main__":
    with scratch():
        for half in (solar, wind):
            if sys.argv[1:] in ([], [half.__name__]):
                half()
