"""The ways to estimate a value between measurements."""

import numpy as np

from sunvane.timeseries._quantities import DECIMALS, is_direction, is_quantity, quantity

METHODS = ("linear", "spline", "newton_forward", "newton_backward")

# The measurements that each polynomial passes through: -1 is the last before the gap, and 0 the first after it.
_NODES = {"linear": (-1, 0), "newton_forward": (-1, 0, 1, 2), "newton_backward": (-3, -2, -1, 0)}


def interpolate_column(
    name: str, steps: np.ndarray, values: np.ndarray, wanted_steps: np.ndarray, method: str
) -> np.ndarray:
    """The column's values at `wanted_steps`, which lie between known `steps`, within its physical range."""
    if is_direction(name):
        east = _interpolate(steps, np.sin(np.radians(values)), wanted_steps, method)
        north = _interpolate(steps, np.cos(np.radians(values)), wanted_steps, method)
        return np.degrees(np.arctan2(east, north)).round(DECIMALS) % 360
    if not is_quantity(name):
        return _interpolate(steps, values, wanted_steps, method)
    unit, lowest, highest = quantity(name)
    # A sensor may read a little beyond what is possible, but an estimate should not.
    if name == "ghi":
        lowest = 0
    if unit == "%":
        highest = 100
    return _interpolate(steps, values, wanted_steps, method).clip(lowest, highest).round(DECIMALS)


def _interpolate(steps: np.ndarray, values: np.ndarray, wanted_steps: np.ndarray, method: str) -> np.ndarray:
    if len(wanted_steps) == 0:
        return np.empty(0)
    if method == "spline":
        from scipy.interpolate import CubicSpline

        return np.asarray(CubicSpline(steps, values)(wanted_steps))
    offsets = _NODES[method]
    if len(steps) < len(offsets):
        offsets = _NODES["linear"]
    first_nodes = np.clip(np.searchsorted(steps, wanted_steps) + offsets[0], 0, len(steps) - len(offsets))
    nodes = first_nodes[:, None] + np.arange(len(offsets))
    distances = (steps[nodes] - wanted_steps[:, None]).astype(float)
    return _newton_polynomial_at_zero(distances, values[nodes])


def _newton_polynomial_at_zero(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """For each row, the polynomial through its points, by divided differences, since a gap makes the nodes uneven."""
    differences = y
    total = y[:, 0].copy()
    basis = np.ones(len(x))
    for order in range(1, x.shape[1]):
        differences = np.diff(differences) / (x[:, order:] - x[:, :-order])
        basis *= -x[:, order - 1]
        total += differences[:, 0] * basis
    return total
