"""The weather that a case names, and what the case adds to any weather."""

from dataclasses import fields

import pandas as pd

from sunvane._errors import SunvaneError, quietly
from sunvane._wording import site_setting
from sunvane.readers import Options, read_builtin, read_files
from sunvane.sizing.case._case import Case, case_change
from sunvane.sizing.case._load import HOURS_PER_DAY
from sunvane.sizing.case._weather import has_source, monthly_means
from sunvane.timeseries import Site, Table, as_table, at_wind_height, filled_from_case, one_station, with_temp_air
from sunvane.weather import SynthesisSettings, monthly_table

EXAMPLE_WEATHER = "sand_point"  # for a case that names no weather, and is given none


def case_site(case: Case) -> Site:
    return case.site.to_site()


def synthesis_settings(case: Case) -> SynthesisSettings:
    """How the case wants hours to be made from daily or monthly means."""
    return SynthesisSettings(**{field.name: getattr(case.weather, field.name) for field in fields(SynthesisSettings)})


def changed_synthesis_keys(case: Case) -> dict[str, object]:
    """The case's keys for making hours from means that are not at their defaults, each with its default."""
    changed = [field for field in fields(SynthesisSettings) if getattr(case.weather, field.name) != field.default]
    return {f"weather.{field.name}": field.default for field in changed}


def case_weather(case: Case) -> Table | None:
    """The case's own file, built-in year or monthly means, or None if it names none.

    The case was written for this weather, so its site and wind height come before what the weather says.
    """
    weather = case.weather
    site = case_site(case)
    if weather.path:
        return read_files(
            weather.path, Options(wind_height=weather.wind_height), site, key="weather", needed=needed_weather(case)
        )
    if weather.name:
        return as_table(read_builtin(weather.name), site, weather.wind_height)
    if monthly_means(weather):
        return at_wind_height(monthly_table(monthly_means(weather), weather.years, site), weather.wind_height)
    return None


def case_weather_name(case: Case) -> str | None:
    """The file or the built-in year that serves when no weather is given. None if the case's own figures do."""
    if case.worst_month or monthly_means(case.weather):
        return None
    return case.weather.path or case.weather.name or EXAMPLE_WEATHER


def example_weather(case: Case) -> Table:
    """Sand Point's year, at the case's wind height. It keeps its own site, since its sun would fit no other."""
    return as_table(read_builtin(EXAMPLE_WEATHER), wind_height=case.weather.wind_height)


def needed_weather(case: Case) -> list[str]:
    """The quantities that the case cannot be sized without."""
    components = {"ghi": case.pv, "wind_speed": case.turbine}
    return [name for name, component in components.items() if component is not None]


def wind_height_for_other_weather(case: Case) -> float | None:
    """The case's wind height in m, unless it describes weather of the case's own."""
    if has_source(case.weather):
        return None
    return case.weather.wind_height


def locate_weather(case: Case, table: Table | pd.DataFrame) -> Table:
    """The weather on its site's clock, with the case's site and wind height where it states none of its own."""
    located = filled_from_case(as_table(table), case_site(case), wind_height_for_other_weather(case))
    return located.on_site_clock()


def check_weather(case: Case, table: Table | pd.DataFrame) -> None:
    """Refuse weather, at any step, that lacks a column or the position that the case needs. Gaps are not checked."""
    refuse_worst_month(case)
    with quietly():
        table = one_station(locate_weather(case, table), "weather")
    is_by_day = table.step_hours >= HOURS_PER_DAY
    rows = table.frame.head(1)
    if is_by_day:
        rows = with_temp_air(rows)
    for name, remedy in _needed_columns(case, is_by_day).items():
        if name not in rows:
            raise SunvaneError(f"The weather has no column {name!r}. Add it, or {remedy}.")
    needs_sun = case.pv is not None or (is_by_day and "irradiation" in rows)
    if needs_sun and (table.site.latitude is None or table.site.longitude is None):
        raise SunvaneError(f"The sun's path needs the site's position. Add {site_setting('latitude', 'longitude')}.")


def refuse_worst_month(case: Case) -> None:
    """For when weather or a load is given, which the worst-month method cannot use."""
    if case.worst_month:
        raise SunvaneError(
            f"The case uses worst_month in place of weather and load files. Add {case_change('worst_month', None)}."
        )


def _needed_columns(case: Case, is_by_day: bool) -> dict[str, str]:
    """Each with the way to do without it."""
    needed = {}
    if case.pv:
        radiation = "irradiation" if is_by_day else "ghi"
        needed[radiation] = f"drop PV with {case_change('pv', None)}"
    if case.turbine:
        needed["wind_speed"] = f"drop turbines with {case_change('turbine', None)}"
    if case.turbine and case.turbine.air_density == "weather":
        for name in ("temp_air", "pressure"):
            needed[name] = f"set {case_change('turbine.air_density', 'standard')}"
    return needed
