"""How commands report predictions and their scores."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import pandas as pd

from sunvane._files import write_csv
from sunvane.forecasting import Model, score
from sunvane.results import print_table
from sunvane.timeseries import QUANTITIES, Note, Site, Table, write_note
from sunvane.workflows.output import Run

HEADINGS = {"rmse": "RMSE", "mape": "MAPE %", "mabe": "MABE", "mbe": "bias", "r": "r", "r2": "R²", "n": "rows"}


def unit_of(model: Model) -> str:
    return QUANTITIES[model.task.target(model.step)].unit


def title_of(model: Model) -> str:
    ahead = f", {model.task.horizon} step(s) ahead" if model.task.horizon else ""
    return f"{model.name}: {model.task.target(model.step)} by {model.step}{ahead}, in {unit_of(model)}"


def record_predictions(run: Run, predictions: pd.DataFrame, model: Model, table: Table) -> None:
    """Write predictions.csv, and put in result.json what `export` needs to make sense of it."""
    run.result |= {
        "task": model.task.name,
        "target": model.task.target(model.step),
        "unit": unit_of(model),
        "step": model.step,
        "site": asdict(table.site),
        "data_hash": table.digest(),
        "model": model.name,
        "horizon": model.task.horizon,
        "wind_height": table.wind_height,
    }
    write_predictions(run, predictions, table.site)


def write_predictions(run: Run, predictions: pd.DataFrame, site: Site) -> None:
    """With a note beside them, by which any command reads `predicted` as the quantity that it is."""
    result, file = run.result, run.folder / "predictions.csv"
    write_csv(predictions, file)
    sources = {name: result[name] for name in ("model", "data_hash")}
    write_note(file, Note(site, result["wind_height"], sources, predicted=result["target"]))


def interval_scores(tested: pd.DataFrame) -> dict[str, float]:
    """The share of rows inside their interval, and its mean width. Nights, which cannot be missed, do not count."""
    rows = tested[tested["upper"] > 0]
    if rows.empty:
        return {}
    inside = rows["observed"].between(rows["lower"] - 1e-9, rows["upper"] + 1e-9)
    return {"coverage": float(inside.mean()), "width": float((rows["upper"] - rows["lower"]).mean())}


def station_scores(tested: pd.DataFrame) -> dict[str, dict[str, float]]:
    if "station" not in tested:
        return {}
    return {str(name): score(rows["observed"], rows["predicted"]) for name, rows in tested.groupby("station")}


def print_scores(model: Model, scores: Mapping[str, Mapping[str, Any]]) -> None:
    rows = [[name, *(values[key] for key in HEADINGS)] for name, values in scores.items()]
    print_table(title_of(model), ["", *HEADINGS.values()], rows)
    if zeros := scores["test"]["n"] - scores["test"]["n_mape"]:
        print(f"MAPE leaves out rows observed as zero: {zeros} of the test rows.")
