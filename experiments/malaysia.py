"""Test RMSE of monthly wind power density, in W/m²: Hossain's (2017) table, its settings here, and our defaults."""

from pathlib import Path

import pandas as pd
from _runs import run, scratch

THESIS = Path(__file__).resolve().parents[1] / "data" / "hossain_test_rmse.csv"
MONTHS = 132


def main() -> None:
    thesis = pd.read_csv(THESIS, index_col=["test_months", "model"])
    stations = list(thesis.columns)

    def errors(*overrides: str) -> list[float]:
        scores = run("train", "data=malaysia", "interval=null", "rank_instruments=false", *overrides)["stations"]
        return [scores[station]["rmse"] for station in stations]

    def print_row(months: int, model: str, *sources: list[float]) -> None:
        columns = zip(*([*source, sum(source) / len(source)] for source in sources), strict=True)
        cells = [" / ".join(f"{error:.2f}" for error in column) for column in columns]
        print(f"| {MONTHS - months}/{months} | {model} | {' | '.join(cells)} |", flush=True)

    print("Each cell: the thesis / experiment=hossain / the defaults.\n")
    print(f"| Months | Model | {' | '.join(stations)} | Mean |\n{'|---' * (len(stations) + 3)}|")
    for months, published in thesis.groupby("test_months"):
        for (_, model), row in published.iterrows():
            keys = (f"model={model}", f"split.test={months}")
            print_row(months, model, list(row), errors(*keys, "experiment=hossain"), errors(*keys))
        for baseline in ("ridge", "cubic_law"):
            print_row(months, f"{baseline} baseline", errors(f"model={baseline}", f"split.test={months}"))


if __name__ == "__main__":
    with scratch():
        main()
