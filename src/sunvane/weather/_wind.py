"""Hours of wind from daily or monthly means. A steady wind would misjudge any turbine."""

import numpy as np
import pandas as pd
from scipy import special

from sunvane.weather._means import autoregression, month_starts, scale_to_means

_MAX_DAILY_SWING = 1.35  # standard deviations; at √2 the daily cycle would be all of the variance

# How the spread within a day follows from that between days. Both are the middle of ten hourly records, with mean
# speeds from 1 to 8 m/s.
_SPREAD_FACTOR = 1.85
_SPREAD_EXPONENT = 1 / 3
_MIN_DAILY_VARIATION = 0.05  # days that vary less were made up, and say nothing of the climate

_MIN_POWER = 0.05
_MAX_POWER = 5.0
_BISECTIONS = 20


def hourly_wind(
    means: pd.DataFrame,
    random: np.random.Generator,
    *,
    weibull_k: float,
    autocorrelation: float,
    daily_pattern: float,
    peak_hour: float,
) -> pd.Series:
    """Hours in m/s from means held by the hour, as an autocorrelated Weibull series.

    The mean speed swings by the share `daily_pattern` over the day, and is highest at `peak_hour`.
    """
    variation = np.sqrt(special.gamma(1 + 2 / weibull_k) / special.gamma(1 + 1 / weibull_k) ** 2 - 1)
    swing = min(daily_pattern / variation, _MAX_DAILY_SWING)
    middle_hours = means.index.hour.to_numpy() + 0.5
    cycle = swing * np.cos(2 * np.pi * (middle_hours - peak_hour) / 24)

    # The cycle brings some of the variance and of the autocorrelation. The random part makes up the rest.
    cycle_variance = swing**2 / 2
    random_correlation = (autocorrelation - cycle_variance * np.cos(2 * np.pi / 24)) / (1 - cycle_variance)
    noise = autoregression(len(means), np.clip(random_correlation, 0, 0.99), random)
    normal = cycle + np.sqrt(1 - cycle_variance) * noise

    weibull = (-special.log_ndtr(-normal)) ** (1 / weibull_k)
    return scale_to_means(pd.Series(weibull, means.index), means)


def with_usual_gusts(hourly: pd.Series, daily: pd.Series) -> pd.Series:
    """Hours whose spread within each day suits the climate: winds that are steady from day to day are so within it."""
    monthly = daily.groupby(daily.index.to_period("M")).transform("mean")
    daily_variation = (daily / monthly).std()
    if not daily_variation > _MIN_DAILY_VARIATION:
        return hourly
    days = hourly.index.tz_localize(None).normalize()
    day_means = hourly.groupby(days.to_numpy()).transform("mean")
    usual_spread = _SPREAD_FACTOR * daily_variation * np.sqrt(daily.mean())
    spread = usual_spread * (day_means / daily.mean()) ** _SPREAD_EXPONENT
    deviations = (hourly / day_means - 1).fillna(0)
    shape = day_means + spread * deviations / deviations[day_means > 0].std()
    return scale_to_means(shape.clip(lower=0), pd.DataFrame({"value": day_means, "period": days}))


def with_pattern_factor(hourly: pd.Series, factors: pd.Series, keep_days: bool) -> pd.Series:
    """Hours in which each month has its energy pattern factor: the mean cube over the cubed mean.

    Each month keeps its mean speed, and with `keep_days` each day does. The hours are raised to a power, which turns
    a Weibull distribution into one of another shape. That power is found by bisection.
    """
    times = hourly.index.tz_localize(None)
    speeds = hourly.to_numpy()
    months = factors.index.get_indexer(month_starts(times))
    periods = pd.factorize(times.normalize())[0] if keep_days else months
    period_means = _group_means(speeds, periods)
    wanted_factors = factors.to_numpy()[months]

    lowest = np.full(len(speeds), _MIN_POWER)
    highest = np.full(len(speeds), _MAX_POWER)
    for _ in range(_BISECTIONS):
        power = (lowest + highest) / 2
        raised = speeds**power
        reshaped = period_means * raised / _group_means(raised, periods).clip(1e-300)
        is_too_gusty = _group_means(reshaped**3, months) > wanted_factors * _group_means(reshaped, months) ** 3
        lowest = np.where(is_too_gusty, lowest, power)
        highest = np.where(is_too_gusty, power, highest)
    return pd.Series(reshaped, hourly.index)


def _group_means(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """For each value, the mean of its group."""
    means = np.bincount(groups, values) / np.bincount(groups).clip(1)
    return means[groups]
