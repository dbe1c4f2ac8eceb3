"""Two habits of providers that would bias radiation: blanks at night, and moments in place of means."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from sunvane.readers.times import SECONDS_PER_HOUR, StepStarts
from sunvane.resource import sun
from sunvane.timeseries import Site, hours_of

_TWILIGHT_W_M2 = 100  # above the atmosphere
_MAX_HOURS_FROM_READING = 12  # from any hour of a night to the dusk before it or the dawn after it
_DECIMALS = 3


def with_zeros_at_night(
    irradiance: np.ndarray, other_columns: Collection[np.ndarray], starts: StepStarts, site: Site
) -> np.ndarray:
    """A blank becomes 0 while the sun is down, but not while the station or its pyranometer is out of order."""
    has_reading = ~np.isnan(irradiance)
    if site.latitude is None or site.longitude is None or starts.times.tz is None or not has_reading.any():
        return irradiance
    above_atmosphere = sun.extraterrestrial_irradiance(
        starts.times, site.latitude, site.longitude, hours_of(starts.step)
    )
    is_dark = above_atmosphere < _TWILIGHT_W_M2
    times_s = starts.times.as_unit("s").asi8
    reach_s = _MAX_HOURS_FROM_READING * SECONDS_PER_HOUR
    reading_times_s = np.sort(times_s[has_reading])
    readings_before = np.searchsorted(reading_times_s, times_s - reach_s)
    is_working = np.searchsorted(reading_times_s, times_s + reach_s, side="right") > readings_before
    if other_columns:
        is_working &= ~np.isnan(list(other_columns)).all(axis=0)
    return np.where(is_dark & is_working & ~has_reading, 0.0, irradiance)


def at_middle_of_steps(frame: pd.DataFrame, name: str, moment: float, step_hours: float) -> np.ndarray:
    """A column of moments as the means of their steps, for which the value at the middle stands.

    `moment` is the share of the step that has passed at each value. The line to the next or the last value gives that
    at the middle. So the day keeps its sum, and the sun is no longer early or late. `frame` is sorted.
    """
    rows_ahead = 1 if moment < 0.5 else -1
    neighbours = frame.shift(-rows_ahead)
    is_adjacent = neighbours["time"] - frame["time"] == pd.Timedelta(hours=rows_ahead * step_hours)
    if "station" in frame:
        is_adjacent &= neighbours["station"] == frame["station"]
    change = (neighbours[name] - frame[name]).where(is_adjacent).fillna(0)
    return np.asarray((frame[name] + abs(0.5 - moment) * change).round(_DECIMALS))
