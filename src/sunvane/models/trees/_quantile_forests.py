"""Quantiles from a few forests. It needs only NumPy."""

from dataclasses import dataclass

import numpy as np

from sunvane._errors import SunvaneError
from sunvane.models._arrays import Array, Arrays, add_group, take_group
from sunvane.models.trees._forest import Forest

_GROUP = "quantiles"  # of their arrays, in a saved model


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
        return add_group(arrays, _GROUP)


def saved_quantile_forests(arrays: Arrays) -> QuantileForests | None:
    """None if the saved trees learned no quantiles."""
    arrays = take_group(arrays, _GROUP)
    if not arrays:
        return None
    interpolation = arrays["interpolation"]
    forests = [Forest.from_arrays(take_group(arrays, number)) for number in range(len(interpolation))]
    return QuantileForests(forests, interpolation, arrays["target_range"])


def predict_quantiles(mean_forest: Forest, quantile_forests: QuantileForests | None, inputs: Array) -> Array:
    if quantile_forests is None:
        raise SunvaneError("These trees learned no quantiles. Set quantiles=[0.1, 0.5, 0.9], say, and fit again.")
    return quantile_forests.predict(inputs, mean_forest.predict(inputs))
