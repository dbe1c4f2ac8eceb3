"""Fit a model on the folds of a split, and predict the rows that each fit did not see."""

from dataclasses import dataclass, replace

import pandas as pd

from sunvane._errors import SunvaneError, quietly
from sunvane.forecasting._baselines import baseline_tasks
from sunvane.forecasting._splits import Fold, Split, divide
from sunvane.forecasting._task import Task
from sunvane.forecasting._training import Dataset, Learner, ValidatedFit
from sunvane.models import model_kind
from sunvane.timeseries import by_station


@dataclass
class StationHoldout:
    """One station's test.

    Attributes
    ----------
    kept : the fit that goes into the model.
    training_predictions : of rows by a fit that saw them.
    test_predictions : of each fold's test rows.
    """

    kept: ValidatedFit
    training_predictions: pd.DataFrame
    test_predictions: list[pd.DataFrame]


def hold_out(learner: Learner, rows: pd.DataFrame, split: Split) -> StationHoldout:
    """Test on one station's rows. The fit that is kept has seen every row, unless the split is "time"."""
    folds = divide(split, rows["time"], learner.step, learner.task.horizon)
    if split.name == "blocks":
        return _hold_out_blocks(learner, rows, folds)
    first = learner.fit(rows[folds[0].training])
    test_predictions = [first.fit.predict(rows[folds[0].test])]
    test_predictions += [_predict_fold(learner, rows, fold) for fold in folds[1:]]
    kept = first if split.name == "time" else learner.fit(rows)
    return StationHoldout(kept, first.fit.predict(first.training), test_predictions)


def predict_by_baselines(task: Task, dataset: Dataset, split: Split, test_index: pd.Index) -> pd.DataFrame:
    """A column for each baseline, on the model's own test rows. One that cannot predict them all is left out."""
    predictions = pd.DataFrame(index=test_index)
    for name, baseline_task in baseline_tasks(task, dataset.rows.columns, dataset.step).items():
        kind = model_kind(name)
        learner = Learner(baseline_task, kind.build(kind.defaults, 0, "cpu"), dataset.step, interval=None)
        try:
            with quietly():
                predicted = _predict_all_folds(learner, dataset, split).loc[test_index]
        except SunvaneError:  # it reads a column that these rows lack
            continue
        if predicted.notna().all():
            predictions[name] = predicted
    return predictions


def _hold_out_blocks(learner: Learner, rows: pd.DataFrame, folds: list[Fold]) -> StationHoldout:
    """Here every row is predicted unseen, so the intervals are set on those errors, and need no inner fits."""
    plain_learner = replace(learner, interval=None)
    fold_fits = [plain_learner.fit(rows[fold.training]).fit for fold in folds]
    test_predictions = [fit.predict(rows[fold.test]) for fit, fold in zip(fold_fits, folds, strict=True)]
    out_of_sample = pd.concat(test_predictions)["predicted"].sort_index()
    kept_fit = plain_learner.fit(rows).fit

    if learner.interval is not None:
        kept_fit = kept_fit.calibrated(rows, out_of_sample, learner.interval)
        test_predictions = []
        for fit, fold in zip(fold_fits, folds, strict=True):
            # A fold's own errors must not set its interval.
            calibrated_fit = fit.calibrated(rows[fold.training], out_of_sample[fold.training], learner.interval)
            test_predictions.append(calibrated_fit.predict(rows[fold.test]))
    return StationHoldout(ValidatedFit(kept_fit, rows, out_of_sample), kept_fit.predict(rows), test_predictions)


def _predict_all_folds(learner: Learner, dataset: Dataset, split: Split) -> pd.Series:
    parts = []
    for rows in by_station(dataset.rows).values():
        for fold in divide(split, rows["time"], learner.step, learner.task.horizon):
            parts.append(_predict_fold(learner, rows, fold)["predicted"])
    return pd.concat(parts)


def _predict_fold(learner: Learner, rows: pd.DataFrame, fold: Fold) -> pd.DataFrame:
    return learner.fit(rows[fold.training]).fit.predict(rows[fold.test])
