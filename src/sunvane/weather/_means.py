"""What all synthetic hours share: they wander at random, and keep the means of their days or months."""

import numpy as np
import pandas as pd
import scipy

from sunvane.timeseries import fixed_zone

_CEILING_ROUNDS = 8  # of cutting at the ceiling and scaling again


def hold_by_hour(values: pd.Series, step: str, utc_offset: float) -> pd.DataFrame:
    """Each day's or month's `value` on every one of its hours, beside the `period` that they belong to."""
    last_step = pd.DateOffset(months=1) if step == "month" else pd.DateOffset(days=1)
    hours = pd.date_range(values.index[0], values.index[-1] + last_step, freq="h", inclusive="left")
    periods = month_starts(hours) if step == "month" else hours.normalize()
    columns = {"value": values.reindex(periods).to_numpy(), "period": periods}
    return pd.DataFrame(columns, hours.tz_localize(fixed_zone(utc_offset)))


def month_starts(times: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """The start of each time's month. The times have no UTC offset."""
    return times.to_period("M").to_timestamp()


def autoregression(length: int, correlation: float, random: np.random.Generator) -> np.ndarray:
    """Standard normal values, each with that `correlation` to the one before."""
    shocks = random.normal(size=length + 1)
    shock_weight = np.sqrt(1 - correlation**2)
    values, _ = scipy.signal.lfilter([shock_weight], [1, -correlation], shocks[1:], zi=[correlation * shocks[0]])
    return values


def scale_to_means(shape: pd.Series, means: pd.DataFrame, ceiling: pd.Series | None = None) -> pd.Series:
    """`shape`, scaled so that each `period` of `means` has its `value` as the mean.

    What the ceiling cuts off goes to the rest of the period.
    """
    if ceiling is not None:
        for _ in range(_CEILING_ROUNDS):
            shape = scale_to_means(shape, means).clip(upper=ceiling)
    shape_means = shape.groupby(means["period"].to_numpy()).transform("mean")
    return means["value"] * shape / shape_means.where(shape_means > 0, 1.0)  # polar night has no shape
