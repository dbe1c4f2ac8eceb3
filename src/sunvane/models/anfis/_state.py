"""A fitted estimator as JSON values and plain arrays, for storing without pickle."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray

from sunvane.models._device import resolve_device, widest_float
from sunvane.models.anfis._estimator import ANFISRegressor
from sunvane.models.anfis._module import module_for
from sunvane.models.anfis._rulebase import RuleBase


def to_state(estimator: ANFISRegressor) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    settings = {
        "params": estimator.get_params(),
        "rulebase": asdict(estimator.module_._rulebase),
        "feature_names": getattr(estimator, "feature_names_in_", None),
        "structure": estimator.structure_,
        "rmse_before_polish": estimator.rmse_before_polish_,
    }
    arrays = {name: tensor.cpu().numpy().copy() for name, tensor in estimator.module_.state_dict().items()}
    return _plain(settings), arrays | {"history": estimator.history_, "input_range": estimator.input_range_}


def from_state(settings: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]], device: str = "auto") -> ANFISRegressor:
    estimator = ANFISRegressor(**{**settings["params"], "device": device})
    shape, place = settings["rulebase"], resolve_device(device)
    rulebase = RuleBase(tuple(shape["kinds"]), tuple(shape["counts"]), shape["grid"], shape["order"])
    module = module_for(rulebase, place, widest_float(place))
    module.load_state_dict({name: torch.from_numpy(arrays[name].copy()) for name in module.state_dict()})
    estimator.module_, estimator.device_, estimator.n_features_in_ = module, str(place), module.n_inputs
    estimator.history_, estimator.input_range_ = arrays["history"], arrays["input_range"]
    estimator.structure_, estimator.rmse_before_polish_ = dict(settings["structure"]), settings["rmse_before_polish"]
    if settings["feature_names"] is not None:
        estimator.feature_names_in_ = np.array(settings["feature_names"], dtype=object)
    return estimator


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return None if isinstance(value, np.random.RandomState | np.random.Generator) else value
