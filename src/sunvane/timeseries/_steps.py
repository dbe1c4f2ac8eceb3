"""The step of a table: "month", "week", "day", "hour", or minutes such as "10min"."""

import numpy as np
import pandas as pd

_NAMED_STEP_HOURS = {"month": 730.5, "week": 168.0, "day": 24.0, "hour": 1.0}


def hours_of(step: str) -> float:
    """The length of a step in hours; for months, the mean length."""
    if step in _NAMED_STEP_HOURS:
        return _NAMED_STEP_HOURS[step]
    return float(step.removesuffix("min")) / 60


def step_numbers(times: pd.Series, step: str) -> np.ndarray:
    """A whole number for each time, which grows by one a step."""
    if step == "month":
        return np.asarray(times.dt.year * 12 + times.dt.month, dtype="int64")
    seconds = times.dt.as_unit("s").array.asi8
    return np.asarray(seconds // seconds_of(step))


def step_times(first: pd.Timestamp, steps: np.ndarray, step: str) -> pd.DatetimeIndex:
    """The times that lie so many `steps` after `first`."""
    if step == "month":
        months = np.datetime64(first, "M") + steps.astype("m8[M]")
        return pd.DatetimeIndex(months.astype("M8[us]"))
    elapsed = pd.to_timedelta(steps * seconds_of(step), unit="s")
    return (first + elapsed).as_unit("us")


def seconds_of(step: str) -> int:
    return round(hours_of(step) * 3600)


def step_name(step_s: int) -> str:
    """Of a step of so many seconds, which is a day at most."""
    for name in ("day", "hour"):
        if step_s == seconds_of(name):
            return name
    return f"{step_s / 60:g}min"
