"""Two runs' test predictions, side by side."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.forecasting._metrics import score, shortest_turn
from sunvane.forecasting._model_files import SETTINGS_FILE
from sunvane.forecasting._prediction_files import PREDICTIONS_FILE
from sunvane.forecasting._significance import rmse_difference
from sunvane.results import read_result

_SAME_RECORD_TOLERANCE = 1e-6  # relative; predictions.csv holds rounded values


@dataclass
class Tested:
    """The test rows of a run, with the columns of predictions.csv, and what they are predictions of."""

    rows: pd.DataFrame
    target: str
    step: str
    horizon: int


def read_tested(folder: Path) -> Tested:
    """From the out folder of a run, or the model folder in it."""
    if (folder / SETTINGS_FILE).is_file():
        folder = folder.parent
    result = read_result(folder)
    if "test" not in result:
        raise SunvaneError(f"{folder} holds no test rows. Give the out folder of train, or add data.path=FILE.")
    if "categories" in result:
        raise SunvaneError(f"{folder} predicts categories, whose errors cannot be paired. Compare the Brier scores.")
    rows = _read_test_rows(folder / PREDICTIONS_FILE)
    return Tested(rows, result["target"], result["step"], result.get("horizon", 0))


def paired(first: Tested, second: Tested) -> dict[str, Any]:
    """Both RMSEs on the rows that the runs share, as `rmse` and `rmse_against`, and whether they really differ."""
    if (first.target, first.step) != (second.target, second.step):
        raise SunvaneError(
            f"One model predicts {first.target} by {first.step}, the other {second.target} by {second.step}. "
            "Compare two of a kind."
        )
    rows = _shared_rows(first.rows, second.rows)
    observed = rows["observed"]
    predicted = rows["predicted"]
    predicted_against = rows["predicted_against"]
    if first.target == "wind_direction":
        predicted = observed + shortest_turn(predicted - observed)
        predicted_against = observed + shortest_turn(predicted_against - observed)
    rmses = {"rmse": score(observed, predicted)["rmse"], "rmse_against": score(observed, predicted_against)["rmse"]}
    horizon = max(first.horizon, second.horizon)
    return rmses | rmse_difference(rows, predicted, predicted_against, first.step, horizon)


def _read_test_rows(file: Path) -> pd.DataFrame:
    try:
        rows = pd.read_csv(file, dtype={"station": str}, parse_dates=["time"])
        return rows[rows["split"] == "test"]
    except (OSError, ValueError, KeyError) as error:
        raise SunvaneError(f"Cannot read {file} ({error}). Run the command that wrote it again.") from None


def _shared_rows(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """The rows of the same station and moment. The second run's columns end in "_against"."""
    keys = [key for key in ("station", "time", "lead") if key in first and key in second]
    first = first.assign(time=pd.to_datetime(first["time"], utc=True))
    second = second.assign(time=pd.to_datetime(second["time"], utc=True))
    rows = first.merge(second, on=keys, suffixes=("", "_against"))
    if rows.empty or not np.allclose(rows["observed"], rows["observed_against"], rtol=_SAME_RECORD_TOLERANCE):
        raise SunvaneError("The two runs were not tested on the same records. Score both with data.path=FILE.")
    return rows
