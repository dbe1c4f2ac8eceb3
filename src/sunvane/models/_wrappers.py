"""Regressors made of other regressors."""

from importlib import import_module
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import has_fit_parameter

from sunvane._errors import SunvaneError


class ComponentSum(RegressorMixin, BaseEstimator):
    """A copy of `estimator` for each column of the target, each on its own equal run of the inputs. They add up."""

    def __init__(self, estimator: Any) -> None:
        self.estimator = estimator

    def fit(self, X: pd.DataFrame, y: pd.DataFrame, sample_weight: np.ndarray | None = None) -> Self:
        runs = np.split(X.columns.to_numpy(), y.shape[1])
        self.parts_ = [
            clone(self.estimator).fit(X[run], y[name], sample_weight=sample_weight)
            for run, name in zip(runs, y, strict=True)
        ]
        return self

    def predict(self, X: pd.DataFrame) -> np.ndarray:
        return np.sum([part.predict(X[part.feature_names_in_]) for part in self.parts_], axis=0)


class Plugged(RegressorMixin, BaseEstimator):
    """Any scikit-learn regressor, on standardised inputs, and weighted if it takes weights."""

    def __init__(self, regressor: Any) -> None:
        self.regressor = regressor

    @classmethod
    def named(cls, path: str | None, params: dict[str, Any], seed: int) -> Self:
        """`path` is a class's import path."""
        module, _, name = (path or "").rpartition(".")
        try:
            kind = getattr(import_module(module), name)
        except (ImportError, AttributeError, ValueError, TypeError):
            raise SunvaneError(
                f"Cannot import model.regressor={path}. Give a class such as sklearn.ensemble.RandomForestRegressor."
            ) from None
        if not (isinstance(kind, type) and issubclass(kind, RegressorMixin)):
            raise SunvaneError(f"model.regressor={path} is not a scikit-learn regressor.")
        try:
            regressor = kind(**params)
        except TypeError as error:
            raise SunvaneError(f"model.params do not suit {name}: {error}.") from None
        if "random_state" in regressor.get_params() and "random_state" not in params:
            regressor.set_params(random_state=seed)
        return cls(regressor)

    def fit(self, X: pd.DataFrame, y: pd.Series, sample_weight: np.ndarray | None = None) -> Self:
        pipeline = make_pipeline(StandardScaler(), clone(self.regressor))
        takes_weights = has_fit_parameter(self.regressor, "sample_weight")
        weights = {f"{pipeline.steps[-1][0]}__sample_weight": sample_weight} if takes_weights else {}
        try:
            self.pipeline_ = pipeline.fit(X, y, **weights)
        except (ValueError, TypeError) as error:
            raise SunvaneError(f"{type(self.regressor).__name__} cannot be fitted: {error}") from None
        self.feature_names_in_ = X.columns.to_numpy(object)
        return self

    def predict(self, X: pd.DataFrame) -> np.ndarray:
        return np.ravel(self.pipeline_.predict(X))
