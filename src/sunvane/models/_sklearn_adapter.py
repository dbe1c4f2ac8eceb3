"""Any scikit-learn regressor as one of Sunvane's models."""

from importlib import import_module
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, RegressorMixin, clone
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.validation import has_fit_parameter

from sunvane._errors import SunvaneError
from sunvane.models._archive import read_archive, write_archive
from sunvane.models._arrays import Array, Arrays
from sunvane.models._checks import setting_name
from sunvane.models._limits import MAX_SKLEARN_SIZE
from sunvane.models._plain_state import feature_names, restore_feature_names

# The arguments of scikit-learn's regressors that say how much to build.
_SIZE_PARAMETERS = ("n_estimators", "hidden_layer_sizes", "n_restarts_optimizer")


class SklearnAdapter(RegressorMixin, BaseEstimator):
    """Fits `regressor` on standardised inputs, with the rows' weights if it takes weights."""

    def __init__(self, regressor: Any) -> None:
        self.regressor = regressor

    @classmethod
    def named(cls, path: str | None, params: dict[str, Any], seed: int) -> Self:
        """Around the class with the import path `path`, made with `params`, and seeded unless they set a seed."""
        regressor_class = _import_regressor(path)
        try:
            regressor = regressor_class(**params)
        except TypeError as error:
            setting = setting_name("params")
            raise SunvaneError(f"{setting} do not suit {regressor_class.__name__}: {error}.") from None
        if "random_state" in regressor.get_params() and "random_state" not in params:
            regressor.set_params(random_state=seed)
        return cls(regressor)

    @classmethod
    def of_fitted(cls, fitted: Any) -> Self:
        """Around a regressor or pipeline that is already fitted, and that scales its own inputs."""
        adapter = cls(regressor=None)
        adapter.pipeline_ = fitted
        restore_feature_names(adapter, feature_names(fitted))
        return adapter

    def fit(self, X: pd.DataFrame, y: pd.Series, sample_weight: np.ndarray | None = None) -> Self:
        _check_sizes(self.regressor)
        pipeline = make_pipeline(StandardScaler(), clone(self.regressor))
        fit_options = {}
        if has_fit_parameter(self.regressor, "sample_weight"):
            regressor_step, _ = pipeline.steps[-1]
            fit_options[f"{regressor_step}__sample_weight"] = sample_weight
        try:
            self.pipeline_ = pipeline.fit(X, y, **fit_options)
        except (ValueError, TypeError, MemoryError) as error:
            raise SunvaneError(f"{type(self.regressor).__name__} cannot be fitted: {error}") from None
        self.feature_names_in_ = X.columns.to_numpy(object)
        return self

    def predict(self, X: pd.DataFrame) -> Array:
        return np.ravel(self.pipeline_.predict(X))

    def _to_state(self) -> tuple[dict[str, Any], Arrays]:
        return {}, {"archive": np.frombuffer(write_archive(self.pipeline_), np.uint8)}

    @classmethod
    def _from_state(cls, state: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Self:
        return cls.of_fitted(read_archive(arrays["archive"].tobytes(), trust))


def _check_sizes(regressor: Any) -> None:
    for name, value in regressor.get_params().items():
        if not name.endswith(_SIZE_PARAMETERS):
            continue
        for size in np.ravel(value):
            if isinstance(size, Real) and float(size) > MAX_SKLEARN_SIZE:
                raise SunvaneError(
                    f"The regressor's {name}={value} is above the limit of {MAX_SKLEARN_SIZE:,}. Lower it."
                )


def _import_regressor(path: str | None) -> Any:
    setting = f"{setting_name('regressor')}={path}"
    module_name, _, class_name = str(path).rpartition(".")
    try:
        regressor_class = getattr(import_module(module_name), class_name)
    except (ImportError, AttributeError, ValueError, TypeError):
        raise SunvaneError(
            f"Cannot import {setting}. Give a class such as sklearn.ensemble.RandomForestRegressor."
        ) from None
    if not isinstance(regressor_class, type) or not issubclass(regressor_class, RegressorMixin):
        raise SunvaneError(f"{setting} is not a scikit-learn regressor.")
    return regressor_class
