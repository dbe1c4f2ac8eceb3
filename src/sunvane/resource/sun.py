"""Sunlight at the top of the atmosphere, on a horizontal plane.

The geometry is that of Duffie and Beckman, Solar Engineering of Thermal Processes, chapter 1, with Spencer's
(1971) series for the declination, the Sun's distance and the equation of time.
"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

__all__ = ["day_length", "extraterrestrial_irradiance", "extraterrestrial_irradiation", "monthly_mean"]

_SOLAR_CONSTANT = 1366.1  # W/m²
_RADIANS_PER_HOUR = np.pi / 12
_Array = NDArray[np.float64]


def day_length(day_of_year: ArrayLike, latitude: float) -> _Array:
    """Time from sunrise to sunset, in h: 0 in polar night, 24 under the midnight sun.

    Parameters
    ----------
    day_of_year : 1 on 1 January.
    latitude : in degrees, north positive.
    """
    return 2 * _geometry(day_of_year, latitude)[2] / _RADIANS_PER_HOUR


def extraterrestrial_irradiation(day_of_year: ArrayLike, latitude: float) -> _Array:
    """A day's total, in kWh/m²/day.

    Parameters
    ----------
    day_of_year : 1 on 1 January.
    latitude : in degrees, north positive.
    """
    steady, swing, sunset = _geometry(day_of_year, latitude)
    return 2 * _normal_irradiance(day_of_year) * (steady * sunset + swing * np.sin(sunset)) / _RADIANS_PER_HOUR / 1000


def extraterrestrial_irradiance(start: pd.DatetimeIndex, latitude: float, longitude: float, hours: float = 1) -> _Array:
    """The exact mean over each step, in W/m². A step that holds sunrise or sunset counts only its sunlit part.

    Parameters
    ----------
    start : of each step, with a time zone.
    latitude, longitude : in degrees, north and east positive.
    hours : the length of a step, at most 24.
    """
    middle = start.tz_convert("UTC") + pd.Timedelta(hours=longitude / 15 + hours / 2)  # in mean solar time
    day = middle.day_of_year.to_numpy()
    solar_hour = ((middle - middle.normalize()) / pd.Timedelta(hours=1)).to_numpy() + equation_of_time(day)
    steady, swing, sunset = _geometry(day, latitude)
    integral = np.zeros(len(start))
    for noon in (-12, 12, 36):  # a step across midnight reaches into the day before or after
        first, last = (
            np.clip((solar_hour + edge - noon) * _RADIANS_PER_HOUR, -sunset, sunset) for edge in (-hours / 2, hours / 2)
        )
        integral += steady * (last - first) + swing * (np.sin(last) - np.sin(first))
    return np.maximum(_normal_irradiance(day) * integral / (hours * _RADIANS_PER_HOUR), 0)


def monthly_mean(daily: Callable[[ArrayLike, float], _Array], month: ArrayLike, latitude: float) -> _Array:
    """The mean of `day_length` or `extraterrestrial_irradiation` over the days of a month, in the same unit.

    Parameters
    ----------
    daily : either function.
    month : 1 to 12, of a year of 365 days.
    latitude : in degrees, north positive.
    """
    days = pd.date_range("2001-01-01", "2001-12-31")
    means = pd.Series(daily(days.day_of_year, latitude)).groupby(days.month).mean()
    return means.to_numpy()[np.asarray(month) - 1]


def by_step(daily: Callable[[ArrayLike, float], _Array], dates: ArrayLike, step: str, latitude: float) -> _Array:
    """For rows that are each a day or, if `step` says so, a month."""
    days = pd.DatetimeIndex(dates)
    return monthly_mean(daily, days.month, latitude) if step == "month" else daily(days.day_of_year, latitude)


def _geometry(day_of_year: ArrayLike, latitude: float) -> tuple[_Array, _Array, _Array]:
    """The terms of cos(zenith) = steady + swing × cos(hour angle), and the hour angle of sunset in radians."""
    declination = _series(day_of_year, 0.006918, (-0.399912, 0.070257), (-0.006758, 0.000907), (-0.002697, 0.00148))
    steady = np.sin(np.radians(latitude)) * np.sin(declination)
    swing = np.cos(np.radians(latitude)) * np.cos(declination)
    return steady, swing, np.arccos(np.clip(-steady / swing, -1, 1))


def _normal_irradiance(day_of_year: ArrayLike) -> _Array:
    return _SOLAR_CONSTANT * _series(day_of_year, 1.00011, (0.034221, 0.00128), (0.000719, 0.000077))


def equation_of_time(day_of_year: ArrayLike) -> _Array:
    """True less mean solar time, in h."""
    return _series(day_of_year, 0.0000075, (0.001868, -0.032077), (-0.014615, -0.040849)) / _RADIANS_PER_HOUR


def _series(day_of_year: ArrayLike, constant: float, *harmonics: tuple[float, float]) -> _Array:
    angle = 2 * np.pi * (np.asarray(day_of_year, dtype=float) - 1) / 365
    terms = [a * np.cos(n * angle) + b * np.sin(n * angle) for n, (a, b) in enumerate(harmonics, start=1)]
    return constant + np.sum(terms, axis=0)
