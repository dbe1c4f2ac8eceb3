"""Any of our estimators as a kind, JSON values and plain arrays."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sunvane._errors import SunvaneError
from sunvane.models._baselines import BoostedTrees, Echo, GroupMean, Line, Proportion
from sunvane.models._wrappers import ComponentSum, Plugged

Arrays = dict[str, np.ndarray]
_BASELINES = {"line": Line, "group_mean": GroupMean, "proportion": Proportion, "echo": Echo, "trees": BoostedTrees}
_TRUSTED_PACKAGES = ("sklearn.", "numpy.", "scipy.")


def to_state(estimator: Any) -> tuple[str, dict[str, Any], Arrays]:
    if isinstance(estimator, ComponentSum):
        parts = [to_state(part) for part in estimator.parts_]
        arrays = {f"{n}/{name}": values for n, (_, _, own) in enumerate(parts) for name, values in own.items()}
        return "components", {"parts": [{"estimator": kind, "state": state} for kind, state, _ in parts]}, arrays
    if isinstance(estimator, Plugged):
        import skops.io

        return "skops", {}, {"archive": np.frombuffer(skops.io.dumps(estimator.pipeline_), np.uint8)}
    if type(estimator).__name__ == "NARXRegressor":  # by name, since importing it would import torch
        groups = {"weights": estimator.module_.arrays(), "scaling": estimator.scaling_}
        state = {"activation": estimator.module_.activation, "feature_names": estimator.feature_names_in_.tolist()}
        return (
            "narx",
            state,
            {f"{group}/{name}": values for group, own in groups.items() for name, values in own.items()},
        )
    for kind, baseline in _BASELINES.items():
        if type(estimator) is baseline:
            learned = {name: value for name, value in vars(estimator).items() if name.endswith("_")}
            names = learned.pop("feature_names_in_").tolist()
            del learned["n_features_in_"]
            return kind, {"params": estimator.get_params(), "feature_names": names}, learned
    from sunvane.models.anfis import _state  # only now, since it imports torch

    return "anfis", *_state.to_state(estimator)


def from_state(kind: str, state: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Any:
    """`trust` lets a plugged-in regressor hold classes from outside scikit-learn, NumPy and SciPy."""
    if kind == "components":
        total = ComponentSum(None)
        total.parts_ = [
            from_state(part["estimator"], part["state"], under(arrays, number), device, trust)
            for number, part in enumerate(state["parts"])
        ]
        return total
    if kind == "skops":
        return _plugged(arrays["archive"].tobytes(), trust)
    if kind == "narx":
        from sunvane.models._device import resolve_device
        from sunvane.models.tnarx import NARX, NARXRegressor

        network = NARXRegressor(device=device)
        network.module_ = NARX.of_arrays(under(arrays, "weights"), state["activation"], resolve_device(device))
        network.scaling_, network.feature_names_in_ = (
            under(arrays, "scaling"),
            np.array(state["feature_names"], dtype=object),
        )
        return network
    if kind == "anfis":
        from sunvane.models.anfis import _state

        return _state.from_state(state, arrays, device)
    estimator = _BASELINES[kind](**state["params"])
    names = np.array(state["feature_names"], dtype=object)
    for name, value in {**arrays, "feature_names_in_": names, "n_features_in_": len(names)}.items():
        setattr(estimator, name, value)
    return estimator


def under(arrays: Mapping[str, np.ndarray], group: int | str) -> Arrays:
    """The arrays whose names begin with "GROUP/", without that."""
    return {name.partition("/")[2]: values for name, values in arrays.items() if name.startswith(f"{group}/")}


def _plugged(archive: bytes, trust: bool) -> Plugged:
    import skops.io

    unusual = skops.io.get_untrusted_types(data=archive)
    if (foreign := [name for name in unusual if not name.startswith(_TRUSTED_PACKAGES)]) and not trust:
        raise SunvaneError(
            f"The model holds {', '.join(foreign)}, whose code would run. If you know its maker, add trust=true."
        )
    plugged = Plugged(None)
    plugged.pipeline_ = skops.io.loads(archive, trusted=unusual)
    return plugged
