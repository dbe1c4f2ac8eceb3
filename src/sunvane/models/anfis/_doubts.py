"""What is checked when a fitted system predicts. This needs neither PyTorch nor scikit-learn."""

from collections.abc import Sequence

import numpy as np

from sunvane._errors import SunvaneError, warn
from sunvane.models._arrays import Array
from sunvane.models.anfis._encoding import Encoding

FAR_SHARE = 0.5  # An input draws a warning if it lies beyond its training range by this share of the range.
_ROUNDING_SHARE = 1e-9  # A constant input may differ from its training value by this much.


def encode_with_warnings(columns: Array, encoding: Encoding, input_range: Array, names: Sequence[str] | None) -> Array:
    """The inputs of the rules, with a warning for each column that is unlike the training rows."""
    if names is None:
        labels = [str(position) for position in range(encoding.n_columns)]
    else:
        labels = [repr(name) for name in names]
    inputs = encoding.encode(columns)
    _warn_of_new_gaps(columns, encoding, labels)
    _warn_if_far(inputs, input_range, encoding.input_names(labels))
    return inputs


def check_finite(predicted: Array) -> None:
    if not np.isfinite(predicted).all():
        raise SunvaneError("Some inputs are so large that the prediction overflows. Check their units.")


def check_has_quantiles(levels: Sequence[float] | None) -> None:
    if levels is None:
        raise SunvaneError("This model was fitted without quantiles. Fit it with, say, quantiles=[0.1, 0.5, 0.9].")


def _warn_of_new_gaps(columns: Array, encoding: Encoding, labels: Sequence[str]) -> None:
    n_gaps = np.isnan(columns).sum(axis=0)
    for position in np.flatnonzero(n_gaps).tolist():
        if position not in encoding.flagged and position not in encoding.categories:
            warn(
                f"Column {labels[position]} is missing in {n_gaps[position]} of {len(columns)} rows, but never was in "
                "training. Those predictions rest on the other columns, and are less sure."
            )


def _warn_if_far(inputs: Array, input_range: Array, labels: Sequence[str]) -> None:
    lowest, highest = input_range
    margin = FAR_SHARE * (highest - lowest) + _ROUNDING_SHARE * np.abs(highest)
    is_far = (inputs < lowest - margin) | (inputs > highest + margin)
    for column in np.flatnonzero(is_far.any(axis=0)).tolist():
        far_values = inputs[is_far[:, column], column]
        warn(
            f"Column {labels[column]} is far outside its training range ({lowest[column]:.4g} to "
            f"{highest[column]:.4g}) in {len(far_values)} of {len(inputs)} rows, such as {far_values[0]:.4g}. Those "
            "predictions are extrapolations: check the column's unit."
        )
