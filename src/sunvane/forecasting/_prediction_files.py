"""predictions.csv, and the note beside it."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from sunvane._files import write_csv
from sunvane.timeseries import QUANTITIES, Note, Site, write_note

PREDICTIONS_FILE = "predictions.csv"
PREDICTION_FILES = (PREDICTIONS_FILE, "predictions.about.json")


def write_predictions(folder: Path, predictions: pd.DataFrame, summary: Mapping[str, Any]) -> None:
    """With a note, by which any command reads the column `predicted` as the quantity that it is."""
    file = folder / PREDICTIONS_FILE
    write_csv(predictions, file)
    sources = {"model": summary["model"], "data_hash": summary["data_hash"]}
    predicted = summary["target"] if summary["target"] in QUANTITIES else None
    write_note(file, Note(Site(**summary["site"]), summary["wind_height"], sources, predicted=predicted))
