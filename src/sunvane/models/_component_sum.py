"""A regressor for each wavelet component of the target."""

from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator, RegressorMixin, clone

from sunvane.models._arrays import Array, Arrays, add_group, take_group
from sunvane.models._state import from_state, to_state


class ComponentSum(RegressorMixin, BaseEstimator):
    """Fits a copy of `estimator` to each column of the target, and predicts their sum.

    The inputs are divided, in their order, into as many equal groups as the target has columns. Each copy reads one.
    """

    def __init__(self, estimator: Any) -> None:
        self.estimator = estimator

    def fit(self, X: pd.DataFrame, y: pd.DataFrame, sample_weight: np.ndarray | None = None) -> Self:
        input_groups = np.split(X.columns.to_numpy(), len(y.columns))
        self.parts_ = []
        for inputs, component in zip(input_groups, y.columns, strict=True):
            part = clone(self.estimator).fit(X[inputs], y[component], sample_weight=sample_weight)
            self.parts_.append(part)
        return self

    def predict(self, X: pd.DataFrame) -> Array:
        components = [part.predict(X[part.feature_names_in_]) for part in self.parts_]
        return np.sum(components, axis=0)

    def _to_state(self) -> tuple[dict[str, Any], Arrays]:
        parts = []
        arrays: Arrays = {}
        for number, part in enumerate(self.parts_):
            kind, part_state, part_arrays = to_state(part)
            parts.append({"estimator": kind, "state": part_state})
            arrays |= add_group(part_arrays, number)
        return {"parts": parts}, arrays

    @classmethod
    def _from_state(cls, state: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Self:
        total = cls(estimator=None)
        total.parts_ = []
        for number, saved in enumerate(state["parts"]):
            part = from_state(saved["estimator"], saved["state"], take_group(arrays, number), device, trust)
            total.parts_.append(part)
        return total
