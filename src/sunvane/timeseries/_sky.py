"""Check radiation, sunshine and the clock against the sun."""

from collections.abc import Iterator
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from sunvane.resource import sun
from sunvane.timeseries._table import Table

Finding = tuple[str, np.ndarray, str]  # a column, its flagged rows, and what is wrong with them
_DAYLIGHT = 10  # W/m²
_MOST_CLOCK_ERROR = 0.75  # h
_MOST_ROWS = 200_000


def against_the_sun(table: Table) -> Iterator[Finding]:
    frame, latitude, longitude = table.frame, table.site.latitude, table.site.longitude
    longest: float | np.ndarray
    if table.step_hours < 24:
        longest, top = table.step_hours * 1.05, None
        if "ghi" in frame and table.step_hours <= 3:
            yield from _clock(table)
        if "ghi" in frame and latitude is not None and longitude is not None and _offset(table) is not None:
            # Twilight lights the ground too, and for minutes a cloud's edge can add to the sun.
            irradiance = sun.extraterrestrial_irradiance(_zoned(table), latitude, longitude, table.step_hours)
            top = irradiance + 60 if table.step_hours >= 1 else 1.3 * irradiance + 100
    elif latitude is None:
        return
    else:
        longest = sun.by_step(sun.day_length, frame["time"], table.step, latitude) + 0.5
        top = sun.by_step(sun.extraterrestrial_irradiation, frame["time"], table.step, latitude) + 0.05
    radiation = "ghi" if table.step_hours < 24 else "irradiation"
    checks = {
        radiation: (top, "exceeds that at the top of the atmosphere", "its unit, the clock and the site"),
        "sunshine": (longest, "lasts longer than the day or the step", "its unit and site.latitude"),
    }
    for name, (limit, fault, suspects) in checks.items():
        if name in frame and limit is not None and (rows := (frame[name] > limit).to_numpy()).any():
            advice = f" So many point at {suspects}." if rows.sum() > max(3, 0.02 * len(rows)) else ""
            yield name, rows, f"the {name} {fault}, first on {frame['time'][rows].iloc[0]:%Y-%m-%d}.{advice}"


def hours_after_noon(times: pd.DatetimeIndex, ghi: np.ndarray, longitude: float, step_hours: float) -> pd.Series:
    """For each month, how long after solar noon the middle of its daylight falls. Clouds hardly move that."""
    utc = times.tz_convert(None)
    hour = utc.hour + utc.minute / 60 + step_hours / 2 + longitude / 15 + sun.equation_of_time(utc.day_of_year)
    angle = np.asarray(2 * np.pi * (hour - 12) / 24)
    light = np.clip(np.nan_to_num(ghi) / (5 * _DAYLIGHT), 0, 1) * (ghi > _DAYLIGHT)
    parts = pd.DataFrame({"sin": light * np.sin(angle), "cos": light * np.cos(angle)})
    sums = parts.groupby(np.asarray(utc.year * 12 + utc.month - 1)).sum()
    sums = sums[np.hypot(sums["sin"], sums["cos"]) * step_hours > 15]  # two or three days' light
    return np.arctan2(sums["sin"], sums["cos"]) * 12 / np.pi


def _offset(table: Table) -> float | None:
    own = table.frame["time"].iloc[0].utcoffset()
    return table.site.utc_offset if own is None else own.total_seconds() / 3600


def _zoned(table: Table) -> pd.DatetimeIndex:
    times, offset = pd.DatetimeIndex(table.frame["time"]), _offset(table)
    offset = round((table.site.longitude or 0) / 15) if offset is None else offset
    return times if times.tz else times.tz_localize(timezone(timedelta(hours=offset)))


def _clock(table: Table) -> Iterator[Finding]:
    times, longitude = _zoned(table)[:_MOST_ROWS], table.site.longitude
    if longitude is None and table.frame["time"].dt.tz is not None:
        return  # on UTC, noon may fall at any hour
    is_exact = longitude is not None and _offset(table) is not None
    longitude = 15 * (_offset(table) or 0) if longitude is None else longitude
    late = hours_after_noon(times, table.frame["ghi"].to_numpy()[:_MOST_ROWS], longitude, table.step_hours)
    if late.empty:
        return
    no_rows = np.zeros(len(table.frame), dtype=bool)
    if len(late) >= 8 and late.quantile(0.8) - late.quantile(0.2) > _MOST_CLOCK_ERROR:
        yield (
            "ghi",
            no_rows,
            f"the clock shifts against the sun: daylight is centred {late.min():+.1f} h from solar noon in some months "
            f"and {late.max():+.1f} h in others. For daylight saving, add its zone, as in data.timezone=Europe/Zurich.",
        )
    elif abs(late.median()) > (_MOST_CLOCK_ERROR if is_exact else 1.75 if table.site.longitude is not None else 2.5):
        yield (
            "ghi",
            no_rows,
            f"the clock does not fit the sun: daylight is centred {late.median():+.1f} h from solar noon. Check "
            "site.utc_offset and the sign of site.longitude; if times end their step, add data.time_label=end.",
        )
