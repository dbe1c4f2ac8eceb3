"""The hourly series that dispatch reads: `load`, `pv` for a rated kW and `wind` for one turbine, all in kW."""

from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import quietly, warn
from sunvane.generation import air_density_at_hub, detailed_pv_yield, pv_yield, turbine_power_kw
from sunvane.resource import shear
from sunvane.sizing._design import Array
from sunvane.sizing.case._case import Case
from sunvane.sizing.case._components import PV, Turbine, size_of_unit
from sunvane.sizing.case._load import HOURS_PER_DAY, Load
from sunvane.sizing.case._weather import WORST_MONTH_DAYS, WorstMonth
from sunvane.sizing.inputs._grid import grid_hours
from sunvane.sizing.inputs._load import load_kw
from sunvane.sizing.inputs._weather import check_weather, synthesis_settings
from sunvane.timeseries import (
    RADIATION_COMPONENTS,
    STANDARD_WIND_HEIGHT_M,
    Site,
    Table,
    bridge_short_gaps,
    by_hour,
    check_span,
    unbroken_column,
    whole_years,
    wind_height_or_standard,
)
from sunvane.weather import synthesise_hours

_ASSUMED_TEMP_AIR_C = 25.0
_WORST_MONTH_START = "2001-01-01"


def hours_from_weather(case: Case, weather: Table, load: Table | None, seed: int) -> pd.DataFrame:
    """Whole years on the site's clock, from weather that has been located."""
    check_weather(case, weather)
    site = weather.site
    records = _hourly_records(case, weather, seed)
    hours = pd.DataFrame(0.0, records.index, ["load", "pv", "wind"])
    hours["load"] = load_kw(case.load or Load(), load, records.index, site, seed)
    if case.pv:
        hours["pv"] = pv_output_kw(
            case.pv,
            records,
            site,
            case.weather.solar_scale,
            wind_height_m=weather.wind_height,
            wind_scale=case.weather.wind_scale,
        )
    if case.turbine:
        wind_height_m = wind_height_or_standard(weather, "weather")
        hours["wind"] = turbine_output_kw(case.turbine, records, site, wind_height_m, case.weather.wind_scale)
    return _with_grid(case, hours, site)


def hours_of_worst_month(case: Case, month: WorstMonth, seed: int) -> pd.DataFrame:
    """Steady wind, even sun through its hours, and the sunless days at the end."""
    times = pd.date_range(_WORST_MONTH_START, periods=HOURS_PER_DAY * WORST_MONTH_DAYS, freq="h")
    is_daytime = (times.hour >= month.sun_from) & (times.hour < month.sun_until)
    is_sunny_day = times.day <= WORST_MONTH_DAYS - month.sunless_days
    daytime_kw = month.pv_kwh * case.weather.solar_scale / np.count_nonzero(is_daytime) / size_of_unit(case.pv)
    columns = {
        "load": load_kw(case.load or Load(), None, times, Site(), seed),
        "pv": np.where(is_daytime & is_sunny_day, daytime_kw, 0.0),
        "wind": month.turbine_kwh * case.weather.wind_scale / len(times),
    }
    return _with_grid(case, pd.DataFrame(columns, times), Site())


def pv_output_kw(
    pv: PV,
    records: pd.DataFrame,
    site: Site,
    solar_scale: float = 1.0,
    step_hours: float = 1.0,
    *,
    wind_height_m: float | None = None,
    wind_scale: float = 1.0,
) -> Array:
    """What a rated kW gives to its bus. `records` are steps of weather, indexed by times with an offset."""
    assert site.latitude is not None and site.longitude is not None, "check_weather asks for them"
    ghi = solar_scale * unbroken_column(records, "ghi", "weather")
    if "temp_air" not in records:
        warn(f"The weather has no temp_air, so PV is computed at {_ASSUMED_TEMP_AIR_C:g} °C.")
        records = records.assign(temp_air=_ASSUMED_TEMP_AIR_C)
    temp_air = unbroken_column(records, "temp_air", "weather")
    array: dict[str, Any] = {
        "latitude": site.latitude,
        "longitude": site.longitude,
        "tilt": pv.tilt,
        "azimuth": pv.azimuth,
        "albedo": pv.albedo,
        "noct": pv.noct,
        "temperature_coefficient": pv.temperature_coefficient,
        "module_efficiency": pv.module_efficiency,
        "step_hours": step_hours,
    }
    if pv.model == "basic":
        dc_yield = pv_yield(ghi, temp_air, **array)
    else:
        weather = solar_scale * records.filter(RADIATION_COMPONENTS)
        weather.loc[records["ghi"].isna().to_numpy()] = np.nan  # they are no parts of a value that was interpolated
        weather = weather.assign(ghi=ghi, temp_air=temp_air, wind_speed=wind_scale * _cooling_wind(records))
        wind_height_m = wind_height_m or STANDARD_WIND_HEIGHT_M
        dc_yield = detailed_pv_yield(weather, altitude=site.altitude or 0.0, wind_height=wind_height_m, **array)
    if pv.bus == "ac":
        return pv.derating * pv.inverter_efficiency * dc_yield
    return pv.derating * dc_yield


def turbine_output_kw(
    turbine: Turbine, records: pd.DataFrame, site: Site, wind_height_m: float, wind_scale: float = 1.0
) -> Array:
    """What one turbine gives to its bus. `records` are hours of weather."""
    curve = turbine.power_curve()
    assert curve.hub_height is not None, "Turbine asks for it"
    speed = wind_scale * unbroken_column(records, "wind_speed", "weather")
    hub_speed = shear.power_law(speed, wind_height_m, curve.hub_height, turbine.shear_exponent)
    if turbine.air_density == "standard":
        air_density = air_density_at_hub(curve.hub_height, altitude=site.altitude)
    elif turbine.air_density == "weather":
        air_density = air_density_at_hub(
            curve.hub_height,
            temp_air=unbroken_column(records, "temp_air", "weather"),
            pressure=unbroken_column(records, "pressure", "weather"),
            relative_humidity=records.get("relative_humidity"),
        )
    else:
        air_density = turbine.air_density
    return turbine.derating * turbine_power_kw(curve, hub_speed, air_density)


def _cooling_wind(records: pd.DataFrame) -> pd.Series | float:
    """In m/s, and NaN where it is not known. Its gaps matter too little to PV for a warning."""
    if "wind_speed" not in records:
        return np.nan
    with quietly():
        return bridge_short_gaps(records["wind_speed"])


def _hourly_records(case: Case, weather: Table, seed: int) -> pd.DataFrame:
    if weather.step_hours >= HOURS_PER_DAY:
        check_span(pd.DatetimeIndex(weather.frame["time"]), "weather")
        weather = synthesise_hours(weather, synthesis_settings(case), seed)
    records = by_hour(weather, "weather")
    if case.pv and records.index.tz is None:  # the sun's position needs the moments themselves
        records = records.tz_localize(weather.zoned_times().tz)
    return whole_years(records, "weather")


def _with_grid(case: Case, hours: pd.DataFrame, site: Site) -> pd.DataFrame:
    """Also a grid that is not connected has its hours, since the system is compared with it."""
    if case.grid is None:
        return hours
    return hours.join(grid_hours(case.grid, pd.DatetimeIndex(hours.index), site))
