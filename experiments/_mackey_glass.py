"""The Mackey-Glass prediction task of Jang (1993)."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

DELAY = 17
FIRST_VALUE = 1.2
N_VALUES = 1124
INPUT_LAGS = (18, 12, 6, 0)
LEAD = 6
TIMES = np.arange(118, 1118)
TRAINING_ROWS = 500


def slope(now: float, delayed: float) -> float:
    """The Mackey-Glass equation: dx/dt, from x(t) and x(t - 17)."""
    return 0.2 * delayed / (1 + delayed**10) - 0.1 * now


def series(interpolation: str = "cubic", steps_per_unit: int = 10) -> Array:
    """x(0), x(1), ... x(1123) by the Runge-Kutta method. Before the time 0, x is 0.

    The method needs x(t - 17) inside each step. Only "cubic" interpolation keeps it of fourth order. "linear" and
    "held" are the common shortcuts, and the chaos turns each into another trajectory.
    """
    step = 1 / steps_per_unit
    x = np.zeros(N_VALUES * steps_per_unit)
    x[0] = FIRST_VALUE
    start_slopes = np.zeros_like(x)
    end_slopes = np.zeros_like(x)

    def delayed_values(past: int) -> tuple[float, float, float]:
        """x at the start, the middle and the end of an earlier step."""
        if past < 0:
            return 0.0, 0.0, 0.0
        if interpolation == "held":
            return x[past], x[past], x[past]
        middle = (x[past] + x[past + 1]) / 2
        if interpolation == "cubic":
            middle += step * (start_slopes[past] - end_slopes[past]) / 8
        return x[past], middle, x[past + 1]

    for now in range(len(x) - 1):
        start, middle, end = delayed_values(now - DELAY * steps_per_unit)
        k1 = slope(x[now], start)
        k2 = slope(x[now] + step * k1 / 2, middle)
        k3 = slope(x[now] + step * k2 / 2, middle)
        k4 = slope(x[now] + step * k3, end)
        x[now + 1] = x[now] + step * (k1 + 2 * k2 + 2 * k3 + k4) / 6
        start_slopes[now] = k1
        end_slopes[now] = slope(x[now + 1], end)
    return x[::steps_per_unit]


def task(interpolation: str = "cubic") -> dict[str, Array]:
    """x(t-18), x(t-12), x(t-6) and x(t) predict x(t+6), for t from 118 to 1117. The first half is for training."""
    x = series(interpolation)
    inputs = np.column_stack([x[TIMES - lag] for lag in INPUT_LAGS])
    targets = x[TIMES + LEAD]
    return {
        "x_train": inputs[:TRAINING_ROWS],
        "y_train": targets[:TRAINING_ROWS],
        "x_test": inputs[TRAINING_ROWS:],
        "y_test": targets[TRAINING_ROWS:],
    }
