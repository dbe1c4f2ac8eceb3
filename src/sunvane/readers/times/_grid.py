"""The even grid of times that most rows keep, and the rows that are off it."""

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Sheet
from sunvane.readers.times._calendar import SECONDS_PER_MINUTE
from sunvane.timeseries import LABEL_SHARES

_MAX_JITTER_SHARE = 0.05  # of a step
_MIN_ROUNDED_INTERVAL_S = 55
_SAMPLED_INTERVALS = 1000
_HALF_MINUTE_S = 30
_REPORTING_STEPS_MIN = (1, 5, 10, 15, 20, 30, 60, 180, 360)
_MIN_SHARE_OF_BEST_STEP = 0.5


def intervals(times: np.ndarray, station_numbers: np.ndarray | None) -> np.ndarray:
    """The differences between each station's successive times, without the zeros of repeated ones."""
    if station_numbers is None:
        differences = np.diff(times)
        if (differences < 0).any():
            differences = np.diff(np.sort(times))
    else:
        order = np.lexsort((times, station_numbers))
        is_same_station = np.diff(station_numbers[order]) == 0
        differences = np.diff(times[order])[is_same_station]
    return differences[differences > 0]


def commonest_interval(intervals_s: np.ndarray) -> int:
    """In seconds. From a minute up it is in whole minutes, since the clocks of loggers wander by seconds."""
    clock_wanders = np.median(intervals_s[:_SAMPLED_INTERVALS]) % _HALF_MINUTE_S != 0
    if clock_wanders:
        intervals_s = np.where(intervals_s >= _MIN_ROUNDED_INTERVAL_S, _round_to_minutes(intervals_s), intervals_s)
    return _commonest(intervals_s)


def step_of_regular_reports(intervals_s: np.ndarray) -> int:
    """The shortest usual step after which a report is often followed by another, whatever comes between them."""
    times_s = np.concatenate([[0], np.cumsum(intervals_s)])
    steps_s = [minutes * SECONDS_PER_MINUTE for minutes in _REPORTING_STEPS_MIN]
    pair_counts = np.array([np.isin(times_s + step_s, times_s).sum() for step_s in steps_s])
    if not pair_counts.any():
        return commonest_interval(intervals_s)
    is_kept_often = pair_counts > _MIN_SHARE_OF_BEST_STEP * pair_counts.max()
    return steps_s[int(is_kept_often.argmax())]


def jitter_of(seconds: np.ndarray, step_s: int) -> np.ndarray:
    """How many seconds each time is after the nearest one of the grid that most rows keep."""
    rounded_s = _round_to_minutes(seconds) if step_s % SECONDS_PER_MINUTE == 0 else seconds
    grid_phase_s = _commonest(rounded_s % step_s)
    return (seconds - grid_phase_s + step_s // 2) % step_s - step_s // 2


def are_far_off(jitter_s: np.ndarray, step_s: int) -> np.ndarray:
    """Whether a time is further from the grid than a logger's clock wanders."""
    return np.abs(jitter_s) > _MAX_JITTER_SHARE * step_s


def snap_to_step(sheet: Sheet, seconds: np.ndarray, step_s: int, label: str = "start") -> np.ndarray:
    """Move each time to the nearest one of the grid. One that is far off gets the `label` of the step that it is in."""
    jitter_s = jitter_of(seconds, step_s)
    label_s = round(step_s * LABEL_SHARES[label])
    past_label_s = (jitter_s + label_s) % step_s - label_s
    moved_count = np.count_nonzero(jitter_s)
    if sheet.is_irregular:
        warn(
            f"{sheet.source}: {moved_count} report(s) come between the regular ones, and were averaged into "
            f"{step_in_words(step_s)}."
        )
    else:
        warn(f"{sheet.source}: {moved_count} time(s) were moved onto {step_in_words(step_s)}.")
    return seconds - np.where(are_far_off(jitter_s, step_s), past_label_s, jitter_s)


def step_in_words(step_s: int) -> str:
    return f"the step of {step_s / SECONDS_PER_MINUTE:g} minutes"


def _commonest(numbers: np.ndarray) -> int:
    """Of several that are equally common, the smallest."""
    counts = pd.Series(numbers).value_counts()
    return int(counts.index[counts == counts.max()].min())


def _round_to_minutes(seconds: np.ndarray) -> np.ndarray:
    return (seconds + _HALF_MINUTE_S) // SECONDS_PER_MINUTE * SECONDS_PER_MINUTE
