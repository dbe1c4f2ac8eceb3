"""`sunvane predict`. Its result.json names the task, step, site and data hash, so `export` can read the folder."""

import shutil
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sunvane._errors import SunvaneError
from sunvane.forecasting import Model
from sunvane.results import print_table, read_result
from sunvane.workflows._scores import record_predictions, title_of
from sunvane.workflows.inputs import VALIDATION, SavedConfig, model_and_table, saved_model
from sunvane.workflows.output import Run, recording

_MOST_PRINTED = 24


@dataclass
class Config(SavedConfig):
    height: float
    roughness: float | None
    shear: float | None


def run(config: Config) -> None:
    if config.model is None:
        raise SunvaneError("No model was given. Add model=DIR, the model folder that `sunvane train` wrote.")
    with recording("predict", config, track=False) as record:
        saved = saved_model(config.model, config)
        if saved is not None and not isinstance(saved, Model):
            from sunvane.workflows._network import predict_at_place  # it imports PyTorch and the rasters

            predict_at_place(saved, config, record)
            return
        model, table = model_and_table(config.model, saved, config)
        predictions = model.predict(table)
        record_predictions(record, predictions, model, table)
        _keep_origin(Path(config.model).expanduser(), record)
        predicted = predictions["predicted"]
        record.result["rows"] = predicted.count()
        summary = [["predicted", predicted.count(), predicted.min(), predicted.mean(), predicted.max()]]
        print_table(title_of(model), ["", "rows", "lowest", "mean", "highest"], summary)
        if model.task.horizon and len(table.stations) <= 1:
            ahead = predictions.tail(model.task.horizon).head(_MOST_PRINTED)
            times = ahead["time"].dt.strftime(
                "%Y-%m-%d" if model.step in ("day", "week", "month") else "%Y-%m-%d %H:%M"
            )
            shown = ahead[["lead", "predicted", "lower", "upper"]]
            rows = [[time, *values] for time, values in zip(times, shown.itertuples(index=False), strict=True)]
            print_table("Forecast", ["", *shown.columns], rows)


def _keep_origin(folder: Path, record: Run) -> None:
    """The model's errors and its run, for `export`."""
    folder = folder / "model" if (folder / "model").is_dir() else folder
    if (folder / VALIDATION).is_file():
        shutil.copyfile(folder / VALIDATION, record.folder / VALIDATION)
        with suppress(SunvaneError):
            record.result["model_run_id"] = read_result(folder.parent)["run_id"]
