"""From the user's arrays to standardised rows."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from sunvane._errors import SunvaneError
from sunvane.models._arrays import Array

_CONSTANT_RANGE = 1e-12  # A column is constant if its range is below this share of its size.


class Scale(NamedTuple):
    """The weighted mean and standard deviation of each column."""

    offset: Array
    spread: Array

    @classmethod
    def of(cls, values: Array, weights: Array) -> Self:
        """`weights` add up to 1. A constant column will become all zeros."""
        size = np.abs(values).max(axis=0)
        size = np.where(size > 0, size, 1.0)
        relative = values / size  # Squaring these cannot overflow or vanish.
        mean = weights @ relative
        deviation = np.sqrt(weights @ (relative - mean) ** 2)

        is_constant = np.ptp(relative, axis=0) < _CONSTANT_RANGE
        offset = np.where(is_constant, values[0], mean * size)
        spread = np.where(is_constant | (deviation == 0), 1.0, deviation) * size
        return cls(offset, spread)

    def standardise(self, values: Array) -> Array:
        return (values - self.offset) / self.spread


def normalised_weights(sample_weight: ArrayLike | None, n_rows: int, name: str = "sample_weight") -> Array:
    """A weight for each row. They add up to 1. `name` is that of the argument."""
    weights = np.asarray(1.0 if sample_weight is None else sample_weight, dtype=float)
    if weights.ndim == 0:
        weights = np.full(n_rows, weights)
    if weights.shape != (n_rows,):
        raise SunvaneError(f"{name} has shape {weights.shape}; it needs one value for each of {n_rows} rows.")
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise SunvaneError(f"{name} holds negative, infinite or missing values. Use 0 to leave a row out.")
    if not weights.any():
        raise SunvaneError(f"Every {name.replace('_', ' ')} is zero, so there is nothing to fit.")
    weights = weights / weights.max()  # Then their sum cannot overflow.
    return weights / weights.sum()
