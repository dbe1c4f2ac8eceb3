"""`sunvane predict` with the model of a network."""

from dataclasses import asdict
from typing import Protocol

import pandas as pd

from sunvane._files import write_csv
from sunvane.forecasting.network import NetworkForecaster
from sunvane.results import print_table
from sunvane.timeseries import QUANTITIES, Note, Site, write_note
from sunvane.workflows.inputs import DataConfig, SiteConfig
from sunvane.workflows.network._records import load_records
from sunvane.workflows.output import Run


class PredictKeys(Protocol):
    """The keys of `predict` that a network reads."""

    data: DataConfig
    site: SiteConfig
    height: float
    roughness: float | None
    shear: float | None


def predict_at_place(model: NetworkForecaster, config: PredictKeys, record: Run) -> None:
    """It writes predictions.csv, with the note by which other commands read `predicted` as wind at that height."""
    records = None
    if config.data.is_given:
        # The site is where to predict, not where the records are from. Only its clock applies to them.
        records = load_records(config.data, SiteConfig(utc_offset=config.site.utc_offset), model.stations)
    predictions = model.predict(
        records, site=config.site.to_site(), height=config.height, roughness=config.roughness, shear=config.shear
    )

    site = Site(**predictions.attrs["site"])
    unit = QUANTITIES[model.task].unit
    sources = {"model": model.name, "data_hash": model.data_hash, "network_hash": model.network_hash}
    record.result |= {
        "task": model.task,
        "target": model.task,
        "unit": unit,
        "step": model.step,
        "site": asdict(site),
        **sources,
        "horizon": 0,
        "wind_height": config.height,
        "rows": int(predictions["predicted"].count()),
    }
    file = record.folder / "predictions.csv"
    write_csv(predictions, file)
    write_note(file, Note(site, config.height, sources, predicted=model.task))
    _print_ranges(f"{model.name}: {model.task} by {model.step} at {config.height:g} m, in {unit}", predictions)


def _print_ranges(title: str, predictions: pd.DataFrame) -> None:
    rows = []
    for name, values in predictions.drop(columns="time").items():
        rows.append([name, values.count(), values.min(), values.mean(), values.max()])
    print_table(title, ["", "rows", "lowest", "mean", "highest"], rows)
