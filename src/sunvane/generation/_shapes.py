"""The shapes in which a power curve can rise from its cut-in speed to its rated speed."""

import numpy as np
from numpy.typing import NDArray

SHAPES = ("quadratic", "linear", "square", "cubic", "logistic")
DEFAULT_SHAPE = "quadratic"

_EXPONENTS = {"linear": 1, "square": 2, "cubic": 3}
_LOGISTIC_TAIL = 0.01  # the share of an S-curve that is cut off at each end


def power_share(
    speed: NDArray[np.float64], cut_in: float, rated_speed: float, cut_out: float, shape: str
) -> NDArray[np.float64]:
    """Output as a share of the rated power. Speeds are in m/s.

    Between cut-in and rated speed, "linear", "square" and "cubic" rise with that power of the speed. "quadratic" is
    the parabola that meets the cubic law midway, as in Kadhem et al. (2019). "logistic" is an S-curve.
    """
    progress = np.clip((speed - cut_in) / (rated_speed - cut_in), 0, 1)
    if shape == "quadratic":
        share_midway = ((cut_in + rated_speed) / (2 * rated_speed)) ** 3
        share = progress * (4 * share_midway - 1 + progress * (2 - 4 * share_midway))
    elif shape == "logistic":
        s_curve = 1 / (1 + (1 / _LOGISTIC_TAIL - 1) ** (1 - 2 * progress))
        share = (s_curve - _LOGISTIC_TAIL) / (1 - 2 * _LOGISTIC_TAIL)
    else:
        exponent = _EXPONENTS[shape]
        working_speed = np.clip(speed, cut_in, rated_speed)
        share = (working_speed**exponent - cut_in**exponent) / (rated_speed**exponent - cut_in**exponent)
    return np.where(speed > cut_out, 0.0, np.clip(share, 0, 1))
