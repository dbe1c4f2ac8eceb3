"""Conformal intervals that widen where the error does."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from sklearn.linear_model import GammaRegressor

_FEWEST_FOR_SPREAD = 300  # errors; fewer give one width for all rows
_RUNS = 40
_FARTHEST = 2.5  # standard deviations; the spread is not extrapolated beyond
_PENALTY = 20.0  # on the spread's slopes, in rows' worth


@dataclass
class Interval:
    """The ends lie `below` and `above` the predicted ratio, times a spread.

    The spread's logarithm is quadratic in each clue (the inputs and the predicted ratio), with `slopes` for the
    standardised clues and then for their squares. Without slopes it is 1.
    """

    below: float
    above: float
    centres: list[float] | None = None
    scales: list[float] | None = None
    slopes: list[float] | None = None

    @classmethod
    def calibrated(cls, clues: np.ndarray, errors: np.ndarray, share: float) -> Self | None:
        """From errors (observed less predicted), in time order, of fits that did not see those rows.

        Alternate runs of rows teach the spread and set the ends, so the ends are set on errors that it never saw.
        """
        if len(errors) == 0:
            return None
        typical = float(np.abs(errors).mean())
        if len(errors) < _FEWEST_FOR_SPREAD or typical < 1e-9:
            half_width = _conformal(np.abs(errors), share)
            return cls(half_width, half_width)
        scales = np.where(np.ptp(clues, axis=0) > 0, clues.std(axis=0), 1.0)
        interval = cls(0.0, 0.0, clues.mean(axis=0).tolist(), scales.tolist())
        teaches = np.arange(len(errors)) * _RUNS // len(errors) % 2 == 0
        model = GammaRegressor(alpha=_PENALTY / teaches.sum(), solver="newton-cholesky")
        model.fit(interval._terms(clues[teaches]), np.abs(errors[teaches]) / typical + 0.01)
        interval.slopes = model.coef_.tolist()
        scores = errors[~teaches] / interval.spread(clues[~teaches])
        interval.below, interval.above = (max(_conformal(sign * scores, (1 + share) / 2), 0.0) for sign in (-1, 1))
        return interval

    def spread(self, clues: np.ndarray) -> np.ndarray:
        return np.ones(len(clues)) if self.slopes is None else np.exp(self._terms(clues) @ self.slopes)

    def _terms(self, clues: np.ndarray) -> np.ndarray:
        standard = np.nan_to_num((clues - np.array(self.centres)) / np.array(self.scales)).clip(-_FARTHEST, _FARTHEST)
        return np.hstack([standard, standard**2 / 2])


def _conformal(scores: np.ndarray, share: float) -> float:
    """The split-conformal quantile, or the largest score where there are too few for it."""
    return float(np.sort(scores)[min(math.ceil((len(scores) + 1) * share), len(scores)) - 1])
