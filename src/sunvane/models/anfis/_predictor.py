"""A saved ANFIS that predicts with NumPy alone, since PyTorch and scikit-learn take seconds to import.

It repeats the arithmetic of `_memberships.py` and `_module.py`, and the tests hold the two together.
"""

from collections.abc import Callable, Iterator
from itertools import groupby
from typing import Any, Self

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.models._arrays import Array, Arrays, take_group
from sunvane.models._plain_state import restore_feature_names
from sunvane.models.anfis._doubts import check_finite, check_has_quantiles, encode_with_warnings
from sunvane.models.anfis._encoding import number_categories
from sunvane.models.anfis._layout import Layout, saved_encoding
from sunvane.models.anfis._membership_limits import INPUT_LIMIT, LOG2_DEGREE_LIMIT, LOG_LIMIT, TAIL_HEIGHT

_ROWS_AT_ONCE = 2048


class ANFISPredictor:
    """Gives the predictions of the `ANFISRegressor` that was saved, on the CPU. `quantiles` has its levels, or None."""

    feature_names_in_: np.ndarray

    def __init__(self, state: dict[str, Any], arrays: Arrays) -> None:
        self._rulebase = state["rulebase"]
        self._layout = Layout.from_state(state)
        self._encoding = saved_encoding(state, arrays)
        self._arrays = arrays
        self._names = state["feature_names"]
        self.quantiles = self._layout.quantiles
        self.structure_ = dict(state["structure"])
        self.input_range_ = arrays["input_range"]
        self.n_features_in_ = self._encoding.n_columns
        restore_feature_names(self, self._names)

    @classmethod
    def _from_state(cls, state: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Self:
        return cls(state, arrays)

    def predict(self, X: Any) -> Array:
        """The mean, as `ANFISRegressor.predict` gives it."""
        return self._run(self._arrays, X).reshape(-1, *self._layout.target_shape)

    def predict_quantiles(self, X: Any) -> Array:
        """The quantiles, as `ANFISRegressor.predict_quantiles` gives them."""
        check_has_quantiles(self.quantiles)
        quantiles = self._run(take_group(self._arrays, "quantiles"), X)
        return quantiles.reshape(len(quantiles), *self._layout.target_shape, -1)

    def _run(self, layer: Arrays, X: Any) -> Array:
        """A layer's outputs, shaped (rows, outputs, levels). The mean has one level."""
        inputs = encode_with_warnings(self._columns(X), self._encoding, self.input_range_, self._names)
        chunks = np.split(inputs, range(_ROWS_AT_ONCE, len(inputs), _ROWS_AT_ONCE))
        with np.errstate(over="ignore", invalid="ignore"):
            outputs = np.concatenate([self._output(layer, chunk) for chunk in chunks])
        check_finite(outputs)
        return outputs

    def _columns(self, X: Any) -> Array:
        if self._names is not None and isinstance(X, pd.DataFrame) and list(X.columns) != self._names:
            raise SunvaneError(f"The model takes the columns {self._names}, in that order, not {list(X.columns)}.")
        table = number_categories(X, self._encoding.categories)
        if isinstance(table, pd.DataFrame):
            table = table.to_numpy(dtype=float, na_value=np.nan)
        columns = np.asarray(table, dtype=float)
        if columns.shape[1:] != (self.n_features_in_,) or len(columns) == 0:
            raise SunvaneError(f"The model takes rows of {self.n_features_in_} columns, not shape {columns.shape}.")
        if np.isinf(columns).any():
            raise SunvaneError("The inputs hold an infinite value. Use NaN for a value that is missing.")
        return columns

    def _output(self, layer: Arrays, inputs: Array) -> Array:
        premise_inputs = self._layout.premise_inputs
        standardised = (inputs - layer["input_offset"]) / layer["input_scale"]
        premise_columns = standardised if premise_inputs is None else standardised[:, premise_inputs]
        strengths = self._firing(layer["premises"].astype(float), premise_columns)
        terms = np.ones((len(inputs), 1))
        if self._rulebase["order"] == 1:
            terms = np.hstack([terms, np.where(np.isnan(standardised), 0.0, standardised)])
        planes = layer["consequents"].reshape(-1, terms.shape[1])
        by_rule = (terms @ planes.T).reshape(len(inputs), self._layout.n_outputs, -1, strengths.shape[1])
        output = np.sort(np.einsum("nolr,nr->nol", by_rule, strengths), axis=-1)
        return output * layer["output_scale"][:, None] + layer["output_offset"][:, None]

    def _firing(self, premises: Array, standardised: Array) -> Array:
        """The normalised firing strengths, shaped (rows, rules)."""
        log_strengths = np.zeros((len(standardised), 1))
        for column, (log_degree, parameters) in zip(standardised.T, self._memberships(premises), strict=True):
            x = column[:, None].clip(-INPUT_LIMIT, INPUT_LIMIT)
            log_degrees = np.where(np.isnan(x), 0.0, log_degree(x, *parameters))
            if self._rulebase["grid"]:
                log_strengths = (log_strengths[:, :, None] + log_degrees[:, None, :]).reshape(len(x), -1)
            else:
                log_strengths = log_strengths + log_degrees
        strengths = np.exp(log_strengths - log_strengths.max(axis=1, keepdims=True))
        return strengths / strengths.sum(axis=1, keepdims=True)

    def _memberships(self, premises: Array) -> Iterator[tuple[Callable[..., Array], Array]]:
        """For each premise input, its function and its (parameters, memberships). `RuleBase` lays the premises out."""
        start = 0
        for (kind, count), neighbours in groupby(zip(self._rulebase["kinds"], self._rulebase["counts"], strict=True)):
            log_degree, n_parameters = _FUNCTIONS_AND_SIZES[kind]
            end = start + n_parameters * len(list(neighbours)) * count
            for parameters in premises[start:end].reshape(n_parameters, -1, count).swapaxes(0, 1):
                yield log_degree, parameters
            start = end


def _bell(x: Array, centre: Array, log_width: Array, log_exponent: Array) -> Array:
    squared_distance = ((x - centre) * _bounded_exp(-log_width)) ** 2 + np.finfo(float).tiny ** 0.5
    log2_power = np.log2(squared_distance) * _bounded_exp(log_exponent)
    return -np.log1p(np.exp2(log2_power.clip(-LOG2_DEGREE_LIMIT, LOG2_DEGREE_LIMIT)))


def _gaussian(x: Array, centre: Array, log_sigma: Array) -> Array:
    return -0.5 * ((x - centre) * _bounded_exp(-log_sigma)) ** 2


def _triangular(x: Array, peak: Array, log_left: Array, log_right: Array) -> Array:
    return _straight_sides(peak - x, x - peak, log_left, log_right)


def _trapezoidal(x: Array, centre: Array, log_half_top: Array, log_left: Array, log_right: Array) -> Array:
    half_top = _bounded_exp(log_half_top)
    return _straight_sides(centre - half_top - x, x - centre - half_top, log_left, log_right)


def _sigmoid(x: Array, midpoint: Array, slope: Array) -> Array:
    return np.minimum((x - midpoint) * slope, 0.0) - np.log1p(np.exp(-np.abs((x - midpoint) * slope)))


def _straight_sides(left_of_top: Array, right_of_top: Array, log_left: Array, log_right: Array) -> Array:
    drop = np.maximum(left_of_top * _bounded_exp(-log_left), right_of_top * _bounded_exp(-log_right)).clip(0.0)
    return np.log(np.maximum(1 - drop, TAIL_HEIGHT / (1 + drop)))


def _bounded_exp(logarithm: Array) -> Array:
    return np.exp(logarithm.clip(-LOG_LIMIT, LOG_LIMIT))


# For each kind of membership, the logarithm of its degree, and the number of its parameters.
_FUNCTIONS_AND_SIZES: dict[str, tuple[Callable[..., Array], int]] = {
    "bell": (_bell, 3),
    "gaussian": (_gaussian, 2),
    "triangular": (_triangular, 3),
    "trapezoidal": (_trapezoidal, 4),
    "sigmoid": (_sigmoid, 2),
}
