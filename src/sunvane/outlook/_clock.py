"""When a forecast was issued, and whether it is still fresh."""

from datetime import datetime
from typing import TypeAlias

import pandas as pd

from sunvane._errors import warn
from sunvane.timeseries import Site, fixed_zone, hours_of, site_offset

MAX_PAST_SHARE = 0.25  # of a forecast's steps; if more have already ended, it is stale
MAX_PAST_HOURS = 24  # the same, for a long forecast
_MAX_HOURS_AHEAD_OF_NOW = 24  # a wrong time zone explains less than this
_MAX_AGE_SAID_IN_HOURS = 72

TimeLike: TypeAlias = str | datetime


def on_clock_of(times: pd.DatetimeIndex, model_time: pd.Timestamp, site: Site) -> pd.DatetimeIndex:
    """The same moments, written like `model_time`. Times without an offset are on the site's clock."""
    if times.tz is None and model_time.tz is None:
        return times
    is_clock_known = site.utc_offset is not None or site.longitude is not None
    site_zone = (
        fixed_zone(site_offset(site)) if is_clock_known else (model_time.tz or datetime.now().astimezone().tzinfo)
    )
    if times.tz is None:
        times = times.tz_localize(site_zone)
    if model_time.tz is None:
        return times.tz_convert(site_zone).tz_localize(None)
    return times.tz_convert(model_time.tz)


def age_in_hours(issued: pd.Timestamp, now: pd.Timestamp, site: Site) -> float:
    [local_now] = on_clock_of(pd.DatetimeIndex([now]), issued, site)
    return float((local_now - issued) / pd.Timedelta(hours=1))


def is_stale(times: pd.DatetimeIndex, step: str, issued: pd.Timestamp, age_h: float) -> bool:
    past_steps = _count_past_steps(times, step, issued, age_h)
    return past_steps > MAX_PAST_SHARE * len(times) or past_steps * hours_of(step) > MAX_PAST_HOURS


def warn_of_age(times: pd.DatetimeIndex, step: str, issued: pd.Timestamp, age_h: float, station: str) -> None:
    subject = f"The forecast for {station}" if station else "The forecast"
    if age_h < -_MAX_HOURS_AHEAD_OF_NOW:
        warn(
            f"{subject} is issued at {format_time(issued, step)}, which is {format_age(-age_h)} from now. "
            "Check the dates of the data, and this computer's clock."
        )
    elif is_stale(times, step, issued, age_h):
        past_steps = _count_past_steps(times, step, issued, age_h)
        warn(
            f"{subject} is stale: it dates from {format_time(issued, step)}, {format_age(age_h)} ago, so "
            f"{past_steps} of its {len(times)} steps are already past. Give newer measurements, or a newer run of the "
            "weather model."
        )


def format_time(time: pd.Timestamp, step: str) -> str:
    is_date = hours_of(step) >= 24 and time == time.normalize()
    return f"{time:%Y-%m-%d}" if is_date else f"{time:%Y-%m-%d %H:%M}"


def format_age(age_h: float) -> str:
    if age_h <= _MAX_AGE_SAID_IN_HOURS:
        return f"{age_h:.0f} hour(s)"
    return f"{age_h / 24:,.0f} days"


def _count_past_steps(times: pd.DatetimeIndex, step: str, issued: pd.Timestamp, age_h: float) -> int:
    end_after_issue_h = (times - issued) / pd.Timedelta(hours=1) + hours_of(step)
    return int((end_after_issue_h <= age_h).sum())
