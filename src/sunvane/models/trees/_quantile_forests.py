"""Quantiles from a few forests. It needs only NumPy."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from sunvane.models._arrays import Array, Arrays, add_group, take_group
from sunvane.models.trees._forest import Forest


@dataclass(frozen=True)
class QuantileForests:
    """Quantiles around a predicted mean.

    Attributes
    ----------
    forests : for each fitted level, how far its quantile lies above the mean. The mean is their last input.
    interpolation : the share of each fitted level (a row) in each level that was asked for (a column).
    target_range : the lowest and highest training target, which no quantile passes.
    """

    forests: list[Forest]
    interpolation: Array
    target_range: Array

    def predict(self, inputs: Array, mean: Array) -> Array:
        inputs_and_mean = np.column_stack([inputs, mean])
        fitted = np.column_stack([mean + forest.predict(inputs_and_mean) for forest in self.forests])
        interpolated = np.sort(fitted, axis=1) @ self.interpolation
        # Rounding can make equal neighbours cross.
        return np.maximum.accumulate(interpolated, axis=1).clip(*self.target_range)

    def to_arrays(self) -> Arrays:
        arrays = {"interpolation": self.interpolation, "target_range": self.target_range}
        for number, forest in enumerate(self.forests):
            arrays |= add_group(forest.to_arrays(), number)
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        interpolation = arrays["interpolation"]
        forests = [Forest.from_arrays(take_group(arrays, number)) for number in range(len(interpolation))]
        return cls(forests, interpolation, arrays["target_range"])
