"""The keys with which `simulate`, `size` and `sensitivity` take a case, its weather and its load."""

from dataclasses import dataclass, replace
from typing import Any

from sunvane._errors import warn
from sunvane.readers import read_files
from sunvane.sizing import EXAMPLE_WEATHER, Case, case_site, has_source, monthly_means, wind_height_for_other_weather
from sunvane.timeseries import Site, Table
from sunvane.workflows.inputs._data import DataConfig, LoadConfig, SiteConfig, load_table


@dataclass
class ProjectConfig:
    case: Case
    weather: DataConfig
    load: LoadConfig
    site: SiteConfig
    seed: int
    out: str | None


@dataclass
class ProjectInputs:
    """The library's arguments. `weather` and its name are None where the case's own figures stand in for records."""

    case: Case
    weather: Table | None
    weather_name: str | None
    load: Table | None
    site: Site

    def name_weather(self, summary: dict[str, Any]) -> None:
        """Put the file's name in a result's summary, since the library was given only its table."""
        if self.weather_name is not None:
            summary["weather"] = self.weather_name


def read_project(config: ProjectConfig) -> ProjectInputs:
    """Read the files that the keys name, or else those of the case, with the reader's options."""
    case = config.case
    site = config.site.to_site()
    is_replaced = bool(config.weather.path or config.weather.name)
    load = None
    if config.load.path or not case.worst_month:
        load = load_demand(config.load, case)
    if is_replaced:
        preferred_height = wind_height_for_other_weather(case)
        weather = load_table(config.weather, config.site, key="weather", preferred_wind_height=preferred_height)
        return ProjectInputs(case, weather, config.weather.path or config.weather.name, load, site)

    if config.weather.wind_height is not None:
        case = case.with_changes({"weather.wind_height": config.weather.wind_height})
    if case.worst_month or monthly_means(case.weather):
        _warn_of_unused_keys("weather", config.weather, DataConfig(wind_height=config.weather.wind_height))
        return ProjectInputs(case, None, None, load, site)
    keys = replace(
        config.weather,
        path=case.weather.path,
        name=case.weather.name or EXAMPLE_WEATHER,
        wind_height=case.weather.wind_height,
    )
    stated_site = site.filled_from(case_site(case)) if has_source(case.weather) else site
    weather = load_table(keys, SiteConfig(**vars(stated_site)), key="weather")
    return ProjectInputs(case, weather, keys.path or keys.name, load, site)


def load_demand(load: LoadConfig, case: Case) -> Table | None:
    """The load's file, which the keys or else the case name. None if neither does."""
    path = load.path
    if not path and case.load:
        path = case.load.path
    if not path:
        _warn_of_unused_keys("load", load, LoadConfig(path=load.path))
        return None
    return read_files(path, load, Site(), key="load")


def weather_tags(summary: dict[str, Any]) -> dict[str, str]:
    """MLflow's tags for the weather that a result rests on."""
    return {name: summary[name] for name in ("weather", "weather_hash") if name in summary}


def _warn_of_unused_keys(section: str, given: object, defaults: object) -> None:
    for name, value in vars(given).items():
        if value != getattr(defaults, name):
            warn(f"{section}.{name} has no effect, since no {section} file is read.")
