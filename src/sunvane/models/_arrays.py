"""Named arrays, as a saved model holds them. A name may start with groups, as in "0/weights/hidden_bias"."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Arrays = dict[str, np.ndarray]


def add_group(arrays: Mapping[str, np.ndarray], group: int | str) -> Arrays:
    """The arrays, with "GROUP/" before each name."""
    return {f"{group}/{name}": values for name, values in arrays.items()}


def take_group(arrays: Mapping[str, np.ndarray], group: int | str) -> Arrays:
    """The arrays whose names begin with "GROUP/", without that beginning."""
    prefix = f"{group}/"
    return {name.removeprefix(prefix): values for name, values in arrays.items() if name.startswith(prefix)}
