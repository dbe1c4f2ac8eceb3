"""One estimator, fitted to the ratio that a task leaves to learn."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import clone
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import has_fit_parameter

from sunvane.forecasting._altitude import PressureRange
from sunvane.forecasting._intervals import Interval
from sunvane.forecasting._requirements import TooFewRowsError
from sunvane.forecasting._task import Task, task_setting
from sunvane.models import ComponentSum

_MIN_ROWS = 5
_SAMPLE_ROWS = 5000


@dataclass
class Fit:
    """A fitted estimator, and what it needs to predict in the target's unit.

    Attributes
    ----------
    task : with the inputs that were used.
    estimator : predicts the ratio of the target to the task's scale.
    last_time : of the rows that it learned from.
    error_scale : turns the estimator's weighted RMSE of the ratio into the RMSE of the target.
    interval : None if it predicts no `lower` and `upper`.
    pressures : None unless pressure is an input.
    input_sample : some of the training rows' inputs, by which rules are weighed. It is not saved.
    """

    task: Task
    estimator: Any
    last_time: pd.Timestamp
    error_scale: float
    interval: Interval | None = None
    pressures: PressureRange | None = None
    input_sample: pd.DataFrame | None = None

    @property
    def inputs(self) -> list[str]:
        return self.task.inputs or []

    def predict(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Columns `predicted`, `lower` and `upper`, in the target's unit."""
        scale = self.task.scale(rows)
        ratio = self._predict_ratio(rows, scale)
        lower_ratio = ratio * np.nan
        upper_ratio = ratio * np.nan
        if self.interval:
            spread = self.interval.spread(self._interval_features(rows, ratio))
            lower_ratio = ratio - self.interval.below * spread
            upper_ratio = ratio + self.interval.above * spread
        ratios = {"predicted": ratio, "lower": lower_ratio, "upper": upper_ratio}
        return pd.DataFrame({column: scale * self.task.bounded(values, rows) for column, values in ratios.items()})

    def calibrated(self, rows: pd.DataFrame, predicted: pd.Series, share: float) -> Self:
        """With an interval from `predicted`, which other fits made for `rows` without seeing them."""
        scale = self.task.scale(rows)
        positive_scale = scale.where(scale > 0)
        features = self._interval_features(rows, predicted / positive_scale)
        errors = ((rows["observed"] - predicted) / positive_scale).to_numpy()
        is_known = ~np.isnan(errors)
        return replace(self, interval=Interval.calibrated(features[is_known], errors[is_known], share))

    def _predict_ratio(self, rows: pd.DataFrame, scale: pd.Series) -> pd.Series:
        """The bounded ratio. It is NaN where an input is missing, unless the scale is 0 and settles the answer."""
        inputs = rows[self.inputs]
        ratio = pd.Series(np.where(scale == 0, 0.0, np.nan), rows.index)
        is_ready = inputs.notna().all(axis=1) & (scale > 0)
        if is_ready.any():
            ratio[is_ready] = self.estimator.predict(inputs[is_ready])
        return self.task.bounded(ratio, rows)

    def _interval_features(self, rows: pd.DataFrame, ratio: pd.Series) -> np.ndarray:
        return np.column_stack([rows[self.inputs].to_numpy(float), ratio.to_numpy()])


def fit_estimator(task: Task, estimator: Any, training: pd.DataFrame) -> Fit:
    """Fit a copy of `estimator` on the rows that have every one of the task's inputs."""
    inputs = task.inputs or []
    components = [f"observed_{component}" for component in task.target_components]
    scale = task.scale(training)
    is_used = training[inputs + components].notna().all(axis=1) & (scale > 0)
    rows = training[is_used]
    if len(rows) < _MIN_ROWS:
        raise TooFewRowsError(
            f"Too few rows: only {len(rows)} training rows have all of {', '.join(inputs)} and something to learn. "
            f"Give a longer record, or fewer {task_setting('inputs')}, a shorter horizon or a lower wavelet level."
        )

    if components:
        fitted = ComponentSum(estimator)
        ratio = rows[components]
    else:
        fitted = clone(estimator)
        ratio = rows["observed"] / scale[is_used]
    # With these weights, the squared error of the ratio is the squared error of the target.
    weights = scale[is_used] ** 2
    fitted.fit(rows[inputs], ratio, **_weight_argument(fitted, (weights / weights.mean()).to_numpy()))

    scored_row_count = len(rows) + (scale == 0).sum()  # a night is scored too, with no error
    complete_inputs = training[inputs].dropna()
    return Fit(
        task,
        fitted,
        last_time=training["time"].max(),
        error_scale=math.sqrt(weights.sum() / scored_row_count),
        pressures=PressureRange.of(training["pressure"]) if "pressure" in inputs else None,
        input_sample=complete_inputs.iloc[:: len(complete_inputs) // _SAMPLE_ROWS + 1].copy(),
    )


def _weight_argument(estimator: Any, weights: np.ndarray) -> dict[str, np.ndarray]:
    """How the estimator's `fit` takes the rows' weights, if it does. A pipeline hands them to its last step."""
    if isinstance(estimator, Pipeline):
        step_name, last_step = estimator.steps[-1]
        return {f"{step_name}__{name}": weights for name in _weight_argument(last_step, weights)}
    if has_fit_parameter(estimator, "sample_weight"):
        return {"sample_weight": weights}
    return {}
