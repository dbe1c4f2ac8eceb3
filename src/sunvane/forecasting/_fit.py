"""One estimator, fitted to the ratio that a task leaves to learn."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import clone

from sunvane._errors import SunvaneError
from sunvane.forecasting._tasks import Task

_FEWEST_ROWS = 5


@dataclass
class Fit:
    """A fitted estimator, and what it needs to predict in the target's unit.

    Attributes
    ----------
    task : with the inputs that were used.
    estimator : predicts the ratio of the target to the task's scale.
    last_time : of the rows it learned from.
    error_scale : turns the estimator's weighted RMSE of the ratio into the RMSE of the target.
    half_width : of the interval around the ratio; None without an interval.
    """

    task: Task
    estimator: Any
    last_time: pd.Timestamp
    error_scale: float
    half_width: float | None = None

    @classmethod
    def of(cls, task: Task, estimator: Any, training: pd.DataFrame) -> Self:
        """Fit a copy of `estimator` on the rows that have every input."""
        inputs, scale = task.choose_inputs(training), task.scale(training)
        complete = (training[inputs].notna().all(axis=1) & scale.notna()) | (scale == 0)
        used = complete & (scale > 0)
        if used.sum() < _FEWEST_ROWS:
            raise SunvaneError(
                f"Too few rows: only {used.sum()} training rows have all of {', '.join(inputs)} and something to "
                "learn. Give a longer record, or fewer task.inputs."
            )
        # With these weights, the squared error of the ratio is the squared error of the target.
        weights = scale[used] ** 2
        ratio = training["observed"][used] / scale[used]
        fitted = clone(estimator).fit(training.loc[used, inputs], ratio, sample_weight=weights.to_numpy())
        error_scale = math.sqrt(weights.sum() / complete.sum())
        return cls(Task(task.name, task.form, inputs), fitted, training["time"].max(), error_scale)

    def ratio(self, rows: pd.DataFrame) -> pd.Series:
        """The bounded ratio; NaN where an input is missing, unless the scale is 0 and settles the answer."""
        inputs, scale = rows[self.task.inputs], self.task.scale(rows)
        ratio = pd.Series(np.where(scale == 0, 0.0, np.nan), rows.index)
        if (ready := inputs.notna().all(axis=1) & (scale > 0)).any():
            ratio[ready] = self.estimator.predict(inputs[ready])
        return self.task.bounded(ratio)

    def misses(self, rows: pd.DataFrame) -> pd.Series:
        """The absolute errors of the ratio, wherever it is defined."""
        scale = self.task.scale(rows)
        return (rows["observed"] / scale.where(scale > 0) - self.ratio(rows)).abs().dropna()

    def predict(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Columns `predicted`, `lower` and `upper`, in the target's unit."""
        ratio, scale = self.ratio(rows), self.task.scale(rows)
        half = np.nan if self.half_width is None else self.half_width
        shifts = {"predicted": 0, "lower": -half, "upper": half}
        return pd.DataFrame({name: scale * self.task.bounded(ratio + shift) for name, shift in shifts.items()})
