"""Hourly series that keep the means of the days or months they come from."""

import numpy as np
import pandas as pd
import scipy
from scipy import special

from sunvane.resource import sun

_CLEAREST_HOUR, _CLEAREST_DAY, _DULLEST_DAY = 0.85, 0.78, 0.05  # clearness indices
_CLOUD_AUTOCORRELATION = 0.54  # from hour to hour; Graham and Hollands (1990)


def held(values: pd.Series, step: str, utc_offset: float) -> pd.DataFrame:
    """Each day's or month's `value` on every one of its hours, beside the `period` that they belong to."""
    end = values.index[-1] + (pd.DateOffset(months=1) if step == "month" else pd.DateOffset(days=1))
    hours = pd.date_range(values.index[0], end, freq="h", inclusive="left")
    period = hours.to_period("M").to_timestamp() if step == "month" else hours.normalize()
    zoned = hours.tz_localize(round(utc_offset * 3600))
    return pd.DataFrame({"value": values.reindex(period).to_numpy(), "period": period}, zoned)


def daily_irradiation(
    monthly: pd.Series, latitude: float, persistence: float, random: np.random.Generator
) -> pd.Series:
    """Days that keep each month's mean, in kWh/m²/day.

    Their clearness follows the exponential distribution of Bendt, Collares-Pereira and Rabl (1981), in spells.
    """
    days = pd.date_range(monthly.index[0], monthly.index[-1] + pd.offsets.MonthEnd(), unit="us")
    month = days.to_period("M").to_timestamp()
    top = pd.Series(sun.extraterrestrial_irradiation(days.day_of_year, latitude), days)
    means = monthly.reindex(month).set_axis(days)
    usual = (means / top.groupby(month).transform("mean").clip(lower=1e-9)).to_numpy()
    highest = np.maximum(0.6313 + 0.267 * usual - 11.9 * (usual.clip(0.2, 1) - 0.75) ** 8, usual + 0.02)
    # The exponent for which the distribution, scaled to [0, 1], has the month's mean.
    exponents = np.linspace(-40, 40, 800)
    place = (usual - _DULLEST_DAY) / (highest - _DULLEST_DAY)
    exponent = np.interp(place, 1 / -np.expm1(-exponents) - 1 / exponents, exponents)
    drawn = np.log1p(special.ndtr(_autoregression(len(days), persistence, random)) * np.expm1(exponent)) / exponent
    shape = top * (_DULLEST_DAY + drawn * (highest - _DULLEST_DAY))
    return _with_means(pd.DataFrame({"value": means, "period": month}), shape, top * np.maximum(highest, _CLEAREST_DAY))


def hourly_ghi(irradiation: pd.DataFrame, latitude: float, longitude: float, random: np.random.Generator) -> pd.Series:
    """W/m² from held daily kWh/m². Low sun is dimmed by the longer air path, and broken days vary the most."""
    top = pd.Series(sun.extraterrestrial_irradiance(irradiation.index, latitude, longitude), irradiation.index)
    days = irradiation.assign(value=irradiation["value"] * 1000 / 24)
    clearness = (days["value"] / top.groupby(days["period"]).transform("mean").clip(lower=1e-9)).clip(0.01, 0.99)
    # The trend with air mass, and the scatter around it, are those of Graham and Hollands (1990).
    air_mass = (1367 / top.clip(lower=1)).clip(upper=12)
    level = clearness - 1.167 * clearness**3 * (1 - clearness)
    trend = level + 0.979 * (1 - clearness) * np.exp(-1.141 * (1 - clearness) / clearness * air_mass)
    scatter = 0.16 * np.sin(np.pi * clearness / 0.9).clip(lower=0)
    hourly = (trend + scatter * _autoregression(len(top), _CLOUD_AUTOCORRELATION, random)).clip(lower=0.2 * trend)
    return _with_means(days, top * hourly, top * np.maximum(clearness, _CLEAREST_HOUR))


def hourly_wind(
    speed: pd.DataFrame,
    random: np.random.Generator,
    weibull_k: float = 2.0,
    autocorrelation: float = 0.85,
    daily_pattern: float = 0.0,
    peak_hour: float = 15.0,
) -> pd.Series:
    """m/s from held means, by an autocorrelated Weibull series. A steady wind would misjudge any turbine.

    The mean speed swings by the share `daily_pattern` over the day.
    """
    variation = np.sqrt(special.gamma(1 + 2 / weibull_k) / special.gamma(1 + 1 / weibull_k) ** 2 - 1)
    swing = np.minimum(daily_pattern / variation, 1.35)  # in standard deviations; the rest of the variance is random
    pattern = swing * np.cos(2 * np.pi * (speed.index.hour.to_numpy() + 0.5 - peak_hour) / 24)
    patterned = float(np.mean(swing**2 / 2))
    memory = np.clip((autocorrelation - patterned * np.cos(2 * np.pi / 24)) / (1 - patterned), 0, 0.99)
    normal = pattern + np.sqrt(1 - swing**2 / 2) * _autoregression(len(speed), memory, random)
    return _with_means(speed, pd.Series((-special.log_ndtr(-normal)) ** (1 / weibull_k), speed.index))


def with_usual_gusts(speed: pd.Series, daily: pd.Series) -> pd.Series:
    """Hours whose spread within each day suits the climate: winds that are steady from day to day are so within it.

    The two constants are the middle of ten hourly records, with means from 1 to 8 m/s.
    """
    between_days = (daily / daily.groupby(daily.index.to_period("M")).transform("mean")).std()
    if not between_days > 0.05:  # made-up days, which say nothing
        return speed
    days = pd.DataFrame({"period": speed.index.tz_localize(None).normalize()}, speed.index)
    days["value"] = means = speed.groupby(days["period"].to_numpy()).transform("mean")
    spread = 1.85 * between_days * np.sqrt(daily.mean()) * (means / daily.mean()) ** (1 / 3)
    relative = (speed / means - 1).fillna(0)
    return _with_means(days, (means + spread * relative / relative[means > 0].std()).clip(lower=0))


def with_pattern_factor(speed: pd.Series, factors: pd.Series, keep_days: bool) -> pd.Series:
    """Each month gets its ratio of mean cube to cubed mean, and keeps its mean, or that of each day.

    The hours are raised to a power, which turns a Weibull distribution into one of another shape.
    """
    times, values = speed.index.tz_localize(None), speed.to_numpy()
    month = factors.index.get_indexer(times.to_period("M").to_timestamp())
    kept = pd.factorize(times.normalize())[0] if keep_days else month

    def mean(of: np.ndarray, groups: np.ndarray) -> np.ndarray:
        return (np.bincount(groups, of) / np.bincount(groups).clip(1))[groups]

    means, low, high = mean(values, kept), np.full(len(values), 0.05), np.full(len(values), 5.0)
    for _ in range(20):
        power = (low + high) / 2
        shaped = means * values**power / mean(values**power, kept).clip(1e-300)
        is_gusty = mean(shaped**3, month) > factors.to_numpy()[month] * mean(shaped, month) ** 3
        low, high = np.where(is_gusty, low, power), np.where(is_gusty, power, high)
    return pd.Series(shaped, speed.index)


def noisy_load(kw: np.ndarray, times: pd.DatetimeIndex, day_noise: float, hour_noise: float, seed: int) -> np.ndarray:
    """Times 1 + a normal draw for the day + one for the hour, with each month's energy kept."""
    if not (day_noise or hour_noise):
        return kw
    random, day = np.random.default_rng([seed, 1]), pd.factorize(times.normalize())[0]
    factor = 1 + day_noise * random.normal(size=day[-1] + 1)[day] + hour_noise * random.normal(size=len(kw))
    means = pd.DataFrame({"value": kw, "period": times.year * 12 + times.month}, times)
    means["value"] = means.groupby("period")["value"].transform("mean")
    return _with_means(means, pd.Series(kw * factor.clip(0), times)).to_numpy()


def _autoregression(length: int, memory: float, random: np.random.Generator) -> np.ndarray:
    """Standard normal values, each correlated by `memory` with the one before."""
    shocks = random.normal(size=length + 1)
    return scipy.signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], shocks[1:], zi=[memory * shocks[0]])[0]


def _with_means(means: pd.DataFrame, shape: pd.Series, ceiling: pd.Series | None = None) -> pd.Series:
    """`shape`, scaled to each period's mean. What the ceiling cuts off goes to the rest of the period."""
    for round_left in range(8 if ceiling is not None else 0, -1, -1):
        found = shape.groupby(means["period"].to_numpy()).transform("mean")
        shape = means["value"] * shape / found.where(found > 0, 1.0)  # polar night has no shape
        shape = shape.clip(upper=ceiling) if round_left else shape
    return shape
