"""Everything that a model could read: the measurements, the calendar and the sun."""

import warnings

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.readers import Table
from sunvane.resource import air, sun

CALENDAR = ("month", "hour", "season_sin", "season_cos", "hour_sin", "hour_cos", "extraterrestrial")
SOURCES = {"sunshine_fraction": ("sunshine",), "temp_range": ("temp_min", "temp_max")}
_LEAST_MONTH_COVERED = 0.8


def features(table: Table, with_sun: bool) -> pd.DataFrame:
    """The table's columns and those derived from them. Each row is computed from that row alone."""
    frame = table.frame.copy()
    times = pd.DatetimeIndex(frame["time"])
    if times.tz is not None and table.site.utc_offset is not None:
        times = times.tz_convert(None) + pd.Timedelta(hours=table.site.utc_offset)
    frame["month"] = times.month
    year_share = (times.month - 0.5) / 12 if table.step == "month" else (times.day_of_year - 0.5) / 365.25
    frame["season_sin"], frame["season_cos"] = np.sin(2 * np.pi * year_share), np.cos(2 * np.pi * year_share)
    if table.step_hours < 24:
        frame["hour"] = times.hour
        day_share = (times.hour + times.minute / 60) / 24
        frame["hour_sin"], frame["hour_cos"] = np.sin(2 * np.pi * day_share), np.cos(2 * np.pi * day_share)
    if "temp_min" in frame and "temp_max" in frame:
        frame["temp_range"] = frame["temp_max"] - frame["temp_min"]
    if with_sun:
        frame["extraterrestrial"], possible_sunshine = _sun(table)
        if "sunshine" in frame:
            frame["sunshine_fraction"] = (frame["sunshine"] / np.maximum(possible_sunshine, 1e-9)).clip(upper=1)
    return frame


def monthly_wind(table: Table) -> Table:
    """Monthly mean speed and power density from shorter steps. Months with under 80 % of their steps are left out."""
    if "wind_power_density" in table.frame:
        wind = table.frame[["wind_speed", "wind_power_density"]]
    else:
        wind = table.frame[["wind_speed"]].assign(wind_power_density=air.wind_power_density(table.frame["wind_speed"]))
        if table.step == "day":
            warnings.warn(
                "Power density was built from daily mean speeds. They hide the swings within a day, so it is too low.",
                SunvaneWarning,
                stacklevel=2,
            )
    month = table.frame["time"].dt.tz_localize(None).dt.to_period("M").dt.to_timestamp()
    groups = wind.groupby([table.frame["station"], month] if table.stations else [month])
    means = groups.mean().reset_index()
    covered = groups["wind_speed"].count().to_numpy() * table.step_hours / (24 * means["time"].dt.days_in_month)
    if not (complete := covered >= _LEAST_MONTH_COVERED).any():
        raise SunvaneError("Too few rows: no month has wind speed for 80 % of its steps. Give a longer record.")
    return Table(means[complete].reset_index(drop=True), "month", table.site)


def _sun(table: Table) -> tuple[np.ndarray, np.ndarray | float]:
    """Radiation above the atmosphere, in the target's unit, and the most sunshine possible, in h."""
    latitude, longitude = table.site.latitude, table.site.longitude
    if latitude is None:
        raise SunvaneError("The solar task needs to know where the sun stands. Add site.latitude=DEGREES.")
    if table.step_hours < 24:
        if longitude is None:
            raise SunvaneError("Steps shorter than a day need the sun's hour. Add site.longitude=DEGREES.")
        irradiance = sun.extraterrestrial_irradiance(table.zoned_times(), latitude, longitude, table.step_hours)
        return irradiance, table.step_hours
    dates = table.frame["time"].dt
    if table.step == "day":
        return sun.extraterrestrial_irradiation(dates.day_of_year, latitude), sun.day_length(
            dates.day_of_year, latitude
        )
    return (
        sun.monthly_mean(sun.extraterrestrial_irradiation, dates.month, latitude),
        sun.monthly_mean(sun.day_length, dates.month, latitude),
    )
