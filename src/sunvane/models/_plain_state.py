"""The state of a plain estimator: one whose parameters fit in JSON, and which learns only arrays and numbers."""

import json
from typing import Any

import numpy as np

from sunvane.models._arrays import Arrays

_NUMERIC_KINDS = "biuf"  # NumPy's letters for booleans, integers, unsigned integers and floats


def is_plain(estimator: Any) -> bool:
    """Whether `plain_state` holds all of a fitted estimator."""
    try:
        json.dumps(estimator.get_params(), allow_nan=False)
    except (TypeError, ValueError):
        return False
    return all(_is_number(value) or _is_numeric_array(value) for value in _learned(estimator).values())


def plain_state(estimator: Any) -> tuple[dict[str, Any], Arrays]:
    """The JSON values and the arrays of a fitted estimator."""
    learned = _learned(estimator)
    state = {"params": estimator.get_params(), "feature_names": feature_names(estimator)}
    # Numbers are stored as arrays, since JSON has no NaN or infinity.
    numbers = [name for name, value in learned.items() if _is_number(value)]
    if numbers:
        state["numbers"] = numbers
    return state, {name: np.atleast_1d(value) for name, value in learned.items()}


def restore_plain_state(estimator: Any, state: dict[str, Any], arrays: Arrays) -> Any:
    """Give an unfitted estimator what `plain_state` stored, and return it."""
    estimator.set_params(**state["params"])
    for name, values in arrays.items():
        setattr(estimator, name, values)
    for name in state.get("numbers", []):
        setattr(estimator, name, arrays[name].item())
    restore_feature_names(estimator, state["feature_names"])
    return estimator


def feature_names(estimator: Any) -> list[str] | None:
    """The columns that an estimator was fitted on. None if it was fitted on an array."""
    if not hasattr(estimator, "feature_names_in_"):
        return None
    return list(estimator.feature_names_in_)


def restore_feature_names(estimator: Any, names: list[str] | None) -> None:
    """Set the attributes by which scikit-learn checks the columns of a table."""
    if names is not None:
        estimator.feature_names_in_ = np.array(names, dtype=object)
        estimator.n_features_in_ = len(names)


def _learned(estimator: Any) -> dict[str, Any]:
    """The attributes that fitting has set, other than the names and the count of the features."""
    stored_elsewhere = {*estimator.get_params(), "feature_names_in_", "n_features_in_"}
    return {name: value for name, value in vars(estimator).items() if name not in stored_elsewhere}


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | np.integer | np.floating | np.bool_)


def _is_numeric_array(value: object) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in _NUMERIC_KINDS
