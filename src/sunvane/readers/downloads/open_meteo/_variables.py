"""What is asked of Open-Meteo, and how its values become those of an hour that is labelled by its start."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np
import pandas as pd

HOUR = pd.Timedelta(hours=1)
_FULL_CIRCLE_DEG = 360
_DECIMALS = 3


class Timing(Enum):
    """What a value at a time stamp stands for."""

    HOUR_BEFORE = auto()  # the mean or the sum of the hour that ends there
    INSTANT = auto()
    INSTANT_DIRECTION = auto()


class Variable(NamedTuple):
    """Our column, and Open-Meteo's name for it. Both have the same unit."""

    column: str
    name: str
    unit: str
    timing: Timing


# Open-Meteo counts a request for more than ten variables as more than one call.
VARIABLES = (
    Variable("ghi", "shortwave_radiation", "W/m²", Timing.HOUR_BEFORE),
    Variable("dhi", "diffuse_radiation", "W/m²", Timing.HOUR_BEFORE),
    Variable("wind_speed", "wind_speed_10m", "m/s", Timing.INSTANT),
    Variable("wind_direction", "wind_direction_10m", "°", Timing.INSTANT_DIRECTION),
    Variable("wind_speed_100m", "wind_speed_100m", "m/s", Timing.INSTANT),
    Variable("temp_air", "temperature_2m", "°C", Timing.INSTANT),
    Variable("relative_humidity", "relative_humidity_2m", "%", Timing.INSTANT),
    Variable("cloud_cover", "cloud_cover", "%", Timing.INSTANT),
    Variable("pressure", "surface_pressure", "hPa", Timing.INSTANT),
    Variable("precipitation", "precipitation", "mm", Timing.HOUR_BEFORE),
)
COLUMNS = [variable.column for variable in VARIABLES]


def hours_from_stamps(stamps: pd.DataFrame, suffix: str = "") -> pd.DataFrame:
    """Our columns, for each hour between two stamps. `suffix` ends Open-Meteo's names, as "_previous_day1" does."""
    stamps = stamps.reindex(columns=[variable.name + suffix for variable in VARIABLES])
    stamps.columns = pd.Index(COLUMNS)
    starts = stamps.index.intersection(stamps.index - HOUR)
    at_start = stamps.loc[starts]
    at_end = stamps.loc[starts + HOUR].set_axis(starts)

    hours = (at_start + at_end) / 2
    for column, _, _, timing in VARIABLES:
        if timing is Timing.HOUR_BEFORE:
            hours[column] = at_end[column]
        elif timing is Timing.INSTANT_DIRECTION:
            hours[column] = _direction_between(at_start[column], at_end[column])
    return hours.round(_DECIMALS).rename_axis("time").reset_index()


def _direction_between(first_deg: pd.Series, second_deg: pd.Series) -> np.ndarray:
    """Halfway along the shorter turn, so that 350° and 10° give 0°."""
    half_circle_deg = _FULL_CIRCLE_DEG / 2
    turn_deg = (second_deg - first_deg + half_circle_deg) % _FULL_CIRCLE_DEG - half_circle_deg
    return ((first_deg + turn_deg / 2) % _FULL_CIRCLE_DEG).to_numpy()
