"""`sunvane evaluate`."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting import Tested, paired, read_tested, verdict
from sunvane.results import print_table
from sunvane.timeseries import step_times
from sunvane.workflows.inputs import SavedConfig, load_table, model_and_table, saved_model
from sunvane.workflows.output import Run, recording
from sunvane.workflows.tracking import print_ranking, rank_runs

if TYPE_CHECKING:
    from sunvane.forecasting import Model


@dataclass
class Config(SavedConfig):
    against: str | None
    task: str | None
    by: str


def run(config: Config) -> None:
    if config.model is None and config.against is not None:
        raise SunvaneError("against needs a model to compare with. Add model=DIR.")
    with recording("evaluate", config, track=config.model is not None and config.data.is_given) as record:
        if config.model is None:
            data_hash = load_table(config.data, config.site).digest() if config.data.is_given else None
            record.result["runs"] = rank_runs(config.task, data_hash, config.by)
            print_ranking(record.result["runs"])
        elif config.against is None:
            _score(config, config.model, record)
        elif config.data.is_given:
            _compare(record, config, _score(config, config.model, record), _score(config, config.against, None))
        else:
            _compare(record, config, *(read_tested(Path(path).expanduser()) for path in (config.model, config.against)))


def _score(config: Config, path: str, record: Run | None) -> Tested:
    # Ranking needs none of these, and they take seconds to import.
    from sunvane.forecasting import score
    from sunvane.workflows._scores import interval_scores, print_scores, record_predictions, station_scores

    model, table = model_and_table(path, saved_model(path, config), config)
    if config.task not in (None, model.task.name):
        raise SunvaneError(f"The model was trained for task={model.task.name}. Leave out task={config.task}.")
    target = model.task.target(model.step)
    tested = model.predict(table).dropna(subset=["observed", "predicted"])
    if tested.empty:
        raise SunvaneError(f"No row has both {target!r} and the model's inputs. To only predict, use `predict`.")
    tested = _without_training_rows(tested, model, same_data=table.digest() == model.data_hash)
    tested.insert(tested.columns.get_loc("observed"), "split", "test")
    if record:
        record_predictions(record, tested, model, table)
        test = score(tested["observed"], tested["predicted"]) | interval_scores(tested)
        stations = station_scores(tested)
        record.result |= {"test": test} | ({"stations": stations} if stations else {})
        record.metrics["test"] = test
        record.tags |= {"task": model.task.name, "model": model.name, "data_hash": table.digest()}
        print_scores(
            model, {"test": test} | {f"test, {name}": stations[name] for name in stations if len(stations) > 1}
        )
    return Tested(tested, target, model.step, model.task.horizon)


def _compare(record: Run, config: Config, first: Tested, second: Tested) -> None:
    found: dict[str, Any] = paired(first, second)
    record.result["comparison"] = {"model": config.model, "against": config.against} | found
    rows = [[config.model, found["rmse"]], [config.against, found["rmse_against"]]]
    print_table(f"{first.target} on the {found['n']} test rows that both predict", ["", "RMSE"], rows)
    print(verdict(found))


def _without_training_rows(rows: pd.DataFrame, model: "Model", same_data: bool) -> pd.DataFrame:
    """On the very data that it was trained on, a model is scored on what it predicts after its last training row."""
    if not model.data_hash:  # a .fis file does not say what it learned from
        return rows
    stations, unseen = rows.get("station", pd.Series("", rows.index)), np.array([max(model.task.horizon, 1)])
    starts = {
        name: step_times(model.fit_for(name).last_time.tz_localize(None), unseen, model.step)[0]
        for name in stations.unique()
    }
    later = rows["time"].dt.tz_localize(None) >= stations.map(starts)
    if same_data and later.any():
        print(f"These are the data that the model was trained on, so only the {later.sum()} later rows are scored.")
        return rows[later].copy()
    if same_data:
        warn("The model was trained on all these rows, so the score flatters it.")
    elif not later.all():
        warn(f"{(~later).sum()} rows are no later than the model's training. If it saw them, the score flatters it.")
    return rows
