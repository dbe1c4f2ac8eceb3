"""Two runs' predictions, side by side."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.results import read_result


@dataclass
class Tested:
    rows: pd.DataFrame
    target: str
    step: str
    horizon: int


def read_tested(folder: Path) -> Tested:
    """From the out folder of a run, or the model folder in it."""
    folder = folder.parent if (folder / "model.json").is_file() else folder
    result = read_result(folder)
    if "test" not in result:
        raise SunvaneError(f"{folder} holds no test rows. Give the out folder of train, or add data.path=FILE.")
    return Tested(
        read_test_rows(folder / "predictions.csv"), result["target"], result["step"], result.get("horizon", 0)
    )


def read_test_rows(file: Path) -> pd.DataFrame:
    try:
        rows = pd.read_csv(file, dtype={"station": str}, parse_dates=["time"])
        return rows[rows["split"] == "test"]
    except (OSError, ValueError, KeyError) as error:
        raise SunvaneError(f"Cannot read {file} ({error}). Run the command that wrote it again.") from None


def paired(first: Tested, second: Tested) -> dict[str, Any]:
    """Both RMSEs on the rows that they share, and whether they differ."""
    from sunvane.forecasting import compare

    if (first.target, first.step) != (second.target, second.step):
        raise SunvaneError(
            f"One model predicts {first.target} by {first.step}, the other {second.target} by {second.step}. "
            "Compare two of a kind."
        )
    keys = [key for key in ("station", "time") if key in first.rows and key in second.rows]
    one, other = (tested.rows.assign(time=pd.to_datetime(tested.rows["time"], utc=True)) for tested in (first, second))
    rows = one.merge(other, on=keys, suffixes=("", "_against"))
    if rows.empty or not np.allclose(rows["observed"], rows["observed_against"], rtol=1e-6):
        raise SunvaneError("The two runs were not tested on the same records. Score both with data.path=FILE.")
    if first.target == "wind_direction":  # the short way round
        for name in ("predicted", "predicted_against"):
            rows[name] = rows["observed"] + (rows[name] - rows["observed"] + 180) % 360 - 180
    errors = {f"rmse{end}": rows[f"predicted{end}"] - rows["observed"] for end in ("", "_against")}
    horizon = max(first.horizon, second.horizon)
    found = compare(rows, rows["predicted"], rows["predicted_against"], first.step, horizon)
    return {name: float(np.sqrt((error**2).mean())) for name, error in errors.items()} | found
