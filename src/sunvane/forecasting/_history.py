"""What was known some steps before each row.

Every function takes one station's rows with a row for every step, so that a shift of one row is one step.
"""

import math

import numpy as np
import pandas as pd

from sunvane.timeseries import hours_of

# In steps: a short and a long memory, and the cycle that the target repeats.
_SPANS = {"day": (7, 30, None), "week": (4, 26, 52), "month": (3, 12, 12)}
_CYCLES_REMEMBERED = 14
_LONGEST_HOLD = 3  # steps for which another instrument's last reading stands in
_USUAL_CLEARNESS, _LOW_SUN = 0.5, 0.15  # the second is a share of the day's highest
_OTHERS = (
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


def own_history(name: str, target: pd.Series, scale: pd.Series | None, step: str, lead: int) -> dict[str, pd.Series]:
    """Earlier values of the target, or of its ratio to `scale`.

    NAME_last is missing if the target was. The others fall back on it, so that one gap costs one row.
    """
    short, long, cycle = _spans(step)
    if scale is None:
        weights, last = target.notna().astype(float), target
    else:
        weights = scale.where(target.notna(), 0.0)
        # A low sun says little about the sky, so the night keeps the afternoon's clearness.
        is_high = scale > (_LOW_SUN * scale.rolling(short, min_periods=1).max() if hours_of(step) < 24 else 0)
        last = (target / scale.where(is_high)).clip(0, 1).ffill(limit=short).fillna(_USUAL_CLEARNESS)
        last = last.where(target.notna() | (scale == 0))

    def mean(sums: pd.Series, total: pd.Series) -> pd.Series:
        ratio = sums / total.where(total > 1e-6)
        return ratio if scale is None else ratio.clip(0, 1)

    def trailing(steps: int) -> pd.Series:
        return mean(*(series.rolling(steps, min_periods=1).sum() for series in (target, weights))).fillna(last)

    known = {"last": last, "before": last.shift(1).fillna(last), "recent": trailing(short), "usual": trailing(long)}
    if hours_of(step) < 6:
        known["lately"] = trailing(round(6 / hours_of(step)))
    found = {key: series.shift(lead) for key, series in known.items()}
    if cycle:
        shifts = cycle * (math.ceil(lead / cycle) + np.arange(_CYCLES_REMEMBERED))
        values, shares = (
            [series.fillna(0).shift(shift, fill_value=0) for shift in shifts] for series in (target, weights)
        )
        found["cycle_last"] = mean(values[0], shares[0]).fillna(found["recent"])
        found["cycle_usual"] = mean(sum(values), sum(shares)).fillna(found["usual"])
    return {f"{name}_{key}": series for key, series in found.items()}


def other_history(rows: pd.DataFrame, target: str, step: str, lead: int) -> dict[str, pd.Series]:
    """The other instruments' last readings, and how they were changing."""
    short, long, _ = _spans(step)
    held = rows.select_dtypes("number").ffill(limit=_LONGEST_HOLD)
    known = {f"{name}_last": held[name] for name in _OTHERS if name in held and name != target}
    change_steps = round(3 / hours_of(step)) if hours_of(step) < 3 else 1
    for name in held.columns.intersection(["pressure", "temp_air"]):
        known[f"{name}_change"] = held[name].diff(change_steps).fillna(0).where(held[name].notna())
    if "pressure" in held:
        if hours_of(step) < 24:  # free of the daily tide
            known["pressure_day_change"] = held["pressure"].diff(short).fillna(0).where(held["pressure"].notna())
        # Against its own past, so that a model holds at another altitude.
        known["pressure_anomaly"] = held["pressure"] - held["pressure"].rolling(long, min_periods=1).mean()
    if {"wind_speed", "wind_direction"} <= set(held):
        angle = np.radians(held["wind_direction"])
        for name, part in (("east", np.sin), ("north", np.cos)):
            known[f"wind_from_{name}"] = (held["wind_speed"] * part(angle)).mask(held["wind_speed"] == 0, 0.0)
    return {name: series.shift(lead) for name, series in known.items()}


def _spans(step: str) -> tuple[int, int, int | None]:
    day = max(round(24 / hours_of(step)), 1)
    return _SPANS.get(step, (day, 7 * day, day))
