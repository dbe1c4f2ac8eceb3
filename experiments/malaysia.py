"""Test RMSE of monthly wind power density, in W/m²: Hossain's (2017) table, its settings here, and our defaults."""

from pathlib import Path
from statistics import fmean
from typing import Any

import pandas as pd
import yaml

import sunvane as sv

ROOT = Path(__file__).resolve().parents[1]
RECORD_MONTHS = 132


def thesis_settings(model_name: str) -> dict[str, Any]:
    """What `experiment=hossain` sets, without the options of the swarms that this model does not use."""
    preset = yaml.safe_load((ROOT / "conf" / "experiment" / "hossain.yaml").read_text(encoding="utf-8"))
    settings = preset["task"] | preset["model"]
    for swarm in ("pso", "ga", "de"):
        if model_name != f"anfis_{swarm}":
            del settings[swarm]
    return settings


def rmse_by_station(model_name: str, test_months: int, **settings: Any) -> pd.Series:
    model = sv.Forecaster("wind_power_density", model_name, interval=None, **settings)
    result = sv.cross_validate(model, sv.read_builtin("malaysia"), sv.Split(test=test_months), rank_instruments=False)
    return pd.Series({station: scores["rmse"] for station, scores in result.summary["stations"].items()})


def print_line(test_months: int, label: str, stations: list[str], sources: list[pd.Series]) -> None:
    """A line of the Markdown table. Each cell has a figure from each source."""
    columns = [[source[station] for source in sources] for station in stations]
    columns.append([fmean(source) for source in sources])
    cells = [" / ".join(f"{rmse:.2f}" for rmse in column) for column in columns]
    print(f"| {RECORD_MONTHS - test_months}/{test_months} | {label} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    thesis = pd.read_csv(ROOT / "data" / "hossain_test_rmse.csv", index_col=["test_months", "model"])
    stations = list(thesis.columns)
    headings = ["Months", "Model", *stations, "Mean"]
    print("Each cell: the thesis / experiment=hossain / the defaults.\n")
    print(f"| {' | '.join(headings)} |")
    print("|---" * len(headings) + "|")
    for test_months, published_rows in thesis.groupby("test_months"):
        for (_, name), published in published_rows.iterrows():
            as_in_thesis = rmse_by_station(name, test_months, **thesis_settings(name))
            by_default = rmse_by_station(name, test_months)
            print_line(test_months, name, stations, [published, as_in_thesis, by_default])
        for name in ("ridge", "cubic_law"):
            print_line(test_months, f"{name} baseline", stations, [rmse_by_station(name, test_months)])


if __name__ == "__main__":
    main()
