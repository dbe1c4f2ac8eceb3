"""Predictions with what they are of, as `sunvane predict` prints and saves them."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from sunvane._files import write_csv
from sunvane.forecasting._prediction_files import PREDICTION_FILES, write_predictions
from sunvane.forecasting._storage import VALIDATION_FILE
from sunvane.forecasting._trained import TrainedModel
from sunvane.results import Result, Section, TextTable, json_values
from sunvane.timeseries import Table, WeatherRuns, by_station, hours_of

_MAX_PRINTED_STEPS = 24


@dataclass(repr=False, eq=False)
class Prediction(Result):
    """A model's predictions for a table.

    Attributes
    ----------
    summary : the task, step, site and wind height of the predictions, and the count of `rows`.
    predictions : as `Forecaster.predict` gives them.
    validation : the model's errors on unseen rows, which weather years add back. None if it has none.
    """

    _command = "predict"
    _file_patterns = (*PREDICTION_FILES, VALIDATION_FILE)

    summary: dict[str, Any]
    predictions: pd.DataFrame
    validation: pd.DataFrame | None
    _title: str

    def _sections(self) -> list[Section]:
        predicted = self.predictions["predicted"]
        if "categories" in self.summary:
            counts = [[category, count] for category, count in predicted.value_counts().items()]
            return [TextTable(self._title, ["predicted", "rows"], counts)]
        overview = ["predicted", predicted.count(), predicted.min(), predicted.mean(), predicted.max()]
        sections: list[Section] = [TextTable(self._title, ["", "rows", "lowest", "mean", "highest"], [overview])]
        if self.summary["horizon"] and len(by_station(self.predictions)) == 1:
            sections.append(self._forecast_table())
        return sections

    def _forecast_table(self) -> TextTable:
        rows = self.predictions
        if "issued" in rows:
            rows = rows[rows["issued"] == rows["issued"].max()]
        coming_rows = rows.tail(self.summary["horizon"]).head(_MAX_PRINTED_STEPS)
        time_format = "%Y-%m-%d %H:%M" if hours_of(self.summary["step"]) < 24 else "%Y-%m-%d"
        lines = []
        for row in coming_rows.itertuples():
            lines.append([row.time.strftime(time_format), row.lead, row.predicted, row.lower, row.upper])
        return TextTable("Forecast", ["", "lead", "predicted", "lower", "upper"], lines)

    def _write_other_files(self, folder: Path) -> None:
        write_predictions(folder, self.predictions, self.summary)
        if self.validation is not None:
            write_csv(self.validation, folder / VALIDATION_FILE)


def make_prediction(model: TrainedModel, table: Table, nwp: WeatherRuns | None) -> Prediction:
    predictions, table = model.predict(table, nwp)
    summary = model.describe(table) | {"rows": predictions["predicted"].count()}
    return Prediction(json_values(summary), predictions, model.validation, model.title)
