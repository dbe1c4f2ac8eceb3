"""From weather and load tables to the hourly series that dispatch reads."""

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.generation import pv_yield
from sunvane.resource import air
from sunvane.sizing._case import Case
from sunvane.sizing._components import PV, Turbine
from sunvane.sizing._conditions import Load, WorstMonth
from sunvane.sizing._demand import load_kw
from sunvane.sizing._records import by_hour, column, whole_years
from sunvane.sizing._simulation import HOURS_A_YEAR
from sunvane.timeseries import Site, Table
from sunvane.weather import Texture, monthly_table, synthesised

_USUAL_TEMP_AIR, _USUAL_WIND_HEIGHT = 25.0, 10.0  # °C, m
_WORST_MONTH_DAYS = 30


def hourly_inputs(case: Case, weather: Table | None, load: Table | None, site: Site, seed: int = 0) -> pd.DataFrame:
    """Whole years on the site's clock: `load`, `pv` for a rated kW and `wind` for one turbine, all in kW.

    Without `weather`, the case's monthly means or its worst month stand in. Under load growth, the weather repeats for
    every year of the project.
    """
    if case.worst_month:
        return _worst_month(case, case.worst_month, seed)
    if weather and weather.step_hours >= 24:
        warn(f"The weather is by {weather.step}, so its hours are synthetic, from seed={seed}.")
    weather = weather or monthly_table(case.weather.means, case.weather.years, site)
    height = case.weather.wind_height or weather.wind_height
    if weather.step_hours >= 24:
        texture = Texture(**{name: getattr(case.weather, name) for name in vars(Texture())})
        if len(weather.stations) > 1:
            raise SunvaneError(f"The weather holds {len(weather.stations)} stations. Choose one with weather.station.")
        weather = synthesised(weather, texture, seed)
    times = weather.zoned_times() if case.pv else pd.DatetimeIndex(weather.frame["time"])
    records = whole_years(by_hour(weather, times, site, "weather"), "weather")
    hours = pd.DataFrame({"load": load_kw(case.load or Load(), load, records.index, site, seed)}, records.index)
    hours["pv"] = _pv_kw(case.pv, records, site, case.weather.solar_scale) if case.pv else 0.0
    hours["wind"] = _wind_kw(case.turbine, records, site, height, case.weather.wind_scale) if case.turbine else 0.0
    return _grown(hours, case) if case.growth else hours


def _grown(hours: pd.DataFrame, case: Case) -> pd.DataFrame:
    hours = hours[(hours.index.month != 2) | (hours.index.day != 29)]
    places = np.arange(case.economics.years * HOURS_A_YEAR)
    calendar = pd.date_range(hours.index[0], periods=len(places) + 24 * 26, freq="h", name="time")
    grown = hours.iloc[places % len(hours)].set_axis(
        calendar[(calendar.month != 2) | (calendar.day != 29)][: len(places)]
    )
    return grown.assign(load=grown["load"] * (1 + case.growth) ** (places // HOURS_A_YEAR))


def _worst_month(case: Case, month: WorstMonth, seed: int) -> pd.DataFrame:
    """Steady wind, even sun through its hours, and the sunless days at the end."""
    times = pd.date_range("2001-01-01", periods=24 * _WORST_MONTH_DAYS, freq="h")
    is_sunny = (times.hour >= month.sun_from) & (times.hour < month.sun_until)
    pv = month.pv_kwh * case.weather.solar_scale / is_sunny.sum() / (case.pv.unit if case.pv else 1)
    columns = {
        "load": load_kw(case.load or Load(), None, times, Site(), seed),
        "pv": pv * (is_sunny & (times.day <= _WORST_MONTH_DAYS - month.sunless_days)),
        "wind": month.turbine_kwh * case.weather.wind_scale / len(times),
    }
    return pd.DataFrame(columns, times)


def _pv_kw(pv: PV, records: pd.DataFrame, site: Site, scale: float) -> np.ndarray:
    ghi = scale * column(records, "ghi", "weather", ", or drop PV with case.pv=null")
    if site.latitude is None or site.longitude is None:
        raise SunvaneError("PV needs to know where the sun stands. Add site.latitude=DEGREES site.longitude=DEGREES.")
    if "temp_air" not in records:
        warn(f"The weather has no temp_air, so PV is computed at {_USUAL_TEMP_AIR:g} °C.")
        records = records.assign(temp_air=_USUAL_TEMP_AIR)
    tilt = abs(site.latitude) if pv.tilt is None else pv.tilt
    azimuth = (180.0 if site.latitude >= 0 else 0.0) if pv.azimuth is None else pv.azimuth
    noct = 20 + (pv.noct - 20) * (1 - pv.module_efficiency / 0.9)  # a cell absorbs 90 % of the light
    temp_air, share = (
        column(records, "temp_air", "weather"),
        pv.derating * (pv.inverter_efficiency if pv.bus == "ac" else 1),
    )
    return share * pv_yield(
        ghi,
        temp_air,
        latitude=site.latitude,
        longitude=site.longitude,
        tilt=tilt,
        azimuth=azimuth,
        albedo=pv.albedo,
        noct=noct,
        temperature_coefficient=pv.temperature_coefficient,
    )


def _wind_kw(turbine: Turbine, records: pd.DataFrame, site: Site, height: float | None, scale: float) -> np.ndarray:
    speed = scale * column(records, "wind_speed", "weather", ", or drop turbines with case.turbine=null")
    if height is None:
        warn(f"The wind is taken to be at {_USUAL_WIND_HEIGHT:g} m. If not, add weather.wind_height=METRES.")
        height = _USUAL_WIND_HEIGHT
    hub_height, density = turbine.power_curve().hub_height, turbine.air_density
    if density == "standard":
        density = air.standard_density(site.altitude or 0.0)
    elif density == "weather":
        remedy = ", or set case.turbine.air_density=standard"
        temp_air, pressure = (column(records, name, "weather", remedy) for name in ("temp_air", "pressure"))
        humidity = records["relative_humidity"].fillna(0) if "relative_humidity" in records else 0
        density = air.density(temp_air, pressure, humidity, hub_height)
    return (
        turbine.derating
        * density
        / 1.225
        * turbine.power_curve().power_kw(speed * (hub_height / height) ** turbine.shear_exponent)
    )
