"""Put a model's errors back into its predictions, in blocks, so that dark and calm spells return."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane._errors import warn

_SEASON_DAYS, _FEWEST_CANDIDATES = 31, 9
_LIKEST_SHARE, _LEAST_COVER = 1 / 3, 0.7


@dataclass
class Resampled:
    """Frames with a row for each day or month, and a column for each hour, or just one.

    `fitted` and `observed` are out of sample. `ceiling`, for the sun, covers their rows and those of `predicted`.
    `origins` are the times that the predicted rows were made for, where those rows repeat on another calendar.
    """

    predicted: pd.DataFrame
    origins: pd.DatetimeIndex
    fitted: pd.DataFrame
    observed: pd.DataFrame
    ceiling: pd.DataFrame | None = None

    def scale(self, times: pd.Index) -> np.ndarray:
        """Errors in the sun grow with its height."""
        if self.ceiling is None:
            return np.ones((len(times), 1))
        return self.ceiling.loc[times].to_numpy() + 0.05 * self.ceiling.to_numpy().max()


def with_residuals(
    series: Mapping[str, Resampled], frequency: str, block: int, random: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """All series take each block of rows from the same dates: of the same season, and with like predictions."""
    parts = list(series.values())
    times, origins = parts[0].predicted.index, parts[0].origins
    pool = pd.date_range(min(p.fitted.index[0] for p in parts), max(p.fitted.index[-1] for p in parts), freq=frequency)
    errors = [(p.observed - p.fitted).div(p.scale(p.fitted.index)).reindex(pool).to_numpy() for p in parts]
    cover = pd.DataFrame([np.isfinite(error).mean(axis=1) for error in errors]).T.rolling(block).mean().min(axis=1)
    starts = np.flatnonzero(cover >= _LEAST_COVER) - block + 1
    if len(starts) < 2:
        if len(parts) > 1:
            warn("The errors of sun and wind are from different times, so their spells are drawn apart.")
            return {name: with_residuals({name: one}, frequency, block, random)[name] for name, one in series.items()}
        warn(f"There are too few errors of {next(iter(series))} to draw from, so it stays smoother than weather.")
        return {name: one.predicted for name, one in series.items()}

    wanted, offered = (np.column_stack(levels) for levels in zip(*(_levels(p, pool) for p in parts), strict=True))
    sources, seasons = np.empty(len(times), int), pool.day_of_year.to_numpy()[starts]
    for first in range(0, len(times), block):
        steps = np.arange(min(block, len(times) - first))
        away = np.abs((seasons - times[first].day_of_year + 182) % 365 - 182)
        # A block's own errors would give the measurements back.
        away[np.abs(starts - pool.get_indexer([origins[first]])[0] - 1e9 * (origins[first] not in pool)) < block] = 365
        near = starts[away <= max(_SEASON_DAYS, np.sort(away)[:_FEWEST_CANDIDATES][-1] % 365)]
        near = near if len(near) else starts
        if away.min() > 2 * _SEASON_DAYS:
            warn("The errors do not cover every season, so the nearest season's stand in.")
        unlike = np.nan_to_num((offered[near[:, None] + steps] - wanted[first + steps]) ** 2, nan=2).sum(axis=(1, 2))
        likest = near[np.argsort(unlike, kind="stable")[: max(round(_LIKEST_SHARE * len(near)), 3)]]
        sources[first + steps] = random.choice(likest) + steps
    return {
        name: _bounded(one, one.predicted + np.nan_to_num(error[sources]) * one.scale(times))
        for (name, one), error in zip(series.items(), errors, strict=True)
    }


def _levels(series: Resampled, pool: pd.DatetimeIndex) -> tuple[np.ndarray, np.ndarray]:
    """Each row's mean prediction, in standard deviations: where errors are wanted, and where they were made."""
    wanted, offered = (
        rows.mean(axis=1) / series.scale(rows.index).mean(axis=1) for rows in (series.predicted, series.fitted)
    )
    spread = offered.std() or 1.0
    return wanted.to_numpy() / spread, offered.reindex(pool).to_numpy() / spread


def _bounded(series: Resampled, values: pd.DataFrame) -> pd.DataFrame:
    """Within what nature allows, and with each month's mean as it was before the cut."""
    months, ceiling = values.index.to_period("M"), None if series.ceiling is None else series.ceiling.loc[values.index]
    highest = None if ceiling is None else np.maximum(ceiling, series.predicted)
    mean = values.mean(axis=1).groupby(months).transform("mean").clip(lower=0)
    for _ in range(3):
        values = values.clip(0, highest)
        values = values.mul((mean / values.mean(axis=1).groupby(months).transform("mean")).clip(upper=2).fillna(1), 0)
    return values.clip(0, highest)
