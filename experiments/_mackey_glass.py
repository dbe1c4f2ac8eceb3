"""The Mackey-Glass prediction task of Jang (1993)."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def series(delayed: str = "cubic", steps_per_unit: int = 10) -> Array:
    """x(0), x(1), ... x(1123) by Runge-Kutta, with delay 17, x(0) = 1.2 and x = 0 before that.

    Runge-Kutta needs x(t - 17) inside each step. Only "cubic" interpolation keeps the method of fourth order;
    "linear" and "held" are the common shortcuts, and the chaos turns each into another trajectory.
    """
    step, lag = 1 / steps_per_unit, 17 * steps_per_unit
    x, first_slopes, last_slopes = np.zeros((3, 1124 * steps_per_unit))
    x[0] = 1.2

    def slope(now: float, past: float) -> float:
        return 0.2 * past / (1 + past**10) - 0.1 * now

    for i in range(len(x) - 1):
        start = middle = end = 0.0
        if (j := i - lag) >= 0:
            start, end = x[j], x[j] if delayed == "held" else x[j + 1]
            middle = (start + end) / 2 + (delayed == "cubic") * step * (first_slopes[j] - last_slopes[j]) / 8
        k1 = slope(x[i], start)
        k2 = slope(x[i] + step * k1 / 2, middle)
        k3 = slope(x[i] + step * k2 / 2, middle)
        k4 = slope(x[i] + step * k3, end)
        x[i + 1] = x[i] + step * (k1 + 2 * k2 + 2 * k3 + k4) / 6
        first_slopes[i], last_slopes[i] = k1, slope(x[i + 1], end)
    return x[::steps_per_unit]


def task(delayed: str = "cubic") -> dict[str, Array]:
    """x(t-18), x(t-12), x(t-6) and x(t) predict x(t+6), for t from 118 to 1117; the first half trains."""
    x, t = series(delayed), np.arange(118, 1118)
    inputs, targets = np.column_stack([x[t - lag] for lag in (18, 12, 6, 0)]), x[t + 6]
    return {"x_train": inputs[:500], "y_train": targets[:500], "x_test": inputs[500:], "y_test": targets[500:]}
