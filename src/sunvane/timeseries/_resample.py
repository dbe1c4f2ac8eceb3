"""Means over longer steps."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy

from sunvane._errors import SunvaneError, warn
from sunvane.resource import sun
from sunvane.timeseries._quantities import QUANTITIES
from sunvane.timeseries._steps import hours_of
from sunvane.timeseries._table import Table


def resample(table: Table, step: str, coverage: float) -> Table:
    """The table at a longer `step`. A value needs measurements for the share `coverage` of its step."""
    step = "hour" if step == "60min" else step
    if step == table.step:
        return table
    if not re.fullmatch(r"hour|day|month|[1-9]\d{0,2}min", step):
        raise SunvaneError(f"Unknown data.step {step!r}. Choose from month, day, hour, or minutes such as 30min.")
    ratio = hours_of(step) / table.step_hours
    if ratio < 1 or (step != "month" and (abs(ratio - round(ratio)) > 1e-9 or round(hours_of(step) * 60) > 1440)):
        raise SunvaneError(f"Rows by {table.step} cannot be averaged to data.step={step}. Choose a multiple of theirs.")
    if step == "month" and table.step != "day":
        table = resample(table, "day", coverage)
    table = table.measured().on_site_clock()
    frame, is_daily = table.frame, step == "day"
    keys = [frame["station"], _starts(table, step)] if table.stations else [_starts(table, step)]
    groups = frame.drop(columns=["time", "station"], errors="ignore").groupby(keys)
    means = groups.mean()
    starts = means.index.get_level_values("time")
    steps = starts.days_in_month.to_numpy() if step == "month" else np.full(len(means), round(ratio))
    covered = groups.count().div(steps, axis=0)
    if step != "month":
        _add_extremes(means, covered, groups, is_daily)
        for name in means.columns.intersection(["ghi", "sunshine"]) if is_daily else ():
            means[name], covered[name] = _over_daylight(table, name, keys, means[name], covered[name])
        if "sunshine" in means:
            means["sunshine"] *= steps
    if "wind_direction" in means:
        means["wind_direction"] = direction_of(frame, keys)
    enough = covered >= coverage - 1e-9
    if lost := {name: count for name, count in (means.notna() & ~enough).sum().items() if count}:
        listed = ", ".join(f"{count} of {name}" for name, count in lost.items())
        warn(f"Means by {step} with under {coverage:.0%} of their measurements were dropped: {listed}.")
    means = means.where(enough).dropna(how="all").round(6)
    if means.empty:
        raise SunvaneError(f"No {step} has {coverage:.0%} of its measurements. Lower data.coverage, or give more rows.")
    origins = dict(table._provenance.origins)
    if is_daily and "ghi" in means:
        means = means.assign(ghi=(means["ghi"] * 24 / 1000).clip(lower=0).round(6)).rename(
            columns={"ghi": "irradiation"}
        )
        origins = {"irradiation" if name == "ghi" else name: origin for name, origin in origins.items()}
    flat = means.reset_index()
    flat.insert(0, "time", flat.pop("time"))
    return Table(flat, step, table.site, replace(table._provenance, origins=origins, filled=None))


def direction_of(frame: pd.DataFrame, keys: list[pd.Series]) -> pd.Series:
    """The direction of each group's mean wind vector, in degrees. Without speeds, every row counts the same."""
    angle = np.radians(frame["wind_direction"])
    speed = (
        frame["wind_speed"].fillna(frame["wind_speed"].groupby(keys).transform("mean")) if "wind_speed" in frame else 1
    )
    weight = pd.Series(speed, frame.index, dtype=float).fillna(1) + 1e-6  # a calm still has its vane
    east, north = ((weight * part).groupby(keys).mean() for part in (np.sin(angle), np.cos(angle)))
    return (np.degrees(np.arctan2(east, north)).round(6) % 360).where(np.hypot(east, north) > 1e-12)


def _starts(table: Table, step: str) -> pd.Series:
    times = table.frame["time"]
    if hours_of(step) < 24:
        return times.dt.floor(f"{round(hours_of(step) * 60)}min")
    times = times.dt.tz_localize(None)
    return times.dt.normalize() if step == "day" else times.dt.to_period("M").dt.to_timestamp().dt.as_unit("us")


def _add_extremes(means: pd.DataFrame, covered: pd.DataFrame, groups: DataFrameGroupBy, is_daily: bool) -> None:
    for name, extreme in (("temp_min", "min"), ("temp_max", "max")):
        source = name if name in means else "temp_air" if is_daily and "temp_air" in means else None
        if source:
            means[name], covered[name] = groups[source].agg(extreme), covered[source]


def _over_daylight(
    table: Table, name: str, keys: list[pd.Series], mean: pd.Series, covered: pd.Series
) -> tuple[pd.Series, pd.Series]:
    """A day's mean and coverage, where a missing noon counts for much and a missing night for nothing."""
    site, frame = table.site, table.frame
    if site.latitude is None or site.longitude is None:
        if ((covered > 0) & (covered < 1)).any():
            warn(f"Without site.latitude and site.longitude, only days with every {name} value have a mean.")
        return mean, covered.where(covered >= 1, 0.0)
    top = pd.Series(
        sun.extraterrestrial_irradiance(table.zoned_times(), site.latitude, site.longitude, table.step_hours)
    )
    days = mean.index.get_level_values("time").day_of_year
    whole_day = sun.extraterrestrial_irradiation(days, site.latitude) * 1000 / table.step_hours
    share = (top.where(frame[name].notna(), 0).groupby(keys).sum() / np.maximum(whole_day, 1e-9)).clip(upper=1)
    share = share.where(whole_day > 0, covered).where(covered < 1, 1.0)
    return (mean * covered / share.where(share > 0)).clip(upper=QUANTITIES[name].highest), share
