"""Train a model, and predict the rows that it did not see."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.forecasting._baselines import NEEDS, baselines
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._metrics import score
from sunvane.forecasting._model import Model, by_station, labelled
from sunvane.forecasting._splits import Split
from sunvane.forecasting._tasks import Task, require
from sunvane.readers import Table

_CALIBRATION_SHARE = 0.25
_COLUMNS = ["time", "station", "split", "observed", "predicted", "lower", "upper"]


@dataclass
class Training:
    """A model, its predictions, and the scores of its training rows, its test rows and the baselines' test rows."""

    model: Model
    predictions: pd.DataFrame
    train: dict[str, float]
    test: dict[str, float]
    baselines: dict[str, dict[str, float]]


def train(table: Table, task: Task, name: str, estimator: Any, split: Split, interval: float | None) -> Training:
    """Fit `estimator`, or without one the baseline `name`, to each station.

    `interval` is the share of unseen rows that `lower` and `upper` aim to enclose.
    """
    if interval is not None and not 0 < interval < 1:
        raise SunvaneError(f"interval must be a share between 0 and 1, or null, not {interval:g}.")
    prepared = task.prepare(table)
    require(prepared, task.target(prepared.step), f"task={task.name}")
    rows = task.rows(prepared).dropna(subset="observed")
    rivals = baselines(task, rows.columns)
    if estimator is None:
        if name not in rivals:
            raise SunvaneError(f"model={name} needs {NEEDS[name]}. Here, choose anfis or {', '.join(rivals)}.")
        learned, estimator = rivals[name]
    else:
        learned = task

    fits, seen, unseen = {}, [], []
    for station, part in by_station(rows):
        with _naming(station):
            fits[station], seen_part, unseen_part = _train_station(learned, estimator, part, split, interval)
        seen.append(labelled(part.loc[seen_part.index], seen_part))
        unseen.append(labelled(part.loc[unseen_part.index], unseen_part))
    trained, tested = (pd.concat(parts).dropna(subset="predicted") for parts in (seen, unseen))
    if tested.empty:
        raise SunvaneError("No test row has every input. Fill the gaps, or name complete columns in task.inputs.")
    shown = [tested.assign(split="test")] + ([trained.assign(split="train")] if split.name == "time" else [])
    predictions = pd.concat(shown).sort_index().filter(_COLUMNS).reset_index(drop=True)
    if left_out := len(rows) - len(predictions):
        message = f"{left_out} of {len(rows)} rows lack an input, and are neither learned from nor scored."
        warnings.warn(message, SunvaneWarning, stacklevel=2)
    return Training(
        Model(name, task, prepared.step, table.site, table.digest(), fits),
        predictions,
        score(trained["observed"], trained["predicted"]),
        score(tested["observed"], tested["predicted"]),
        dict(_score_baselines(rivals, rows, split, tested["observed"])),
    )


def _train_station(
    task: Task, estimator: Any, rows: pd.DataFrame, split: Split, interval: float | None
) -> tuple[Fit, pd.DataFrame, pd.DataFrame]:
    """The fit to keep, its predictions of its own rows, and the predictions of the held-out rows."""
    masks = split.held_out(len(rows))
    fits = [Fit.of(task, estimator, rows[~mask]) for mask in masks]
    if split.name == "time":
        training, kept = rows[~masks[0]], fits[0]
        if interval is not None:
            kept.half_width = _half_width(_late_misses(kept.task, estimator, training), interval)
    else:
        training, kept = rows, Fit.of(task, estimator, rows)
        if interval is not None:
            misses = pd.concat([fit.misses(rows[mask]) for fit, mask in zip(fits, masks, strict=True)])
            kept.half_width = _half_width(misses, interval)
            fits = [
                replace(fit, half_width=_half_width(misses[~misses.index.isin(rows.index[mask])], interval))
                for fit, mask in zip(fits, masks, strict=True)
            ]
    unseen = pd.concat([fit.predict(rows[mask]) for fit, mask in zip(fits, masks, strict=True)])
    return kept, kept.predict(training), unseen


def _late_misses(task: Task, estimator: Any, training: pd.DataFrame) -> pd.Series:
    """The errors on the last training rows of a second fit that saw only the earlier ones."""
    cut = len(training) - math.ceil(_CALIBRATION_SHARE * len(training))
    with _quietly():
        return Fit.of(task, estimator, training.iloc[:cut]).misses(training.iloc[cut:])


def _half_width(misses: pd.Series, interval: float) -> float | None:
    """The split-conformal quantile, or the largest miss where there are too few for it."""
    if misses.empty:
        return None
    return float(np.sort(misses)[min(math.ceil((len(misses) + 1) * interval), len(misses)) - 1])


def _score_baselines(
    rivals: dict[str, tuple[Task, Any]], rows: pd.DataFrame, split: Split, observed: pd.Series
) -> Iterator[tuple[str, dict[str, float]]]:
    """Scores on the model's own test rows. A baseline that cannot predict them all is left out."""
    for name, (task, estimator) in rivals.items():
        try:
            with _quietly():
                parts = [_train_station(task, estimator, part, split, None)[2] for _, part in by_station(rows)]
        except SunvaneError:  # it reads a column that these rows lack
            continue
        predicted = pd.concat(parts)["predicted"][observed.index]
        if predicted.notna().all():
            yield name, score(observed, predicted)


@contextmanager
def _quietly() -> Iterator[None]:
    """For fits that the user never sees, whose warnings would mislead."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SunvaneWarning)
        yield


@contextmanager
def _naming(station: str) -> Iterator[None]:
    try:
        yield
    except SunvaneError as error:
        if station and str(error).startswith("Too few rows"):
            raise SunvaneError(f"Station {station}: {error}") from None
        raise
