"""Means by month, season, year and hour."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane._wording import spelled

Seasons = Mapping[str, Sequence[int]]

QUARTERS = {"Dec-Feb": [12, 1, 2], "Mar-May": [3, 4, 5], "Jun-Aug": [6, 7, 8], "Sep-Nov": [9, 10, 11]}
HOURS_PER_MEAN_YEAR = 365.25 * 24

_MONTHS = range(1, 13)
_MEAN_FEBRUARY_DAYS = 28.25
_MIN_MONTH_SHARE = 0.1  # of the rows of a typical month


def check_seasons(seasons: Seasons) -> None:
    example = spelled("{wet:[11,12,1],dry:[6,7]}", "{'wet': [11, 12, 1], 'dry': [6, 7]}")
    mistake = SunvaneError(f"seasons must list months from 1 to 12, each at most once, as in {example}.")
    if not isinstance(seasons, Mapping) or not all(map(pd.api.types.is_list_like, seasons.values())):
        raise mistake
    months = [month for season in seasons.values() for month in season]
    if not all(month in _MONTHS for month in months) or len(months) > len(set(months)):
        raise mistake


def seasonal_weights(times: pd.DatetimeIndex, february_days: float = _MEAN_FEBRUARY_DAYS) -> np.ndarray:
    """Weights that add up to 1, and give each calendar month its length, however often it was recorded.

    If a month is all but missing, its few rows cannot stand for it, and every row has the same weight.
    """
    month_days = np.array([31, february_days, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    months = times.month.to_numpy() - 1
    rows_by_month = np.bincount(months, minlength=len(month_days))
    if rows_by_month.min() > 0 and rows_by_month.min() >= _MIN_MONTH_SHARE * np.median(rows_by_month):
        weights = (month_days / rows_by_month)[months]
    else:
        weights = np.ones(len(months))
    return weights / weights.sum()


def recorded_february_days(times: pd.DatetimeIndex) -> float:
    """The mean length of the record's own Februaries. With it, all hours of whole years have the same weight."""
    february = times[times.month == 2]
    if february.empty:
        return _MEAN_FEBRUARY_DAYS
    return float(pd.Series(february.days_in_month).groupby(february.year).first().mean())


def calendar_means(wind: pd.DataFrame, step_hours: float, seasons: Seasons) -> dict[str, pd.DataFrame]:
    """The means by "month", "season", "year" and, for steps under a day, "hour".

    `wind` has wind_speed and power_density, by time. Coverage is a share of the time from its first row to its last.
    """
    step = "MS" if step_hours > 24 else pd.Timedelta(hours=step_hours)
    times = pd.date_range(wind.index[0], wind.index[-1], freq=step)
    every_step = wind.reindex(times)
    season_of_month = {month: name for name, months in seasons.items() for month in months}
    groupings = {
        "month": times.month,
        "season": pd.Categorical(times.month.map(season_of_month), list(seasons)),
        "year": times.year,
    }
    if step_hours < 24:
        groupings["hour"] = times.hour

    means = {}
    for name, labels in groupings.items():
        groups = every_step.groupby(labels, observed=True)
        coverage = groups["wind_speed"].count() / groups.size()
        means[name] = groups.mean().assign(coverage=coverage).rename_axis(name)
    means["season"].index = means["season"].index.astype(str)
    return means
