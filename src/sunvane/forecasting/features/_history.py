"""What was known some steps before each row.

Every function takes one station's rows with a row for every step, so that a shift of one row is one step.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from sunvane.timeseries import hours_of


class _Spans(NamedTuple):
    """In steps: a short and a long memory, and the cycle that the target repeats."""

    short: int
    long: int
    cycle: int | None


_SPANS_BY_STEP = {
    "day": _Spans(short=7, long=30, cycle=None),
    "week": _Spans(short=4, long=26, cycle=52),
    "month": _Spans(short=3, long=12, cycle=12),
}
_CYCLES_REMEMBERED = 14
_LATELY_H = 6
_TENDENCY_H = 3  # as in a weather report's pressure tendency
_MAX_HOLD_STEPS = 3  # for so long, another instrument's last reading stands in for a missing one
_USUAL_CLEARNESS = 0.5
_LOW_SUN_SHARE = 0.15  # of the day's highest radiation above the atmosphere
_MIN_WEIGHT = 1e-6
_INSTRUMENT_COLUMNS = (
    "sunshine_fraction",
    "sunshine",
    "cloud_cover",
    "temp_air",
    "temp_min",
    "temp_max",
    "temp_range",
    "pressure",
    "relative_humidity",
    "wind_speed",
    "irradiation",
    "ghi",
)


@dataclass
class _Averager:
    """Means of a target as its sum over the sum of its weights: a count of rows, or the radiation it is a share of."""

    target: pd.Series
    weights: pd.Series
    is_share: bool

    def trailing(self, steps: int) -> pd.Series:
        """The mean over each row and those just before it."""
        target_sums = self.target.rolling(steps, min_periods=1).sum()
        weight_sums = self.weights.rolling(steps, min_periods=1).sum()
        return self._mean(target_sums, weight_sums)

    def at_lags(self, lags: list[int]) -> pd.Series:
        """The mean over the rows that lie so many steps earlier."""
        target_sums = sum(self.target.fillna(0).shift(lag, fill_value=0) for lag in lags)
        weight_sums = sum(self.weights.fillna(0).shift(lag, fill_value=0) for lag in lags)
        return self._mean(target_sums, weight_sums)

    def _mean(self, target_sums: pd.Series, weight_sums: pd.Series) -> pd.Series:
        means = target_sums / weight_sums.where(weight_sums > _MIN_WEIGHT)
        return means.clip(0, 1) if self.is_share else means


def target_history(name: str, target: pd.Series, scale: pd.Series | None, step: str, lead: int) -> dict[str, pd.Series]:
    """Earlier values of the target, or of its share of `scale`, as the columns NAME_last, NAME_recent and so on.

    NAME_last is missing if the target was. The others fall back on it, so that one gap costs one row.
    """
    spans = _spans_of(step)
    if scale is None:
        averager = _Averager(target, target.notna().astype(float), is_share=False)
        last = target
    else:
        averager = _Averager(target, scale.where(target.notna(), 0.0), is_share=True)
        last = _latest_clearness(target, scale, step)

    when_issued = {
        "last": last,
        "before": last.shift(1).fillna(last),
        "recent": averager.trailing(spans.short).fillna(last),
        "usual": averager.trailing(spans.long).fillna(last),
    }
    if hours_of(step) < _LATELY_H:
        when_issued["lately"] = averager.trailing(round(_LATELY_H / hours_of(step))).fillna(last)
    history = {ending: values.shift(lead) for ending, values in when_issued.items()}

    if spans.cycle:
        first_known_cycle = math.ceil(lead / spans.cycle)
        lags = [spans.cycle * (first_known_cycle + earlier) for earlier in range(_CYCLES_REMEMBERED)]
        history["cycle_last"] = averager.at_lags(lags[:1]).fillna(history["recent"])
        history["cycle_usual"] = averager.at_lags(lags).fillna(history["usual"])
    return {f"{name}_{ending}": values for ending, values in history.items()}


def instrument_history(rows: pd.DataFrame, target: str, step: str, lead: int) -> dict[str, pd.Series]:
    """The other instruments' last readings, and how they were changing."""
    spans = _spans_of(step)
    readings = rows.select_dtypes("number").ffill(limit=_MAX_HOLD_STEPS)
    when_issued = {}
    for name in _INSTRUMENT_COLUMNS:
        if name in readings and name != target:
            when_issued[f"{name}_last"] = readings[name]

    tendency_steps = max(round(_TENDENCY_H / hours_of(step)), 1)
    for name in readings.columns.intersection(["pressure", "temp_air"]):
        when_issued[f"{name}_change"] = _change(readings[name], tendency_steps)
    if "pressure" in readings:
        pressure = readings["pressure"]
        if hours_of(step) < 24:  # a whole day's change is free of the daily tide
            when_issued["pressure_day_change"] = _change(pressure, spans.short)
        # Against its own past, so that a model holds at another altitude.
        when_issued["pressure_anomaly"] = pressure - pressure.rolling(spans.long, min_periods=1).mean()
    if "wind_speed" in readings and "wind_direction" in readings:
        speed = readings["wind_speed"]
        angle = np.radians(readings["wind_direction"])
        is_calm = speed == 0  # a calm may have no direction
        when_issued["wind_from_east"] = (speed * np.sin(angle)).mask(is_calm, 0.0)
        when_issued["wind_from_north"] = (speed * np.cos(angle)).mask(is_calm, 0.0)
    return {name: values.shift(lead) for name, values in when_issued.items()}


def _latest_clearness(radiation: pd.Series, extraterrestrial: pd.Series, step: str) -> pd.Series:
    """A low sun says little about the sky, so the night keeps the afternoon's clearness."""
    memory_steps = _spans_of(step).short
    low_sun: pd.Series | float = 0.0
    if hours_of(step) < 24:
        low_sun = _LOW_SUN_SHARE * extraterrestrial.rolling(memory_steps, min_periods=1).max()
    clearness = (radiation / extraterrestrial.where(extraterrestrial > low_sun)).clip(0, 1)
    clearness = clearness.ffill(limit=memory_steps).fillna(_USUAL_CLEARNESS)
    return clearness.where(radiation.notna() | (extraterrestrial == 0))


def _change(readings: pd.Series, steps: int) -> pd.Series:
    """Without an earlier reading, the change is taken as none."""
    return readings.diff(steps).fillna(0).where(readings.notna())


def _spans_of(step: str) -> _Spans:
    if step in _SPANS_BY_STEP:
        return _SPANS_BY_STEP[step]
    steps_per_day = max(round(24 / hours_of(step)), 1)
    return _Spans(short=steps_per_day, long=7 * steps_per_day, cycle=steps_per_day)
