"""Add a model's past errors to its predictions, by a block bootstrap, so that dark and calm spells return.

For each block of days or months, the past blocks within 31 days of the same date are listed. The third with the most
similar predictions are kept, and one of them is drawn. Sun and wind take their errors from the same block.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.timeseries import DAYS_PER_YEAR

_SEASON_DAYS = 31
_MIN_SEASONAL_BLOCKS = 9  # the season widens until it holds so many
_SIMILAR_SHARE = 1 / 3
_MIN_SIMILAR_BLOCKS = 3
_MIN_BLOCK_COVERAGE = 0.7
_UNKNOWN_DISTANCE = 2.0  # the mean squared gap between two unrelated standardised values
_LOW_SUN_SHARE = 0.05  # of the highest ceiling; it keeps an error at dawn from being blown up
_BOUNDING_ROUNDS = 3


@dataclass
class PredictedSeries:
    """One quantity's predictions and past errors, as grids: a row for each day or month, a column for each hour.

    Attributes
    ----------
    predicted : the values that get errors.
    origins : the date that each of those rows was predicted for, which differs from its own in a repeated year.
    past_predicted, past_observed : of rows that the model did not see.
    ceiling : for the sun, the clearest sky on the rows of both.
    """

    predicted: pd.DataFrame
    origins: pd.DatetimeIndex
    past_predicted: pd.DataFrame
    past_observed: pd.DataFrame
    ceiling: pd.DataFrame | None = None

    def error_scale(self, rows: pd.Index) -> np.ndarray:
        """What errors are measured against: those of the sun grow with its height."""
        if self.ceiling is None:
            return np.ones((len(rows), 1))
        return self.ceiling.loc[rows].to_numpy() + _LOW_SUN_SHARE * self.ceiling.to_numpy().max()

    def scaled_errors(self, pool: pd.DatetimeIndex) -> np.ndarray:
        errors = (self.past_observed - self.past_predicted) / self.error_scale(self.past_predicted.index)
        return errors.reindex(pool).to_numpy()

    def levels(self, pool: pd.DatetimeIndex) -> tuple[np.ndarray, np.ndarray]:
        """Each row's mean prediction, in standard deviations: where errors are wanted, and on the rows of `pool`."""
        wanted = self._mean_level(self.predicted)
        past = self._mean_level(self.past_predicted)
        spread = past.std() or 1.0
        return wanted.to_numpy() / spread, past.reindex(pool).to_numpy() / spread

    def _mean_level(self, grid: pd.DataFrame) -> pd.Series:
        return grid.mean(axis=1) / self.error_scale(grid.index).mean(axis=1)


def with_residuals(
    series: Mapping[str, PredictedSeries], frequency: str, block_rows: int, random: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """Each quantity's predictions plus errors. `frequency` is that of the rows: "D" for days, "MS" for months."""
    first_row = min(one.past_predicted.index[0] for one in series.values())
    last_row = max(one.past_predicted.index[-1] for one in series.values())
    pool = pd.date_range(first_row, last_row, freq=frequency)
    errors = {name: one.scaled_errors(pool) for name, one in series.items()}
    block_starts = _covered_block_starts(list(errors.values()), block_rows)

    if len(block_starts) < 2 and len(series) > 1:
        warn("The errors of sun and wind are from different times, so their spells are drawn apart.")
        return {name: with_residuals({name: one}, frequency, block_rows, random)[name] for name, one in series.items()}
    if len(block_starts) < 2:
        warn(f"There are too few errors of {next(iter(series))} to draw from, so it stays smoother than weather.")
        return {name: one.predicted for name, one in series.items()}

    drawn_rows = _draw_rows(list(series.values()), pool, block_starts, block_rows, random)
    grids = {}
    for name, one in series.items():
        added = np.nan_to_num(errors[name][drawn_rows]) * one.error_scale(one.predicted.index)
        grids[name] = _within_bounds(_at_expected_mean(one.predicted + added, one), one)
    return grids


def _covered_block_starts(errors: Sequence[np.ndarray], block_rows: int) -> np.ndarray:
    """The rows of the pool that start a block in which every quantity has most of its errors."""
    row_coverage = pd.DataFrame(np.column_stack([np.isfinite(grid).mean(axis=1) for grid in errors]))
    block_coverage = row_coverage.rolling(block_rows).mean().min(axis=1)
    last_rows = np.flatnonzero(block_coverage >= _MIN_BLOCK_COVERAGE)
    return last_rows - block_rows + 1


def _draw_rows(
    series: Sequence[PredictedSeries],
    pool: pd.DatetimeIndex,
    block_starts: np.ndarray,
    block_rows: int,
    random: np.random.Generator,
) -> np.ndarray:
    """For each predicted row, the row of the pool whose errors it takes."""
    rows = series[0].predicted.index
    origins = series[0].origins
    levels = [one.levels(pool) for one in series]
    wanted_levels = np.column_stack([wanted for wanted, _ in levels])
    past_levels = np.column_stack([past for _, past in levels])
    start_days = pool.day_of_year.to_numpy()[block_starts]

    drawn_rows = np.empty(len(rows), dtype=int)
    for first in range(0, len(rows), block_rows):
        eligible = np.ones(len(block_starts), dtype=bool)
        if origins[first] in pool:  # a block's own errors would give its measurements back
            eligible &= np.abs(block_starts - pool.get_loc(origins[first])) >= block_rows
        candidates = _same_season(block_starts[eligible], start_days[eligible], rows[first].day_of_year)
        if len(candidates) == 0:
            candidates = block_starts

        offsets = np.arange(min(block_rows, len(rows) - first))
        gaps = past_levels[candidates[:, None] + offsets] - wanted_levels[first + offsets]
        distances = np.nan_to_num(gaps**2, nan=_UNKNOWN_DISTANCE).sum(axis=(1, 2))
        similar_count = max(round(_SIMILAR_SHARE * len(candidates)), _MIN_SIMILAR_BLOCKS)
        most_similar = candidates[np.argsort(distances, kind="stable")[:similar_count]]
        drawn_rows[first + offsets] = random.choice(most_similar) + offsets
    return drawn_rows


def _same_season(block_starts: np.ndarray, start_days: np.ndarray, day_of_year: int) -> np.ndarray:
    """The blocks that start within 31 days of that date, or else the nearest few."""
    half_year = DAYS_PER_YEAR // 2
    days_away = np.abs((start_days - day_of_year + half_year) % DAYS_PER_YEAR - half_year)
    if days_away.min(initial=DAYS_PER_YEAR) > 2 * _SEASON_DAYS:
        warn("The errors do not cover every season, so the nearest season's stand in.")
    reach_days = np.sort(days_away)[:_MIN_SEASONAL_BLOCKS].max(initial=_SEASON_DAYS)
    return block_starts[days_away <= reach_days]


def _at_expected_mean(values: pd.DataFrame, series: PredictedSeries) -> pd.DataFrame:
    """Scaled to the predictions' mean, corrected by the mean past error. A draw of errors has a mean of its own."""
    is_paired = series.past_observed.notna() & series.past_predicted.notna()
    past_observed = series.past_observed[is_paired].sum().sum()
    past_predicted = series.past_predicted[is_paired].sum().sum()
    drawn = values.sum().sum()
    if not (past_predicted > 0 and drawn > 0):
        return values
    return values * (series.predicted.sum().sum() / drawn) * (past_observed / past_predicted)


def _within_bounds(values: pd.DataFrame, series: PredictedSeries) -> pd.DataFrame:
    """Between 0 and a clear sky, and with each month's mean as it was before the cut."""
    highest = None
    if series.ceiling is not None:
        highest = np.maximum(series.ceiling.loc[values.index], series.predicted)
    wanted_means = _monthly_means(values).clip(lower=0)
    for _ in range(_BOUNDING_ROUNDS):
        values = values.clip(0, highest)
        factors = (wanted_means / _monthly_means(values)).clip(upper=2).fillna(1)
        values = values.mul(factors, axis="index")
    return values.clip(0, highest)


def _monthly_means(grid: pd.DataFrame) -> pd.Series:
    """For each row, the mean of its month."""
    return grid.mean(axis=1).groupby(grid.index.to_period("M")).transform("mean")
