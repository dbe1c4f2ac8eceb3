"""The weight of the ANFIS in a blend, from both members' predictions of held-out rows."""

import numpy as np

from sunvane.models._arrays import Array

_CANDIDATES = np.linspace(0, 1, 21)
_EQUAL_LOSS = 1e-9  # relative


def weight_by_squared_error(anfis: Array, trees: Array, target: Array, row_weights: Array) -> float:
    losses = [row_weights @ (target - _mix(anfis, trees, weight)) ** 2 for weight in _CANDIDATES]
    return _best_candidate(np.array(losses))


def weight_by_pinball_loss(anfis: Array, trees: Array, target: Array, row_weights: Array, levels: Array) -> float:
    """The members' quantiles have a column for each level."""
    losses = []
    for weight in _CANDIDATES:
        errors = target[:, None] - _mix(anfis, trees, weight)
        pinball = np.maximum(levels * errors, (levels - 1) * errors)
        losses.append(row_weights @ pinball.mean(axis=1))
    return _best_candidate(np.array(losses))


def _mix(anfis: Array, trees: Array, weight: float) -> Array:
    return weight * anfis + (1 - weight) * trees


def _best_candidate(losses: Array) -> float:
    """If several are equally good, the one in their middle."""
    best = _CANDIDATES[losses <= losses.min() * (1 + _EQUAL_LOSS)]
    return round(float(np.median(best)), 3)
