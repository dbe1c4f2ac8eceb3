"""Days of sun from monthly means, and hours of sun from daily means."""

import numpy as np
import pandas as pd
from scipy import special

from sunvane.resource import sun
from sunvane.weather._means import autoregression, month_starts, scale_to_means

# Clearness indices: radiation on the ground over that at the top of the atmosphere.
CLEAREST_HOUR = 0.85
_CLEAREST_DAY = 0.78
_DULLEST_DAY = 0.05

_CLOUD_AUTOCORRELATION = 0.54  # from hour to hour; Graham and Hollands (1990)
_SOLAR_CONSTANT_W_M2 = 1367
_MAX_AIR_MASS = 12
_DARK = 1e-9  # keeps polar night from dividing by zero


def daily_irradiation(
    monthly: pd.Series, latitude: float, persistence: float, random: np.random.Generator
) -> pd.Series:
    """Days that keep each month's mean, in kWh/m²/day.

    `persistence` is the correlation of one day's clearness with the next, which makes dull days come in spells.
    """
    days = pd.date_range(monthly.index[0], monthly.index[-1] + pd.offsets.MonthEnd(), unit="us")
    months = month_starts(days)
    extraterrestrial = pd.Series(sun.extraterrestrial_irradiation(days.day_of_year, latitude), days)
    means = monthly.reindex(months).set_axis(days)
    mean_extraterrestrial = extraterrestrial.groupby(months).transform("mean").clip(lower=_DARK)
    mean_clearness = (means / mean_extraterrestrial).to_numpy()

    probabilities = special.ndtr(autoregression(len(days), persistence, random))
    return scale_to_means(
        extraterrestrial * clearness_quantiles(probabilities, mean_clearness),
        pd.DataFrame({"value": means, "period": months}),
        ceiling=extraterrestrial * np.maximum(_clearest_day(mean_clearness), _CLEAREST_DAY),
    )


def clearness_quantiles(probabilities: np.ndarray, mean_clearness: np.ndarray) -> np.ndarray:
    """Of days in a month of that mean clearness, by Bendt, Collares-Pereira and Rabl (1981)."""
    span = _clearest_day(mean_clearness) - _DULLEST_DAY
    return _DULLEST_DAY + span * _exponential_quantiles(probabilities, (mean_clearness - _DULLEST_DAY) / span)


def hourly_ghi(irradiation: pd.DataFrame, latitude: float, longitude: float, random: np.random.Generator) -> pd.Series:
    """Hours in W/m², from daily kWh/m² held by the hour. Low sun is dimmed, and broken days vary the most."""
    hours = irradiation.index
    extraterrestrial = pd.Series(sun.extraterrestrial_irradiance(hours, latitude, longitude), hours)
    daily_w_m2 = irradiation.assign(value=irradiation["value"] * 1000 / 24)
    mean_extraterrestrial = extraterrestrial.groupby(daily_w_m2["period"]).transform("mean").clip(lower=_DARK)
    daily_clearness = (daily_w_m2["value"] / mean_extraterrestrial).clip(0.01, 0.99)

    # The trend with air mass, and the scatter around it, are those of Graham and Hollands (1990).
    air_mass = (_SOLAR_CONSTANT_W_M2 / extraterrestrial.clip(lower=1)).clip(upper=_MAX_AIR_MASS)
    cloudiness = 1 - daily_clearness
    low_sun_clearness = daily_clearness - 1.167 * daily_clearness**3 * cloudiness
    trend = low_sun_clearness + 0.979 * cloudiness * np.exp(-1.141 * cloudiness / daily_clearness * air_mass)
    scatter = 0.16 * np.sin(np.pi * daily_clearness / 0.9).clip(lower=0)

    clearness = trend + scatter * autoregression(len(hours), _CLOUD_AUTOCORRELATION, random)
    clearness = clearness.clip(lower=0.2 * trend)
    ceiling = extraterrestrial * np.maximum(daily_clearness, CLEAREST_HOUR)
    return scale_to_means(extraterrestrial * clearness, daily_w_m2, ceiling)


def _clearest_day(mean_clearness: np.ndarray) -> np.ndarray:
    """Hollands and Huget's (1983) fit, for a month of that mean clearness."""
    clearest = 0.6313 + 0.267 * mean_clearness - 11.9 * (mean_clearness.clip(0.2, 1) - 0.75) ** 8
    return np.maximum(clearest, mean_clearness + 0.02)


def _exponential_quantiles(probabilities: np.ndarray, mean: np.ndarray) -> np.ndarray:
    """Quantiles of the distribution on [0, 1] whose density is proportional to exp(rate × x), and has that mean."""
    rates = np.linspace(-40, 40, 800)
    mean_of_rates = 1 / -np.expm1(-rates) - 1 / rates
    rate = np.interp(mean, mean_of_rates, rates)
    return np.log1p(probabilities * np.expm1(rate)) / rate
