"""The fills that need no model: a line across a short gap, the night, and the same dates of another year."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from sunvane.timeseries import MAX_BRIDGED_HOURS, value_sources
from sunvane.weather.completion._column import Column, Estimate
from sunvane.weather.completion._timeline import Timeline

MAX_BRIDGED_DAYS = 3
RESOURCE_REACH_WEEKS = 6  # the sun or the wind of a date further off would be another season's
CONDITION_REACH_WEEKS = 26

_MEAN_DAYS_PER_YEAR = 365.25


def line_across_gaps(values: pd.Series, timeline: Timeline) -> Estimate:
    """In gaps of up to three hours or, for days, three days."""
    if timeline.step_hours < 24:
        longest_h = MAX_BRIDGED_HOURS
        method = f"a line across gaps of up to {MAX_BRIDGED_HOURS} hours"
    else:
        longest_h = 24 * MAX_BRIDGED_DAYS
        method = f"a line across gaps of up to {MAX_BRIDGED_DAYS} days"
    is_missing = values.isna()
    gap_steps = is_missing.groupby((~is_missing).cumsum()).transform("sum")
    is_short = is_missing & (gap_steps * timeline.step_hours <= longest_h + 1e-9)
    line = values.interpolate(limit_direction="both")
    return Estimate(line.where(is_short), value_sources.INTERPOLATED, method, likely_bias=0.0)


def zero_at_night(timeline: Timeline) -> Estimate:
    top = timeline.extraterrestrial
    return Estimate(top.where(top == 0), value_sources.NIGHT, "no radiation while the sun is down", likely_bias=0.0)


def from_other_years(column: Column, scale: pd.Series, reach_weeks: int) -> Estimate:
    """Copies of the same dates in another year, or else of dates near them. Unlike a mean, a copy has real spells.

    What is copied is the value over its `scale`.
    """
    ratios = (column.values / scale.where(scale > 0)).to_numpy()
    copies = np.full(len(ratios), np.nan)
    wanted = np.flatnonzero(column.is_missing & (scale > 0))
    known_years = int(column.values.count() * column.timeline.step_hours // (24 * 365))
    for shift in _shifts(column.timeline, known_years, reach_weeks):
        if len(wanted) == 0:
            break
        donors = wanted + shift
        is_inside = (donors >= 0) & (donors < len(ratios))
        copies[wanted[is_inside]] = ratios[donors[is_inside]]
        wanted = wanted[np.isnan(copies[wanted])]
    return Estimate(scale * copies, value_sources.OTHER_YEAR, "a copy of the same season at another time")


def _shifts(timeline: Timeline, known_years: int, reach_weeks: int) -> Iterator[int]:
    """In steps, the best first. Multiples of the known years come first, so that a long hole copies each in turn."""
    span_years = int(len(timeline.times) * timeline.step_hours / 24 / _MEAN_DAYS_PER_YEAR) + 1
    years = sorted(range(-span_years, span_years + 1), key=lambda year: (year % max(known_years, 1) != 0, abs(year)))
    for weeks in sorted(range(-reach_weeks, reach_weeks + 1), key=abs):
        for year in years:
            days = round(year * _MEAN_DAYS_PER_YEAR) + 7 * weeks
            yield round(24 * days / timeline.step_hours)
