"""How long a forecast's errors last, and random scenarios whose errors last as long."""

from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
import pandas as pd

from sunvane.timeseries import hours_of, step_numbers

_LAGS_H = (0.25, 0.5, 1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 48)
_MAX_ROWS = 100_000  # the latest ones; more would cost time, and change little
_MIN_PAIRS = 30
_SLOW_SHARES = np.linspace(0, 1, 21)
_FAST_TIMES_H = (0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4)
_SLOW_TIMES_H = (6, 9, 12, 18, 24, 36, 48, 96)


@dataclass(frozen=True)
class Persistence:
    """The correlation of two errors of one forecast that lie t hours apart, as normal scores.

        ρ(t) = (1 - slow_share) exp(-t / fast_h) + slow_share exp(-t / slow_h)

    The fast part is a passing cloud or a gust. The slow part is a day that turns out duller or calmer than forecast.
    The defaults serve for a model that has kept no errors.
    """

    slow_share: float = 0.4
    fast_h: float = 1.5
    slow_h: float = 24.0

    @classmethod
    def of_errors(cls, validation: pd.DataFrame | None, step: str) -> Self | None:
        """The curve that best fits a model's errors on unseen rows. None if they are too few to tell."""
        if validation is None:
            return None
        measured = _correlations_by_lag(validation.tail(_MAX_ROWS), step)
        if measured.empty:
            return None
        lags_h = measured.index.to_numpy()
        correlations = measured.to_numpy()
        choices = product(_SLOW_SHARES.round(2).tolist(), _FAST_TIMES_H, _SLOW_TIMES_H)
        curves = [cls(*choice) for choice in choices]
        return min(curves, key=lambda curve: np.sum((curve.correlation(lags_h) - correlations) ** 2))

    def correlation(self, lags_h: np.ndarray) -> np.ndarray:
        fast = np.exp(-lags_h / self.fast_h)
        slow = np.exp(-lags_h / self.slow_h)
        return (1 - self.slow_share) * fast + self.slow_share * slow

    def draw_levels(self, times_h: np.ndarray, scenarios: int, random: np.random.Generator) -> np.ndarray:
        """A quantile level for each of the times, in hours, and each scenario, from a Gaussian copula.

        The normal draws are replaced by their ranks, so each step has every level once, and no sampling error.
        """
        time_constants_h = np.array([[self.fast_h], [self.slow_h]])
        weights = np.sqrt([1 - self.slow_share, self.slow_share])
        parts = random.normal(size=(2, scenarios))
        scores = np.empty((len(times_h), scenarios))
        for step, elapsed_h in enumerate(np.diff(times_h, prepend=times_h[0])):
            memories = np.exp(-elapsed_h / time_constants_h)
            parts = memories * parts + np.sqrt(1 - memories**2) * random.normal(size=(2, scenarios))
            scores[step] = weights @ parts
        ranks = scores.argsort(axis=1).argsort(axis=1)
        return (ranks + 0.5) / scenarios


def _correlations_by_lag(validation: pd.DataFrame, step: str) -> pd.Series:
    """By the lag in hours. Where the rows say when they were issued, only errors of one forecast are paired."""
    rows = validation.dropna(subset=["observed", "predicted"])
    rows = rows[rows["observed"] != rows["predicted"]]  # the night has no error of the sun to remember
    if len(rows) < _MIN_PAIRS:
        return pd.Series(dtype=float)
    # Errors are larger at noon than at dawn, so each is ranked among those of its hour of the day.
    by_hour = (rows["observed"] - rows["predicted"]).groupby(rows["time"].dt.hour)
    levels = ((by_hour.rank() - 0.5) / by_hour.transform("size")).to_numpy()

    step_hours = hours_of(step)
    lags = sorted({max(round(lag_h / step_hours), 1) for lag_h in _LAGS_H})
    positions = step_numbers(rows["time"], step)
    forecast_keys = [name for name in ("station", "issued") if name in rows]
    if forecast_keys:  # lay the forecasts end to end, too far apart to be paired
        spacing = np.ptp(positions) + lags[-1] + 1
        positions = positions + spacing * rows.groupby(forecast_keys).ngroup().to_numpy()
    level_at = pd.Series(levels, positions)
    level_at = level_at[~level_at.index.duplicated()]

    correlations = {}
    for lag in lags:
        later_levels = pd.Series(level_at.reindex(level_at.index + lag).to_numpy(), level_at.index)
        if later_levels.count() >= _MIN_PAIRS:
            with np.errstate(invalid="ignore", divide="ignore"):
                spearman = level_at.corr(later_levels)
            correlations[lag * step_hours] = 2 * np.sin(np.pi * spearman / 6)  # that of the normal scores
    return pd.Series(correlations, dtype=float).dropna()
