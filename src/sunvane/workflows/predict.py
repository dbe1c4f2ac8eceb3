"""`sunvane predict`. Its result.json names the task, step, site and data hash, so `export` can read the folder."""

from dataclasses import dataclass

from sunvane._errors import SunvaneError
from sunvane.forecasting import load_model
from sunvane.workflows._console import print_table
from sunvane.workflows._data import DataConfig, SiteConfig, load_table
from sunvane.workflows._run import recording
from sunvane.workflows._scores import record_predictions, unit_of


@dataclass
class Config:
    model: str | None
    data: DataConfig
    site: SiteConfig
    device: str
    out: str | None


def run(config: Config) -> None:
    if config.model is None:
        raise SunvaneError("No model was given. Add model=DIR, the model folder that `sunvane train` wrote.")
    with recording("predict", config, track=False) as record:
        model = load_model(config.model, config.device)
        table = model.located(load_table(config.data, config.site, model.step))
        predictions = model.predict(table)
        record_predictions(record, predictions, model, table)
        predicted = predictions["predicted"]
        record.result["rows"] = predicted.count()
        print_table(
            f"{model.name}: {record.result['target']} by {model.step}, in {unit_of(model)}",
            ["", "rows", "lowest", "mean", "highest"],
            [["predicted", predicted.count(), predicted.min(), predicted.mean(), predicted.max()]],
        )
