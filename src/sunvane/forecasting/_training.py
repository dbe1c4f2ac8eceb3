"""Train a model, and predict the rows that it did not see."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
from sklearn.base import clone

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting._baselines import baselines
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._inputs import choose_inputs
from sunvane.forecasting._metrics import score
from sunvane.forecasting._model import Model, labelled
from sunvane.forecasting._names import NEEDS
from sunvane.forecasting._splits import Mask, Split
from sunvane.forecasting._tasks import Task, require
from sunvane.forecasting._validation import out_of_sample, quietly, rank_instruments
from sunvane.timeseries import Table, by_station, step_numbers

_COLUMNS = ["time", "station", "split", "observed", "predicted", "lower", "upper"]


@dataclass
class Training:
    """A model, and how it did.

    Attributes
    ----------
    predictions : of the test rows and, in a split by time, of the training rows before them.
    train, test : the scores of those rows.
    rivals : each baseline's predictions, with the index of the test rows.
    folds : for a rolling split, the scores from each origin.
    validation : predictions of training rows by fits that did not see them; None without intervals or blocks.
    instruments : by station, the rise in RMSE without each instrument.
    inputs : by station, the training rows' inputs.
    """

    model: Model
    predictions: pd.DataFrame
    train: dict[str, float]
    test: dict[str, float]
    rivals: dict[str, pd.Series]
    folds: list[dict[str, Any]]
    validation: pd.DataFrame | None
    instruments: dict[str, dict[str, float]]
    inputs: dict[str, pd.DataFrame]

    @property
    def tested(self) -> pd.DataFrame:
        return self.predictions[self.predictions["split"] == "test"]

    @property
    def baselines(self) -> dict[str, dict[str, float]]:
        return {name: score(self.tested["observed"], predicted) for name, predicted in self.rivals.items()}


@dataclass
class _Station:
    """The fit to keep and the rows it learned from; predictions of training rows, and of each fold's test rows."""

    fit: Fit
    training: pd.DataFrame
    seen: pd.DataFrame
    unseen: list[pd.DataFrame]
    validation: pd.Series = field(default_factory=lambda: pd.Series(dtype=float))


def train(
    table: Table, task: Task, name: str, estimator: Any, split: Split, interval: float | None, explain: bool = False
) -> Training:
    """Fit `estimator`, or without one the baseline `name`, to each station.

    `interval` is the share of unseen rows that `lower` and `upper` aim to enclose. `explain` ranks the instruments.
    """
    prepared = task.prepare(table)
    step = prepared.step
    require(prepared, task.target(step), f"task={task.name}")
    if task.horizon >= len(prepared.frame):
        raise SunvaneError(
            f"Too few rows: horizon={task.horizon} is longer than the record. It counts steps of a {step}."
        )
    rows = task.rows(prepared).dropna(subset="observed")
    rivals = baselines(task, rows.columns, step)
    if estimator is None:
        if name not in rivals:
            raise SunvaneError(f"model={name} needs {NEEDS[name]}. Here, choose anfis or {', '.join(rivals)}.")
        learned, estimator = rivals[name]
    else:
        learned = task

    stations = {}
    for station, part in by_station(rows).items():
        with _naming(station):
            stations[station] = _train_station(learned, estimator, part, step, split, interval)
    trained = labelled(rows, pd.concat([done.seen for done in stations.values()]))
    tested = labelled(rows, pd.concat([fold for done in stations.values() for fold in done.unseen]))
    if tested.empty:
        raise SunvaneError("No test row has every input. Fill the gaps, or name complete columns in task.inputs.")
    shown = [tested.assign(split="test")] + ([] if split.name == "blocks" else [trained.assign(split="train")])
    predictions = pd.concat(shown).sort_index().filter(_COLUMNS)
    without_past = (2 * task.horizon + (task.wavelet.warm_up if task.wavelet else 0)) * len(stations)
    if (left_out := len(rows) - len(predictions)) > without_past:
        warn(f"{left_out} of {len(rows)} rows lack an input, and are neither learned from nor scored.")

    fits = {station: done.fit for station, done in stations.items()}
    model = Model(name, task, step, table.site, table.digest(), fits)
    for lead in _shorter_leads(task.horizon):
        for station, part in by_station(replace(task, horizon=lead).rows(prepared)).items():
            if station in stations:
                training = part.loc[stations[station].training.index]
                with quietly():
                    fit = _fitted(replace(learned, horizon=lead), _plain(estimator), training, step, interval)[0]
                model.shorter.setdefault(station, []).append(fit)
    validation = labelled(rows, pd.concat([done.validation for done in stations.values()]).to_frame("predicted"))
    return Training(
        model,
        predictions,
        score(trained["observed"], trained["predicted"]),
        score(tested["observed"], tested["predicted"]),
        dict(_predict_by_baselines(rivals, rows, step, split, tested.index)),
        _fold_scores(rows, list(stations.values())) if split.name == "rolling" else [],
        None if validation.empty else validation,
        {
            station: rank_instruments(done.fit, estimator, done.training)
            for station, done in stations.items()
            if explain
        },
        {station: done.training[done.fit.task.inputs].dropna() for station, done in stations.items()},
    )


def _shorter_leads(horizon: int) -> list[int]:
    """The steps just past the end of a file deserve fresher forecasts. A few leads serve them nearly as well as all."""
    return [3**power for power in range(horizon.bit_length()) if 1.5 * 3**power <= horizon]


def _plain(estimator: Any) -> Any:
    """Without a committee, whose time a few steps of forecast do not repay."""
    return clone(estimator).set_params(committee=False) if getattr(estimator, "committee", False) else estimator


def _fitted(
    task: Task, estimator: Any, training: pd.DataFrame, step: str, interval: float | None
) -> tuple[Fit, pd.Series]:
    """A fit with its interval, and the unseen predictions that set it."""
    fit = Fit.of(replace(task, inputs=choose_inputs(task, training, step)), estimator, training)
    if interval is None:
        return fit, pd.Series(dtype=float)
    validation = out_of_sample(fit, estimator, training)
    return fit.calibrated(training, validation, interval), validation


def _train_station(
    task: Task, estimator: Any, rows: pd.DataFrame, step: str, split: Split, interval: float | None, keep: bool = True
) -> _Station:
    """Without `keep`, only the test rows' predictions are wanted."""
    folds = split.divide(step_numbers(rows["time"], step), task.horizon)
    own_interval = None if split.name == "blocks" else interval
    fitted = [_fitted(task, estimator, rows[learned], step, own_interval) for learned, _ in folds]
    fits = [fit for fit, _ in fitted]
    kept, validation = fitted[0]
    training = first_rows = rows[folds[0][0]]
    if split.name != "time" and keep:
        training, (kept, validation) = rows, _fitted(task, estimator, rows, step, own_interval)
    if split.name == "blocks" and keep:
        validation = pd.concat(_unseen(fits, folds, rows))["predicted"].sort_index()
    if split.name == "blocks" and interval is not None:
        kept = kept.calibrated(rows, validation, interval)
        fits = [
            fit.calibrated(rows[others], validation[others], interval)
            for fit, (others, _) in zip(fits, folds, strict=True)
        ]
    seen = kept.predict(rows) if split.name == "blocks" else fits[0].predict(first_rows)
    return _Station(kept, training, seen, _unseen(fits, folds, rows), validation)


def _unseen(fits: list[Fit], folds: list[tuple[Mask, Mask]], rows: pd.DataFrame) -> list[pd.DataFrame]:
    return [fit.predict(rows[held]) for fit, (_, held) in zip(fits, folds, strict=True)]


def _fold_scores(rows: pd.DataFrame, stations: list[_Station]) -> list[dict[str, Any]]:
    folds = (labelled(rows, pd.concat(parts)) for parts in zip(*(done.unseen for done in stations), strict=False))
    return [
        {"from": fold["time"].min().isoformat()} | score(fold["observed"], fold["predicted"])
        for fold in folds
        if len(fold)
    ]


def _predict_by_baselines(
    rivals: dict[str, tuple[Task, Any]], rows: pd.DataFrame, step: str, split: Split, tested: pd.Index
) -> Iterator[tuple[str, pd.Series]]:
    """On the model's own test rows. A baseline that cannot predict them all is left out."""
    for name, (task, estimator) in rivals.items():
        try:
            with quietly():
                done = [
                    _train_station(task, estimator, part, step, split, None, False)
                    for part in by_station(rows).values()
                ]
        except SunvaneError:  # it reads a column that these rows lack
            continue
        predicted = pd.concat([fold for station in done for fold in station.unseen])["predicted"][tested]
        if predicted.notna().all():
            yield name, predicted


@contextmanager
def _naming(station: str) -> Iterator[None]:
    try:
        yield
    except SunvaneError as error:
        if station and str(error).startswith("Too few rows"):
            raise SunvaneError(f"Station {station}: {error}") from None
        raise
