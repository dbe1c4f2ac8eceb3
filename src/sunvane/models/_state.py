"""A fitted estimator as the name of its kind, JSON values and plain arrays, so that loading it unpickles nothing."""

import pkgutil
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.models._arrays import Arrays
from sunvane.models._kinds import ModelKind, Storage
from sunvane.models._plain_state import is_plain, plain_state, restore_plain_state
from sunvane.models._registry import model_kinds

# No entry of the catalogue builds this class: it wraps any of them.
_COMPONENT_SUM = Storage("components", "sunvane.models._component_sum.ComponentSum")


def to_state(estimator: Any) -> tuple[str, dict[str, Any], Arrays]:
    """The name of a fitted estimator's stored kind, its JSON values, and its arrays."""
    class_path = f"{type(estimator).__module__}.{type(estimator).__qualname__}"
    for storage in _storages():
        if storage.class_path == class_path:
            return storage.name, *_values_and_arrays(estimator)
    for kind in _kinds_without_storage():
        if type(_build_default(kind, "cpu")) is type(estimator) and is_plain(estimator):
            return kind.name, *plain_state(estimator)
    # It holds other objects, such as trees. skops can store those.
    from sunvane.models._sklearn_adapter import SklearnAdapter  # only now, since scikit-learn is slow to import

    return to_state(SklearnAdapter.of_fitted(estimator))


def from_state(
    kind: str, state: dict[str, Any], arrays: Arrays, device: str, trust: bool, predict_only: bool = False
) -> Any:
    """The estimator that `to_state` described.

    `trust` lets a scikit-learn regressor hold types that are not known to be safe. Their code then runs.
    `predict_only` gives the kind's light predictor, if it has one. That cannot be fitted or stored again.
    """
    for storage in _storages():
        if storage.name == kind:
            class_path = storage.class_path
            if predict_only and storage.predictor_path:
                class_path = storage.predictor_path
            return _restore(pkgutil.resolve_name(class_path), state, arrays, device, trust)
    for model in _kinds_without_storage():
        if model.name == kind:
            return restore_plain_state(_build_default(model, device), state, arrays)
    raise SunvaneError(f"The saved model is of the kind {kind!r}, which this Sunvane lacks. Upgrade Sunvane.")


def _storages() -> list[Storage]:
    return [_COMPONENT_SUM, *(kind.storage for kind in model_kinds() if kind.storage)]


def _kinds_without_storage() -> list[ModelKind]:
    return [kind for kind in model_kinds() if kind.storage is None]


def _build_default(kind: ModelKind, device: str) -> Any:
    seed = 0
    return kind.build(kind.defaults, seed, device)


def _values_and_arrays(estimator: Any) -> tuple[dict[str, Any], Arrays]:
    if hasattr(estimator, "_to_state"):
        return estimator._to_state()
    return plain_state(estimator)


def _restore(estimator_class: Any, state: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Any:
    if hasattr(estimator_class, "_from_state"):
        return estimator_class._from_state(state, arrays, device, trust)
    return restore_plain_state(estimator_class(), state, arrays)
