"""The network as a forecaster for one measured site."""

from typing import Any, Self

import numpy as np
import pandas as pd
import torch
from sklearn.base import BaseEstimator, RegressorMixin

from sunvane.models._arrays import Arrays, add_group, take_group
from sunvane.models._baselines import Ridge
from sunvane.models._device import resolve_device
from sunvane.models.tnarx._module import NARX
from sunvane.models.tnarx._settings import Settings
from sunvane.models.tnarx._trainers import Batch, train

_BATCH_ROWS, _RUNS, _EVERY = 512, 20, 5


class NARXRegressor(RegressorMixin, BaseEstimator):
    """In open loop: the delayed outputs are measured, so they come among the inputs. It starts from a ridge line."""

    def __init__(self, settings: Settings | None = None, random_state: int = 0, device: str = "auto") -> None:
        self.settings, self.random_state, self.device = settings, random_state, device

    def fit(self, X: pd.DataFrame, y: pd.Series, sample_weight: np.ndarray | None = None) -> Self:
        """One run of neighbouring rows in five decides when to stop."""
        settings, random = self.settings or Settings(), np.random.default_rng(self.random_state)
        inputs, target = X.to_numpy(float), y.to_numpy(float)
        weights = np.ones(len(target)) if sample_weight is None else sample_weight
        line = Ridge(penalty=1.0).fit(inputs, target, weights)
        self.feature_names_in_ = X.columns.to_numpy(object)
        self.scaling_ = {
            "centres": inputs.mean(axis=0),
            "spreads": np.where(np.ptp(inputs, axis=0) > 0, inputs.std(axis=0), 1.0),
            "line": np.r_[line.slopes_, line.intercept_],
            "error_spread": np.array([np.std(target - line.predict(inputs)) or 1.0]),
        }
        self.module_ = NARX(inputs.shape[1], 1, settings.hidden, 0, settings.activation, True, self.random_state)
        self.module_.to(resolve_device(self.device))
        left_over = (target - line.predict(inputs)) / self.scaling_["error_spread"]
        whole = Batch(self._scaled(inputs), *map(self._tensor, (0 * left_over[:, None], left_over[:, None], weights)))
        is_held = np.arange(len(target)) * min(_RUNS, len(target)) // len(target) % _EVERY == _EVERY - 1

        def rows(places: np.ndarray) -> Batch:
            index = torch.as_tensor(places, device=whole.inputs.device)
            return Batch(*(part[:, index] for part in whole))

        def draw(size: int) -> Batch:
            return rows(random.choice(np.flatnonzero(~is_held), size * _BATCH_ROWS))

        train(self.module_, draw, rows(np.flatnonzero(is_held)), settings, self.random_state, usual_decay=1)
        return self

    def predict(self, X: pd.DataFrame) -> np.ndarray:
        inputs, line = X.to_numpy(float), self.scaling_["line"]
        with torch.no_grad():
            left_over = self.module_(self._scaled(inputs), self._tensor(np.zeros((len(inputs), 1)))).cpu().numpy()
        return inputs @ line[:-1] + line[-1] + left_over[0, :, 0] * self.scaling_["error_spread"]

    def _to_state(self) -> tuple[dict[str, Any], Arrays]:
        state = {"activation": self.module_.activation, "feature_names": self.feature_names_in_.tolist()}
        return state, add_group(self.module_.arrays(), "weights") | add_group(self.scaling_, "scaling")

    @classmethod
    def _from_state(cls, state: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Self:
        estimator = cls(device=device)
        estimator.module_ = NARX.of_arrays(take_group(arrays, "weights"), state["activation"], resolve_device(device))
        estimator.scaling_ = take_group(arrays, "scaling")
        estimator.feature_names_in_ = np.array(state["feature_names"], dtype=object)
        return estimator

    def _scaled(self, inputs: np.ndarray) -> torch.Tensor:
        return self._tensor((inputs - self.scaling_["centres"]) / self.scaling_["spreads"])

    def _tensor(self, values: np.ndarray) -> torch.Tensor:
        return self.module_.output_bias.new_tensor(np.array(values))[None]
