"""Saved trees that predict with NumPy alone."""

from typing import Any

from sunvane.models._arrays import Array, Arrays
from sunvane.models._light_predictor import LightPredictor
from sunvane.models.trees._forest import Forest
from sunvane.models.trees._quantile_forests import predict_quantiles, saved_quantile_forests


class TreesPredictor(LightPredictor):
    """Gives the predictions of the `BoostedTrees` that were saved. `quantiles` has their levels, or None."""

    def __init__(self, state: dict[str, Any], arrays: Arrays) -> None:
        super().__init__(state, arrays)
        self.quantiles = state["params"].get("quantiles")
        self.forest_ = Forest.from_arrays(arrays)
        self.quantile_forests_ = saved_quantile_forests(arrays)
        self._n_inputs = state.get("n_inputs")

    def predict(self, X: Any) -> Array:
        return self.forest_.predict(self._checked_inputs(X, self._n_inputs))

    def predict_quantiles(self, X: Any) -> Array:
        return predict_quantiles(self.forest_, self.quantile_forests_, self._checked_inputs(X, self._n_inputs))
