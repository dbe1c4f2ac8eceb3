"""Pressure from another altitude, moved to the level that a model learned from."""

from typing import NamedTuple, Self

import pandas as pd

from sunvane._errors import warn
from sunvane.timeseries import hours_of

_MIN_READINGS = 30
_PRESSURE_LEVELS = ("pressure", "pressure_smooth")  # the features that altitude moves


class PressureRange(NamedTuple):
    """The 1st, 50th and 99th percentile of the pressure that a model learned from."""

    low_hpa: float
    median_hpa: float
    high_hpa: float

    @classmethod
    def of(cls, pressure_hpa: pd.Series) -> Self:
        return cls(*pressure_hpa.quantile([0.01, 0.5, 0.99]).tolist())


class _Departure(NamedTuple):
    """How far a record's median may lie from the learned one: a share of the learned range, or a least amount."""

    share_of_range: float
    least_hpa: float = 0.0


# What weather alone can do. A deep low holds the pressure down for days, but not for months.
_BY_WEATHER_IN_DAYS = _Departure(share_of_range=1.25, least_hpa=20)
_BY_WEATHER_IN_MONTHS = _Departure(share_of_range=0.5, least_hpa=10)
_BY_WEATHER_IN_YEARS = _Departure(share_of_range=0.12, least_hpa=2)
# At a site that is known to be another, a smaller departure is enough to point to altitude.
_ELSEWHERE_IN_MONTHS = _Departure(share_of_range=0.5)
_ELSEWHERE_IN_YEARS = _Departure(share_of_range=0.12)
_MONTH_DAYS = 28
_YEAR_DAYS = 300  # of readings, so that a year may have gaps


def at_learned_altitude(rows: pd.DataFrame, learned: PressureRange, step: str, is_elsewhere: bool) -> pd.DataFrame:
    """The rows, with their pressure shifted if it lies too far from the learned one.

    `is_elsewhere` says that they are known to be from another site. Otherwise their site is unknown.
    """
    reading_count = rows["pressure"].count()
    if reading_count < _MIN_READINGS:
        return rows
    departure = _allowed_departure(reading_count * hours_of(step) / 24, is_elsewhere)
    allowed_hpa = max(departure.share_of_range * (learned.high_hpa - learned.low_hpa), departure.least_hpa)
    median_hpa = rows["pressure"].median()
    if abs(median_hpa - learned.median_hpa) < allowed_hpa:
        return rows
    warn(
        f"The pressure is about {median_hpa:.0f} hPa, but the model learned from {learned.median_hpa:.0f}. It is "
        "taken to be from another altitude, and was shifted by the difference."
    )
    shifted = {name: rows[name] + learned.median_hpa - median_hpa for name in _PRESSURE_LEVELS if name in rows}
    return rows.assign(**shifted)


def _allowed_departure(days_of_readings: float, is_elsewhere: bool) -> _Departure:
    if days_of_readings >= _YEAR_DAYS:
        return _ELSEWHERE_IN_YEARS if is_elsewhere else _BY_WEATHER_IN_YEARS
    if is_elsewhere:
        return _ELSEWHERE_IN_MONTHS
    if days_of_readings >= _MONTH_DAYS:
        return _BY_WEATHER_IN_MONTHS
    return _BY_WEATHER_IN_DAYS
