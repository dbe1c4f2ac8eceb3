"""Hourly weather from a table of days or months."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.resource import sun
from sunvane.timeseries import Site, Table, with_temp_air
from sunvane.weather._hours import daily_irradiation, held, hourly_ghi, hourly_wind, with_usual_gusts

_FIRST_YEAR = 2001
_WARMEST_HOUR = 15
_USUAL_SHAPE, _FEWEST_DAYS = 2.0, 28
_HELD = ("temp_air", "pressure", "relative_humidity")


@dataclass
class Texture:
    """What means do not tell. The defaults for wind are HOMER's."""

    cloud_persistence: float = 0.29
    weibull_k: float | None = None  # 2, or for daily means what their own spread suggests
    autocorrelation: float = 0.85
    daily_pattern: float = 0.25
    peak_hour: float = 15.0


def monthly_table(means: Mapping[str, Sequence[float]], years: int, site: Site) -> Table:
    """Twelve means for each column, repeated for some years."""
    times = pd.date_range(str(_FIRST_YEAR), periods=12 * years, freq="MS", unit="us")
    columns = {name: np.tile(np.array(values, dtype=float), years) for name, values in means.items()}
    return Table(pd.DataFrame({"time": times, **columns}), "month", site)


def clock_of(site: Site) -> float:
    """The site's UTC offset in hours, or else its longitude's."""
    return round((site.longitude or 0) / 15) if site.utc_offset is None else site.utc_offset


def synthesised(table: Table, texture: Texture, seed: int) -> Table:
    """Hours on the site's clock that keep each row's means. A missing mean leaves its hours missing."""
    rows, site, offset = table.frame.set_index("time"), table.site, clock_of(table.site)
    sky, wind = (np.random.default_rng([seed, stream]) for stream in (2, 3))
    rows = with_temp_air(rows)
    hours = {name: held(rows[name], table.step, offset)["value"] for name in _HELD if name in rows}
    if {"temp_min", "temp_max"} <= set(rows):
        swing = held((rows["temp_max"] - rows["temp_min"]) / 2, table.step, offset)["value"].fillna(0)
        hours["temp_air"] += swing * np.cos(2 * np.pi * (swing.index.hour + 0.5 - _WARMEST_HOUR) / 24)
    if "irradiation" in rows:
        if site.latitude is None or site.longitude is None:
            raise SunvaneError("Hours of sun need the place. Add site.latitude=DEGREES site.longitude=DEGREES.")
        days = rows["irradiation"]
        if table.step == "month":
            _require_under_the_sky(days, site.latitude)
            days = daily_irradiation(days, site.latitude, texture.cloud_persistence, sky)
        hours["ghi"] = hourly_ghi(held(days, "day", offset), site.latitude, site.longitude, sky)
    if "wind_speed" in rows:
        hours["wind_speed"] = hourly_wind(
            held(rows["wind_speed"], table.step, offset),
            wind,
            texture.weibull_k or _USUAL_SHAPE,
            texture.autocorrelation,
            texture.daily_pattern,
            texture.peak_hour,
        )
        if texture.weibull_k is None and table.step == "day" and rows["wind_speed"].count() >= _FEWEST_DAYS:
            hours["wind_speed"] = with_usual_gusts(hours["wind_speed"], rows["wind_speed"])
    if not hours:
        raise SunvaneError("The weather has none of irradiation, wind_speed and temp_air. Add one.")
    frame = pd.DataFrame(hours).rename_axis("time").reset_index()
    return Table(frame, "hour", replace(site, utc_offset=offset), replace(table._provenance, filled=None))


def _require_under_the_sky(monthly: pd.Series, latitude: float) -> None:
    top = sun.monthly_mean(sun.extraterrestrial_irradiation, monthly.index.month, latitude)
    if (above := monthly > top + 0.05).any():
        raise SunvaneError(
            f"The irradiation of {above.idxmax():%B}, {monthly[above].iloc[0]:g} kWh/m²/day, is more than reaches "
            "the top of the atmosphere. Check its unit, and the sign of site.latitude."
        )
