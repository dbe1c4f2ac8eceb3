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
