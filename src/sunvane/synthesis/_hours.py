"""Hourly series that keep the means of the days or months they come from."""

import numpy as np
import pandas as pd
from scipy import signal, special

from sunvane.resource import sun

_WEIBULL_SHAPE, _HOURLY_AUTOCORRELATION = 2.0, 0.85  # HOMER's defaults


def held(values: pd.Series, step: str, utc_offset: float) -> pd.DataFrame:
    """Each day's or month's `value` on every one of its hours, beside the `period` that they belong to."""
    end = values.index[-1] + (pd.DateOffset(months=1) if step == "month" else pd.DateOffset(days=1))
    hours = pd.date_range(values.index[0], end, freq="h", inclusive="left")
    period = hours.to_period("M").to_timestamp() if step == "month" else hours.normalize()
    zoned = hours.tz_localize(round(utc_offset * 3600))
    return pd.DataFrame({"value": values.reindex(period).to_numpy(), "period": period}, zoned)


def hourly_ghi(irradiation: pd.DataFrame, latitude: float, longitude: float) -> pd.Series:
    """W/m² from held kWh/m²/day, at one clearness index for the whole period."""
    shape = sun.extraterrestrial_irradiance(irradiation.index, latitude, longitude)
    return _with_means(irradiation, shape) * 1000 / 24


def hourly_wind(speed: pd.DataFrame, seed: int) -> pd.Series:
    """m/s from held means, by an autocorrelated Weibull series. A steady wind would misjudge any turbine."""
    shocks = np.random.default_rng(seed).normal(size=len(speed))
    normal = signal.lfilter([np.sqrt(1 - _HOURLY_AUTOCORRELATION**2)], [1, -_HOURLY_AUTOCORRELATION], shocks)
    return _with_means(speed, (-special.log_ndtr(-normal)) ** (1 / _WEIBULL_SHAPE))


def _with_means(means: pd.DataFrame, shape: np.ndarray) -> pd.Series:
    shape_means = means.assign(value=shape).groupby("period")["value"].transform("mean")
    return means["value"] * shape / shape_means.where(shape_means > 0, 1.0)  # polar night has no shape
