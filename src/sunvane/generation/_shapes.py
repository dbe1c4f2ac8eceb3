"""Power curves."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
SHAPES = ("quadratic", "linear", "square", "cubic", "logistic")
_LOGISTIC_ENDS = 0.01  # of rated power, at the cut-in speed and short of it at the rated speed


def power_share(speed: ArrayLike, cut_in: float, rated_speed: float, cut_out: float, shape: str = "quadratic") -> Array:
    """Output as a share of rated power. Speeds are in m/s.

    Between cut-in and rated speed, "linear", "square" and "cubic" rise with that power of the speed. "quadratic" is
    the parabola that meets the cubic law midway, as in Kadhem et al. (2019). "logistic" is an S-curve.
    """
    v = np.asarray(speed, dtype=float)
    along = np.clip((v - cut_in) / (rated_speed - cut_in), 0, 1)
    if shape == "quadratic":
        midway = ((cut_in + rated_speed) / (2 * rated_speed)) ** 3
        share = along * (4 * midway - 1 + along * (2 - 4 * midway))
    elif shape == "logistic":
        curve = 1 / (1 + (1 / _LOGISTIC_ENDS - 1) ** (1 - 2 * along))
        share = (curve - _LOGISTIC_ENDS) / (1 - 2 * _LOGISTIC_ENDS)
    else:
        power = SHAPES.index(shape)
        share = (np.clip(v, cut_in, rated_speed) ** power - cut_in**power) / (rated_speed**power - cut_in**power)
    return np.where(v > cut_out, 0.0, np.clip(share, 0, 1))
