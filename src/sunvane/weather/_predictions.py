"""A model's predictions and its errors, from a result in memory or from the folder of a run."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import spelled
from sunvane.readers import read_builtin
from sunvane.results import RESULT, Result, SavedResult, read_result
from sunvane.timeseries import Site, Table, position_of

if TYPE_CHECKING:
    from sunvane.forecasting import Forecaster

_VALIDATION_FILE = "validation.csv"  # in a saved model's folder, or beside the predictions of `predict`


@dataclass
class Predictions:
    """What weather years need of one model's run.

    Attributes
    ----------
    summary : the run's figures, as in its result.json.
    rows : the columns of predictions.csv.
    errors : `time`, `observed` and `predicted` for rows that the model did not see, or None.
    """

    summary: dict[str, Any]
    rows: pd.DataFrame
    errors: pd.DataFrame | None

    @property
    def step(self) -> str:
        return str(self.summary["step"])

    @property
    def site(self) -> Site:
        return Site(**self.summary["site"])

    @property
    def given_offset(self) -> float | None:
        """The UTC offset that the user gave to the run's command, in hours."""
        return self.summary.get("config", {}).get("site", {}).get("utc_offset")

    @property
    def wind_height(self) -> float | None:
        """In m. The earliest runs did not record it, but those on a built-in record name that."""
        data = self.summary.get("config", {}).get("data", {})
        if self.summary.get("wind_height") is None and data.get("name") and not data.get("path"):
            return read_builtin(data["name"]).wind_height
        return self.summary.get("wind_height")

    @property
    def origin(self) -> dict[str, Any]:
        """The model, the data that it predicted from, and the MLflow run that trained it."""
        run_id = self.summary.get("run_id") or self.summary.get("model_run_id")
        return {"model": self.summary["model"], "data_hash": self.summary["data_hash"], "run_id": run_id}

    def at_station(self, station: str | None) -> "Predictions":
        """One station's rows and errors, each in time order."""
        errors = self.errors
        if errors is not None:
            # A model of one station serves any other, and so do its errors.
            has_several = "station" in errors and errors["station"].nunique() > 1
            errors = _rows_of_station(errors, station if has_several else None)
        return replace(self, rows=_rows_of_station(self.rows, station), errors=errors)

    def tested(self) -> "Predictions":
        """Without the rows that the model was trained on."""
        if "split" not in self.rows:
            return self
        is_tested = self.rows["split"] == "test"
        if not is_tested.any():
            raise SunvaneError(
                "The model was trained on every row, so none is a test. Give a result of cross_validate."
            )
        return replace(self, rows=self.rows[is_tested])


PredictionsLike: TypeAlias = "Result | Forecaster | Predictions | str | os.PathLike[str]"


def as_predictions(source: PredictionsLike, argument: str, task: str, records: Table | None = None) -> Predictions:
    """What the user gave as `argument`, checked to be predictions of `task`. A model predicts from `records`."""
    if hasattr(source, "predict"):
        source = _predict(source, argument, records)
    if isinstance(source, SavedResult):
        source = source.folder
    if isinstance(source, str | os.PathLike):
        folder = Path(source).expanduser()
        if (folder / "model.json").is_file() and not (folder / RESULT).exists():
            remedy = spelled("the out folder of train or predict", f"{argument}=load_model({str(folder)!r})")
            raise SunvaneError(f"{folder} holds a model, not its predictions. Give {remedy}.")
        _require_task(read_result(folder), f"{argument}={folder}", task)
        return read_predictions(folder)
    if isinstance(source, Predictions):
        _require_task(source.summary, argument, task)
        return source
    if isinstance(source, Result) and hasattr(source, "predictions"):
        _require_task(source.summary, argument, task)
        return _with_errors(source.summary, source.predictions, getattr(source, "validation", None))
    raise SunvaneError(
        f"{argument} must be a result of cross_validate, a fitted Forecaster or the folder of a run, "
        f"not {type(source).__name__}."
    )


def read_predictions(folder: Path) -> Predictions:
    """From the out folder of `train` or `predict`, or one that a result was saved to."""
    summary = read_result(folder)
    rows = _read_rows(folder / "predictions.csv")
    for file in (folder / _VALIDATION_FILE, folder / "model" / _VALIDATION_FILE):
        if file.exists():
            return _with_errors(summary, rows, _read_rows(file))
    return _with_errors(summary, rows, None)


def _predict(model: object, argument: str, records: Table | None) -> Predictions:
    from sunvane.forecasting import Forecaster, predict_table  # only now, since they are slow to import

    if not isinstance(model, Forecaster):
        raise SunvaneError(f"{argument} must be a Forecaster of one station, not {type(model).__name__}.")
    if records is None:
        raise SunvaneError(f"The model that was given as {argument} needs records to predict from. Give them as data.")
    result = predict_table(model, records)
    rows = result.predictions
    if model.data_hash == result.summary["data_hash"]:
        last_training_time = max(fit.last_time for fit in model.fits.values())
        rows = rows.assign(split=np.where(rows["time"] <= last_training_time, "train", "test"))
    elif records.site.latitude is None and model.site.latitude is not None:
        warn(f"The data name no site, so they are taken to be from the model's own: {position_of(model.site)}.")
    return Predictions(result.summary, rows, result.validation)


def _with_errors(summary: dict[str, Any], rows: pd.DataFrame, validation: pd.DataFrame | None) -> Predictions:
    """The errors are those of the validation rows or, without any, those of the test rows."""
    if validation is None and "split" in rows and (rows["split"] == "test").any():
        return Predictions(summary, rows, rows[rows["split"] == "test"])
    return Predictions(summary, rows, validation)


def _require_task(summary: dict[str, Any], label: str, task: str) -> None:
    if summary.get("all_leads"):
        raise SunvaneError(f"{label} holds several forecasts of each step. Give a model that has one lead only.")
    if summary.get("task") == task:
        return
    origin = f"task={summary['task']}" if "task" in summary else f"`sunvane {summary['command']}`"
    raise SunvaneError(f"{label} must hold predictions of task={task}, but it is from {origin}.")


def _read_rows(file: Path) -> pd.DataFrame:
    try:
        rows = pd.read_csv(file, dtype={"station": str}, keep_default_na=False, na_values=[""])
        return rows.assign(time=pd.to_datetime(rows["time"], format="ISO8601")).astype({"predicted": float})
    except (OSError, ValueError, KeyError) as error:
        raise SunvaneError(f"Cannot read {file} ({error}). Run the command that wrote it again.") from None


def _rows_of_station(rows: pd.DataFrame, station: str | None) -> pd.DataFrame:
    table = Table(rows, "hour")  # for its way of finding a station; the step plays no part
    if station and table.stations:
        table = table.at_station(station)
    if len(table.stations) > 1:
        remedy = spelled("data.station=NAME", "station=NAME")
        raise SunvaneError(f"The predictions are for {', '.join(table.stations)}. Choose one with {remedy}.")
    return table.frame.sort_values("time")
