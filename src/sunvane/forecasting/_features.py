"""What a row says by itself: its measurements, the calendar and the sun."""

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.resource import air, sun
from sunvane.timeseries import QUANTITIES, Table

CALENDAR = (
    *("month", "hour", "season_sin", "season_cos", "spring", "extraterrestrial"),
    *("hour_sin", "hour_cos", "half_day_sin", "half_day_cos"),
)
# The columns that a derived input is made from, and its unit.
_DERIVED = {
    "sunshine_fraction": (("sunshine",), ""),
    "sunshine_root": (("sunshine",), ""),
    "temp_range": (("temp_min", "temp_max"), "°C"),
    "temp_range_root": (("temp_min", "temp_max"), "√°C"),
    "wind_from_east": (("wind_direction", "wind_speed"), "m/s"),
    "wind_from_north": (("wind_direction", "wind_speed"), "m/s"),
    "clearness": (("radiation",), ""),
}
_LEAST_COVERED = 0.8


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
        angle = 2 * np.pi * (times.hour + times.minute / 60) / 24
        frame["hour_sin"], frame["hour_cos"] = np.sin(angle), np.cos(angle)
        frame["half_day_sin"], frame["half_day_cos"] = np.sin(2 * angle), np.cos(2 * angle)
    if "temp_min" in frame and "temp_max" in frame:
        frame["temp_range"] = frame["temp_max"] - frame["temp_min"]
        frame["temp_range_root"] = np.sqrt(frame["temp_range"].clip(lower=0))
    if with_sun:
        frame["extraterrestrial"], possible_sunshine = _sun(table)
        frame["spring"] = frame["season_sin"] * (1 if (table.site.latitude or 0) >= 0 else -1)
        if "sunshine" in frame:
            frame["sunshine_fraction"] = (frame["sunshine"] / np.maximum(possible_sunshine, 1e-9)).clip(upper=1)
            # The first minutes of sun mark a far brighter sky than none at all.
            frame["sunshine_root"] = np.sqrt(frame["sunshine_fraction"])
    return frame


def sources_of(name: str) -> tuple[str, ...]:
    """The table's columns behind an input, such as pressure for pressure_change. "radiation" is either column."""
    if name in CALENDAR:
        return ()
    stem = _stem(name)
    return _DERIVED[stem][0] if stem in _DERIVED else (stem,)


def unit_of_input(name: str) -> str:
    stem = _stem(name)
    return _DERIVED[stem][1] if stem in _DERIVED else QUANTITIES[stem].unit if stem in QUANTITIES else ""


def wind_by_period(table: Table, step: str) -> Table:
    """Mean speed and power density by week or month. Periods with under 80 % of their steps are left out."""
    table = table.measured()
    wind = table.frame.filter(["time", "station", "wind_speed", "wind_power_density"])
    if "wind_power_density" not in wind:
        wind["wind_power_density"] = air.wind_power_density(wind["wind_speed"])
        if table.step == "day":
            warn("Power density was built from daily mean speeds. They hide the swings within a day, so it is too low.")
    starts = wind["time"].dt.tz_localize(None).dt.to_period(step[0].upper()).dt.start_time
    groups = wind.drop(columns=["time", "station"], errors="ignore").groupby(
        [wind["station"], starts] if table.stations else [starts]
    )
    means = groups.mean().reset_index()
    days = means["time"].dt.days_in_month if step == "month" else 7
    covered = groups["wind_speed"].count().to_numpy() * table.step_hours / (24 * days)
    if not (complete := covered >= _LEAST_COVERED).any():
        raise SunvaneError(f"Too few rows: no {step} has wind speed for 80 % of its steps. Give a longer record.")
    return Table(means[complete].reset_index(drop=True), step, table.site, table._provenance)


def _stem(name: str) -> str:
    known = (stem for stem in (*_DERIVED, *QUANTITIES) if name == stem or name.startswith(f"{stem}_"))
    stem = max(known, key=len, default=name)
    return name if name.endswith("m") and name[-2].isdigit() else stem  # wind_speed_40m is a column of its own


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
    rows = (table.frame["time"], table.step, latitude)
    return sun.by_step(sun.extraterrestrial_irradiation, *rows), sun.by_step(sun.day_length, *rows)
