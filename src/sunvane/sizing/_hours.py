"""From weather and load tables to the hourly series that dispatch reads."""

import warnings
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.readers import Site, Table
from sunvane.resource._generation import pv_yield, turbine_power
from sunvane.sizing._case import PV, Case, Turbine

HOURS_A_YEAR = 8760
_USUAL_TEMP_AIR, _USUAL_WIND_HEIGHT = 25.0, 10.0  # °C, m
_LONGEST_BRIDGE = 3  # h
_ODD_CLOCK = 3  # h away from solar time


def hourly_inputs(case: Case, weather: Table, load: Table | None, wind_height: float | None) -> pd.DataFrame:
    """Whole years on the site's clock: `load`, `pv` for a rated kW and `wind` for one turbine, all in kW."""
    times = weather.zoned_times() if case.pv and weather.step_hours <= 1 else pd.DatetimeIndex(weather.frame["time"])
    records = _whole_years(_by_hour(weather, times, weather.site, "weather"), "weather")
    hours = pd.DataFrame({"load": _load_kw(case, load, records.index, weather.site)}, records.index)
    if not hours["load"].any():
        raise SunvaneError("The load is 0 in every hour, so there is nothing to supply. Check it.")
    hours["pv"] = _pv_kw(case.pv, records, weather.site) if case.pv else 0.0
    hours["wind"] = _wind_kw(case.turbine, records, weather.site, wind_height) if case.turbine else 0.0
    return hours


def _warn(message: str) -> None:
    warnings.warn(message, SunvaneWarning, stacklevel=3)


def _by_hour(table: Table, times: pd.DatetimeIndex, site: Site, source: str) -> pd.DataFrame:
    if table.step_hours > 1:
        remedy = "`sunvane export` makes hours from predictions." if source == "weather" else "Give hourly values."
        raise SunvaneError(f"The {source} has a row every {table.step}, but sizing needs every hour. {remedy}")
    if len(table.stations) > 1:
        raise SunvaneError(f"The {source} holds {len(table.stations)} stations. Keep one in the file.")
    if times.tz is not None and site.utc_offset is not None:
        times = times.tz_convert(timezone(timedelta(hours=site.utc_offset)))
    values = table.frame.select_dtypes("number").set_axis(times)
    return values.resample("h", origin="start" if table.step == "hour" else "start_day").mean()


def _whole_years(records: pd.DataFrame, source: str) -> pd.DataFrame:
    """A part of a year would count some seasons twice."""
    if len(records) < HOURS_A_YEAR:
        raise SunvaneError(f"Too few rows: the {source} covers {len(records)} hours. Give a whole year, 8760.")
    years, end = len(records) // HOURS_A_YEAR, records.index[-1] + pd.Timedelta(hours=1)
    kept = records[records.index >= end - pd.DateOffset(years=years)]
    if len(kept) < len(records):
        _warn(f"Only the last {years} whole year(s) of the {source} are used, from {kept.index[0]:%Y-%m-%d}.")
    return kept


def _column(records: pd.DataFrame, name: str, source: str, remedy: str = "") -> pd.Series:
    if name not in records:
        raise SunvaneError(f"The {source} has no column {name!r}. Add it{remedy}.")
    missing = records[name].isna()
    if missing.any():
        gap_lengths = missing.groupby((~missing).cumsum()).transform("sum").where(missing, 0)
        if gap_lengths.max() > _LONGEST_BRIDGE:
            raise SunvaneError(
                f"The {source} lacks {name} for {gap_lengths.max()} hours from {gap_lengths.idxmax():%Y-%m-%d %H:%M}. "
                f"Fill the gap: only {_LONGEST_BRIDGE} hours are bridged."
            )
        _warn(f"{missing.sum()} missing hour(s) of {name} were interpolated.")
    return records[name].interpolate(limit_direction="both")


def _load_kw(case: Case, load: Table | None, times: pd.DatetimeIndex, site: Site) -> np.ndarray:
    if site.utc_offset is not None and site.longitude is not None:
        off_the_sun = abs((site.utc_offset - site.longitude / 15 + 12) % 24 - 12)
        if off_the_sun > _ODD_CLOCK:
            _warn(
                f"The load is read on the clock UTC{site.utc_offset:+g}, {off_the_sun:.0f} hours off the sun at this "
                "longitude. If the weather's times carry that offset, add the village's own as site.utc_offset=HOURS."
            )
    if load is None:
        if case.load is None:
            raise SunvaneError("There is no load. Add load.path=FILE, or load.profile_kw to the case.")
        return np.array(case.load.profile_kw, dtype=float)[times.hour]
    records = _whole_years(_by_hour(load, pd.DatetimeIndex(load.frame["time"]), site, "load"), "load")
    kw = _column(records, "load", "load file").tz_localize(None)
    if times.tz_localize(None).isin(kw.index).all():
        return kw[times.tz_localize(None)].to_numpy()
    if len(kw) >= 2 * HOURS_A_YEAR:
        _warn("The load's years are not the weather's, so its last year is used.")
    kw = kw[(kw.index.month != 2) | (kw.index.day != 29)]
    return kw.groupby(_calendar_hour(kw.index)).last()[_calendar_hour(times)].to_numpy()


def _calendar_hour(times: pd.DatetimeIndex) -> np.ndarray:
    """The hour of a year of 365 days. A leap day repeats 28 February."""
    day = times.day_of_year - (times.is_leap_year & (times.day_of_year >= 60))
    return np.asarray((day - 1) * 24 + times.hour)


def _pv_kw(pv: PV, records: pd.DataFrame, site: Site) -> np.ndarray:
    ghi = _column(records, "ghi", "weather", ", or drop PV with case.pv=null")
    if site.latitude is None or site.longitude is None:
        raise SunvaneError("PV needs to know where the sun stands. Add site.latitude=DEGREES site.longitude=DEGREES.")
    if "temp_air" not in records:
        _warn(f"The weather has no temp_air, so PV is computed at {_USUAL_TEMP_AIR:g} °C.")
        records = records.assign(temp_air=_USUAL_TEMP_AIR)
    _warn_if_clock_is_off(ghi, site.longitude)
    tilt = abs(site.latitude) if pv.tilt is None else pv.tilt
    azimuth = (180.0 if site.latitude >= 0 else 0.0) if pv.azimuth is None else pv.azimuth
    temp_air = _column(records, "temp_air", "weather")
    return pv.derating * pv_yield(
        ghi, temp_air, site.latitude, site.longitude, tilt, azimuth, pv.albedo, pv.noct, pv.temperature_coefficient
    )


def _warn_if_clock_is_off(ghi: pd.Series, longitude: float) -> None:
    utc = ghi.index.tz_convert("UTC")
    from_noon = 2 * np.pi * (utc.hour + utc.minute / 60 + 0.5 + longitude / 15 - 12) / 24
    late_hours = np.angle(ghi.clip(lower=0).to_numpy() @ np.exp(1j * from_noon.to_numpy())) * 12 / np.pi
    if abs(late_hours) > 0.75:
        _warn(
            f"The weather's radiation peaks {late_hours:+.1f} h from solar noon, which distorts the PV yield. Check "
            "the sign of site.longitude, site.utc_offset, and that each time labels the start of its hour."
        )


def _wind_kw(turbine: Turbine, records: pd.DataFrame, site: Site, wind_height: float | None) -> np.ndarray:
    speed = _column(records, "wind_speed", "weather", ", or drop turbines with case.turbine=null")
    if wind_height is None:
        _warn(f"The wind is taken to be at {_USUAL_WIND_HEIGHT:g} m. If not, add weather.wind_height=METRES.")
        wind_height = _USUAL_WIND_HEIGHT
    if not wind_height > 0:
        raise SunvaneError(f"weather.wind_height must be above 0 m, not {wind_height:g}.")
    hub_speed = speed * (turbine.hub_height / wind_height) ** turbine.shear_exponent
    return turbine.derating * turbine_power(hub_speed, turbine.curve_speeds, turbine.curve_kw, site.altitude or 0.0)
