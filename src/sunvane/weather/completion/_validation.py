"""How far an estimate's mean may be off, from its errors on whole seasons or years that it did not learn from."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane.timeseries import DAYS_PER_YEAR
from sunvane.weather.completion._timeline import Timeline

MIN_OVERLAP_DAYS = 28  # to learn anything from
MIN_MONTHS_FOR_SEASONS = 9  # of the calendar, to learn more than a ratio from

_FOLDS = 4
_SEASON_DAYS = DAYS_PER_YEAR / 4
_MIN_DAYS_IN_MONTH = 5
_UNSEEN_SEASON_BIAS = 0.15  # the worst that a ratio from three months did, at eight South American sites
_MIN_LEVEL = 0.1  # of the yearly mean; it keeps an error in a polar winter from being blown up


@dataclass
class Overlap:
    """The steps that have both a measurement and what an estimate is made from."""

    timeline: Timeline
    is_paired: pd.Series

    @property
    def days(self) -> float:
        return self._starts.size * self._days_per_start

    @property
    def calendar_months(self) -> int:
        """How many of the twelve months it has seen."""
        days_by_month = self._starts.month.value_counts() * self._days_per_start
        return int((days_by_month >= _MIN_DAYS_IN_MONTH).sum())

    @property
    def is_usable(self) -> bool:
        return self.days >= MIN_OVERLAP_DAYS and self._starts.size > 1

    @property
    def knows_seasons(self) -> bool:
        return self.calendar_months >= MIN_MONTHS_FOR_SEASONS

    def describe(self) -> str:
        if self.days >= 2 * DAYS_PER_YEAR:
            return f"{self.days / DAYS_PER_YEAR:.1f} years"
        return f"{self.days:.0f} days"

    def folds(self) -> list[NDArray[np.bool_]]:
        """Runs of steps to hold out in turn: about a year each if there are two years, and else four quarters."""
        years = int(self.days // DAYS_PER_YEAR)
        count = min(years, _FOLDS) if years >= 2 else _FOLDS
        runs = self._cut_into(count)
        return [runs == run for run in np.unique(runs[runs >= 0])]

    def seasons(self) -> NDArray[np.int64]:
        """The number of each step's run of about three months, or -1."""
        return self._cut_into(max(round(self.days / _SEASON_DAYS), _FOLDS))

    @property
    def _starts(self) -> pd.DatetimeIndex:
        """Its days or, for longer steps, the first day of each."""
        return self.timeline.days[self.is_paired.to_numpy()].unique()

    @property
    def _days_per_start(self) -> float:
        return max(self.timeline.step_hours / 24, 1)

    def _cut_into(self, count: int) -> NDArray[np.int64]:
        starts = self._starts
        runs = starts.get_indexer(self.timeline.days) * count // len(starts)
        return np.where(self.is_paired, runs, -1)


def likely_bias(observed: pd.Series, held_out: pd.Series, overlap: Overlap) -> float | None:
    """The root mean square of the seasons' errors, each as a share of its mean.

    It is not divided by their number, since instruments drift, and one season often sets a design. Months of the
    calendar that were never measured add to it.
    """
    pairs = pd.DataFrame({"observed": observed, "held_out": held_out, "season": overlap.seasons()}).dropna()
    means = pairs[pairs["season"] >= 0].groupby("season").mean()
    if not means["observed"].mean() > 0:
        return None
    levels = means["observed"].clip(lower=_MIN_LEVEL * means["observed"].mean())
    errors = (means["held_out"] - means["observed"]) / levels
    unseen_share = 1 - overlap.calendar_months / 12
    return math.hypot(math.sqrt((errors**2).mean()), _UNSEEN_SEASON_BIAS * unseen_share)


def daily_rmse(observed: pd.Series, held_out: pd.Series, timeline: Timeline, is_radiation: bool) -> float | None:
    """Of daily means: in kWh/m²/day for radiation, whatever the step, and else in the column's unit."""
    errors = held_out - observed
    if is_radiation and timeline.step_hours < 24:
        top = timeline.extraterrestrial
        seen_share = top.where(errors.notna()).groupby(timeline.days).sum() / top.groupby(timeline.days).sum()
        errors_kwh_m2 = errors.groupby(timeline.days).sum(min_count=1) * timeline.step_hours / 1000
        daily_errors = errors_kwh_m2 / seen_share.where(seen_share > 0.5)
    else:
        daily_errors = errors.groupby(timeline.days).mean()
    if daily_errors.isna().all():
        return None
    return math.sqrt((daily_errors**2).mean())
