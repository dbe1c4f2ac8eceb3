"""Plain regressors that a fuzzy system has to beat."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data


class Line(RegressorMixin, BaseEstimator):
    """Weighted least squares, with a ridge `penalty` on the standardised inputs."""

    def __init__(self, penalty: float = 0.0) -> None:
        self.penalty = penalty

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        inputs, target = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        weights = _weights(sample_weight, len(target))
        centre, level = np.average(inputs, 0, weights), np.average(target, 0, weights)
        spread = np.sqrt(np.average((inputs - centre) ** 2, 0, weights))
        spread[np.ptp(inputs, axis=0) == 0] = np.inf  # a constant input gets no slope
        scaled = (inputs - centre) / spread
        gram = (scaled.T * weights) @ scaled + self.penalty * np.eye(len(centre))
        self.slopes_ = np.linalg.lstsq(gram, (scaled.T * weights) @ (target - level))[0] / spread
        self.intercept_ = np.array([level - centre @ self.slopes_])
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.float64]:
        check_is_fitted(self)
        return validate_data(self, X, dtype=np.float64, reset=False) @ self.slopes_ + self.intercept_


class GroupMean(RegressorMixin, BaseEstimator):
    """The weighted mean of the training rows that have the same inputs, or of all rows if none has."""

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        inputs, target = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        weights = _weights(sample_weight, len(target))
        self.groups_, group = np.unique(inputs, axis=0, return_inverse=True)
        self.means_ = np.bincount(group, weights * target) / np.bincount(group, weights)
        self.overall_ = np.array([np.average(target, 0, weights)])
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.float64]:
        check_is_fitted(self)
        asked, group = np.unique(validate_data(self, X, dtype=np.float64, reset=False), axis=0, return_inverse=True)
        means = dict(zip(map(tuple, self.groups_), self.means_, strict=True))
        return np.array([means.get(tuple(row), self.overall_[0]) for row in asked])[group]


def _weights(sample_weight: ArrayLike | None, rows: int) -> NDArray[np.float64]:
    weights = np.ones(rows) if sample_weight is None else np.asarray(sample_weight, dtype=float)
    return weights / weights.mean()
