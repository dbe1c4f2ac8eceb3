"""One estimator, fitted to the ratio that a task leaves to learn."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import clone

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting._intervals import Interval
from sunvane.forecasting._tasks import Task
from sunvane.models import ComponentSum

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
    pressures : the 1st, 50th and 99th percentile of the pressure that it learned from, in hPa.
    """

    task: Task
    estimator: Any
    last_time: pd.Timestamp
    error_scale: float
    interval: Interval | None = None
    pressures: list[float] | None = None

    @classmethod
    def of(cls, task: Task, estimator: Any, training: pd.DataFrame) -> Self:
        """Fit a copy of `estimator` on the rows that have every one of the task's inputs."""
        inputs, scale = list(task.inputs or ()), task.scale(training)
        parts = task.wavelet.components if task.wavelet and task.wavelet.per_component else []
        targets = [f"observed_{part}" for part in parts]
        complete = (training[inputs + targets].notna().all(axis=1) & scale.notna()) | (scale == 0)
        used = complete & (scale > 0)
        if used.sum() < _FEWEST_ROWS:
            raise SunvaneError(
                f"Too few rows: only {used.sum()} training rows have all of {', '.join(inputs)} and something to "
                "learn. Give a longer record, or fewer task.inputs, a shorter horizon or a lower wavelet level."
            )
        # With these weights, the squared error of the ratio is the squared error of the target.
        weights = scale[used] ** 2
        ratio = training.loc[used, targets] if targets else training["observed"][used] / scale[used]
        fitted = ComponentSum(estimator) if targets else clone(estimator)
        fitted.fit(training.loc[used, inputs], ratio, sample_weight=(weights / weights.mean()).to_numpy())
        pressures = training["pressure"].quantile([0.01, 0.5, 0.99]).tolist() if "pressure" in inputs else None
        error_scale = math.sqrt(weights.sum() / complete.sum())
        return cls(replace(task, inputs=inputs), fitted, training["time"].max(), error_scale, None, pressures)

    def ratio(self, rows: pd.DataFrame) -> pd.Series:
        """The bounded ratio; NaN where an input is missing, unless the scale is 0 and settles the answer."""
        inputs, scale = rows[self.task.inputs], self.task.scale(rows)
        ratio = pd.Series(np.where(scale == 0, 0.0, np.nan), rows.index)
        if (ready := inputs.notna().all(axis=1) & (scale > 0)).any():
            ratio[ready] = self.estimator.predict(inputs[ready])
        return self.task.bounded(ratio, rows)

    def calibrated(self, rows: pd.DataFrame, predicted: pd.Series, share: float) -> Self:
        """With an interval from `predicted`, which other fits made for `rows` without seeing them."""
        scale = self.task.scale(rows)
        ratio, errors = (values / scale.where(scale > 0) for values in (predicted, rows["observed"] - predicted))
        known = errors.notna().to_numpy()
        return replace(
            self, interval=Interval.calibrated(self._clues(rows, ratio)[known], errors.to_numpy()[known], share)
        )

    def predict(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Columns `predicted`, `lower` and `upper`, in the target's unit."""
        ratio, scale = self.ratio(rows), self.task.scale(rows)
        below = above = np.full(len(rows), np.nan)
        if self.interval:
            spread = self.interval.spread(self._clues(rows, ratio))
            below, above = self.interval.below * spread, self.interval.above * spread
        ratios = {"predicted": ratio, "lower": ratio - below, "upper": ratio + above}
        return pd.DataFrame({name: scale * self.task.bounded(values, rows) for name, values in ratios.items()})

    def at_its_altitude(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Another station's rows, with their pressure moved to the level that was learned from."""
        if self.pressures is None or rows["pressure"].count() < 30:
            return rows
        (lowest, usual, highest), theirs = self.pressures, rows["pressure"].median()
        is_long = rows["time"].max() - rows["time"].min() > pd.Timedelta(days=360)
        if abs(theirs - usual) < (highest - lowest) * (0.12 if is_long else 0.5):
            return rows
        warn(
            f"The pressure is about {theirs:.0f} hPa, but the model learned from {usual:.0f}. It is taken to be from "
            "another altitude, and was shifted by the difference."
        )
        levels = [name for name in ("pressure", "pressure_smooth") if name in rows]
        return rows.assign(**{name: rows[name] + usual - theirs for name in levels})

    def _clues(self, rows: pd.DataFrame, ratio: pd.Series) -> np.ndarray:
        return np.column_stack([rows[self.task.inputs].to_numpy(float), ratio.to_numpy()])
