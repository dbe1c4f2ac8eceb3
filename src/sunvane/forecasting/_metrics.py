"""How close predictions came."""

import math

import numpy as np
from numpy.typing import ArrayLike


def score(observed: ArrayLike, predicted: ArrayLike) -> dict[str, float]:
    """RMSE, MABE and bias (predicted less observed) in the target's unit, MAPE in per cent, r and R².

    MAPE leaves out rows observed as zero; `n_mape` counts those it kept. What is undefined is NaN.
    """
    actual, estimate = np.asarray(observed, dtype=float), np.asarray(predicted, dtype=float)
    error, nonzero = estimate - actual, actual != 0
    return {
        "rmse": float(np.sqrt(np.mean(error**2))),
        "mape": float(100 * np.mean(np.abs(error[nonzero] / actual[nonzero]))) if nonzero.any() else math.nan,
        "mabe": float(np.mean(np.abs(error))),
        "mbe": float(np.mean(error)),
        "r": float(np.corrcoef(actual, estimate)[0, 1]) if np.ptp(actual) and np.ptp(estimate) else math.nan,
        "r2": float(1 - np.mean(error**2) / np.var(actual)) if np.ptp(actual) else math.nan,
        "n": len(actual),
        "n_mape": int(nonzero.sum()),
    }


def circular_score(observed: ArrayLike, predicted: ArrayLike) -> dict[str, float]:
    """As `score`, for directions in degrees: errors go the short way round, and r is Jammalamadaka's circular one."""
    actual, estimate = np.asarray(observed, dtype=float), np.asarray(predicted, dtype=float)
    sines = [np.sin(angle - np.angle(np.exp(1j * angle).sum())) for angle in (np.radians(actual), np.radians(estimate))]
    spread = np.linalg.norm(sines[0]) * np.linalg.norm(sines[1])
    found = score(np.zeros(len(actual)), (estimate - actual + 180) % 360 - 180)
    return found | {"r": float(sines[0] @ sines[1] / spread) if spread else math.nan}
