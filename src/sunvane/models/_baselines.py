"""Plain regressors that a fuzzy system has to beat."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, RegressorMixin
from sklearn.utils.validation import check_is_fitted, validate_data
from threadpoolctl import threadpool_limits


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


class Proportion(Line):
    """A line through the origin."""

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        inputs, target = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        roots = np.sqrt(_weights(sample_weight, len(target)))
        self.slopes_, self.intercept_ = np.linalg.lstsq(inputs * roots[:, None], target * roots)[0], np.zeros(1)
        return self


class Echo(Line):
    """The first input, as it is."""

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        inputs, _ = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        self.slopes_, self.intercept_ = np.eye(inputs.shape[1])[0], np.zeros(1)
        return self


class BoostedTrees(RegressorMixin, BaseEstimator):
    """scikit-learn's histogram boosting at its defaults. The trees are kept as arrays, which any version reads."""

    def fit(self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        from sklearn.ensemble import HistGradientBoostingRegressor

        inputs, target = validate_data(self, X, y, dtype=np.float64, y_numeric=True)
        with threadpool_limits(1, "openmp"):  # its threads spin against PyTorch's
            model = HistGradientBoostingRegressor(random_state=0).fit(inputs, target, sample_weight)
        trees = [tree.nodes for (tree,) in model._predictors]
        nodes, sizes = np.concatenate(trees), [len(tree) for tree in trees]
        self.roots_ = np.cumsum([0, *sizes[:-1]])
        children = np.column_stack([nodes["left"], nodes["right"]]) + np.repeat(self.roots_, sizes)[:, None]
        self.children_ = np.where(
            nodes["is_leaf"][:, None], np.arange(len(nodes))[:, None], children
        )  # a leaf stays put
        self.inputs_, self.thresholds_, self.values_ = (nodes[key] for key in ("feature_idx", "num_threshold", "value"))
        self.start_, self.depths_ = (
            np.ravel(model._baseline_prediction),
            np.array([tree["depth"].max() for tree in trees]),
        )
        return self

    def predict(self, X: ArrayLike) -> NDArray[np.float64]:
        check_is_fitted(self)
        inputs = validate_data(self, X, dtype=np.float64, reset=False)
        rows, total = np.arange(len(inputs)), np.full(len(inputs), self.start_[0])
        for root, depth in zip(self.roots_, self.depths_, strict=True):
            nodes = np.full(len(inputs), root)
            for _ in range(depth):
                nodes = self.children_[nodes, (inputs[rows, self.inputs_[nodes]] > self.thresholds_[nodes]).astype(int)]
            total += self.values_[nodes]
        return total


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
