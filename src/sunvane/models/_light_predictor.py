"""Saved plain models that predict with NumPy alone, since scikit-learn takes a second to import."""

from typing import Any, Self

import numpy as np

from sunvane._errors import SunvaneError
from sunvane.models._arrays import Array, Arrays
from sunvane.models._plain_state import restore_feature_names


class LightPredictor:
    """Checks a table as the estimator that was saved would. A subclass reads the rest of the state, and predicts."""

    def __init__(self, state: dict[str, Any], arrays: Arrays) -> None:
        self._names = state["feature_names"]
        restore_feature_names(self, self._names)

    @classmethod
    def _from_state(cls, state: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Self:
        return cls(state, arrays)

    def _checked_inputs(self, X: Any, n_inputs: int | None) -> Array:
        """`n_inputs` is None where the saved model does not say."""
        if self._names is not None:
            n_inputs = len(self._names)
            if hasattr(X, "columns") and list(X.columns) != self._names:
                raise SunvaneError(f"The model takes the columns {self._names}, in that order, not {list(X.columns)}.")
        inputs = np.asarray(X, dtype=float)
        if inputs.ndim != 2 or n_inputs not in (None, inputs.shape[1]):
            raise SunvaneError(f"The inputs have the shape {inputs.shape}. Give the columns that the model learned.")
        if not np.isfinite(inputs).all():
            raise SunvaneError("The inputs hold a missing or infinite value. Fill it, or leave out its row.")
        return inputs


class LinearPredictor(LightPredictor):
    """Gives the predictions of the `Ridge` or `Persistence` that was saved."""

    def __init__(self, state: dict[str, Any], arrays: Arrays) -> None:
        super().__init__(state, arrays)
        self.slopes_ = arrays["slopes_"]
        self.intercept_ = arrays["intercept_"]

    def predict(self, X: Any) -> Array:
        return self._checked_inputs(X, len(self.slopes_)) @ self.slopes_ + self.intercept_
