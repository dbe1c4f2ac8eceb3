"""`sunvane evaluate`."""

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.workflows._data import DataConfig, SiteConfig, load_table
from sunvane.workflows._ranking import print_ranking, rank_runs
from sunvane.workflows._run import recording

if TYPE_CHECKING:
    from sunvane.forecasting._model import Model


@dataclass
class Config:
    model: str | None
    task: str | None
    data: DataConfig
    site: SiteConfig
    device: str
    out: str | None


def run(config: Config) -> None:
    if config.model is None:
        _rank(config)
    else:
        _score(config, config.model)


def _rank(config: Config) -> None:
    with recording("evaluate", config, track=False) as record:
        data_hash = load_table(config.data, config.site).digest() if config.data.is_given else None
        record.result["runs"] = rank_runs(config.task, data_hash)
        print_ranking(record.result["runs"])


def _score(config: Config, folder: str) -> None:
    # Ranking needs none of these, and they take seconds to import.
    from sunvane.forecasting import load_model
    from sunvane.forecasting._metrics import score
    from sunvane.workflows._scores import print_scores, record_predictions, station_scores

    with recording("evaluate", config) as record:
        model = load_model(folder, config.device)
        if config.task not in (None, model.task.name):
            raise SunvaneError(f"The model was trained for task={model.task.name}. Leave out task={config.task}.")
        table = model.located(load_table(config.data, config.site, model.step))
        tested = model.predict(table).dropna(subset=["observed", "predicted"])
        if tested.empty:
            target = model.task.target(model.step)
            raise SunvaneError(f"No row has both {target!r} and the model's inputs. To only predict, use `predict`.")
        tested = _without_training_rows(tested, model, same_data=table.digest() == model.data_hash)
        tested.insert(tested.columns.get_loc("observed"), "split", "test")
        record_predictions(record, tested, model, table)
        test, stations = score(tested["observed"], tested["predicted"]), station_scores(tested)
        record.result |= {"test": test} | ({"stations": stations} if stations else {})
        record.metrics["test"] = test
        record.tags |= {"task": model.task.name, "model": model.name, "data_hash": table.digest()}
        print_scores(
            model, {"test": test} | {f"test, {name}": stations[name] for name in stations if len(stations) > 1}
        )


def _without_training_rows(rows: pd.DataFrame, model: "Model", same_data: bool) -> pd.DataFrame:
    """On the very data that it was trained on, a model is scored on the rows after its last training row."""
    stations = rows.get("station", pd.Series("", rows.index))
    ends = {name: model.fit_for(name).last_time.tz_localize(None) for name in stations.unique()}
    later = rows["time"].dt.tz_localize(None) > stations.map(ends)
    if same_data and later.any():
        print(f"These are the data that the model was trained on, so only the {later.sum()} later rows are scored.")
        return rows[later].copy()
    if same_data:
        warnings.warn("The model was trained on all these rows, so the score flatters it.", SunvaneWarning, 2)
    elif not later.all():
        message = (
            f"{(~later).sum()} rows are no later than the model's training. If it saw them, the score flatters it."
        )
        warnings.warn(message, SunvaneWarning, stacklevel=2)
    return rows
