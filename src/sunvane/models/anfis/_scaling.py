"""From the user's arrays to scaled rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sunvane._errors import SunvaneError

Array = NDArray[np.float64]


class Scale(NamedTuple):
    offset: Array
    spread: Array

    @classmethod
    def of(cls, values: Array, weights: Array) -> "Scale":
        """Weighted mean and standard deviation of each column. A constant column becomes all zeros."""
        size = np.abs(values).max(axis=0)
        size = np.where(size > 0, size, 1.0)
        relative = values / size  # so that squaring cannot overflow or vanish
        mean = weights @ relative
        deviation = np.sqrt(weights @ (relative - mean) ** 2)
        constant = np.ptp(relative, axis=0) < 1e-12
        return cls(
            np.where(constant, values[0], mean * size), np.where(constant | (deviation == 0), 1.0, deviation) * size
        )

    def apply(self, values: Array) -> Array:
        return (values - self.offset) / self.spread


def normalised_weights(sample_weight: ArrayLike | None, n_rows: int) -> Array:
    weights = np.asarray(1.0 if sample_weight is None else sample_weight, dtype=float)
    if weights.ndim == 0:
        weights = np.full(n_rows, weights)
    if weights.shape != (n_rows,):
        raise SunvaneError(f"sample_weight has shape {weights.shape}; it needs one value for each of {n_rows} rows.")
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise SunvaneError("sample_weight holds negative, infinite or missing values. Use 0 to leave a row out.")
    if not weights.any():
        raise SunvaneError("Every sample weight is zero, so there is nothing to fit.")
    weights = weights / weights.max()
    return weights / weights.sum()
