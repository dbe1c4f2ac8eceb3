"""A case with its weather and load, as `simulate`, `size` and `sensitivity` read it."""

from dataclasses import dataclass, replace

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.readers import read_files
from sunvane.sizing import Case, Simulator, hourly_inputs
from sunvane.timeseries import Site, Table
from sunvane.workflows.inputs._data import DataConfig, LoadConfig, SiteConfig, load_table
from sunvane.workflows.output import Run

_EXAMPLE_WEATHER = "sand_point"
_SAME_PLACE = 0.5  # degrees
_FAR_FROM_UTC = 2  # h


@dataclass
class ProjectConfig:
    case: Case
    weather: DataConfig
    load: LoadConfig
    site: SiteConfig
    seed: int
    out: str | None


@dataclass
class Project:
    """`weather` is None where the case's own figures stand in for it. `source` says which, in words."""

    case: Case
    weather: Table | None
    load: Table | None
    site: Site
    source: str
    seed: int

    def hours(self, case: Case | None = None) -> pd.DataFrame:
        return hourly_inputs(case or self.case, self.weather, self.load, self.site, self.seed)

    def simulator(self, case: Case | None = None) -> Simulator:
        return Simulator(case or self.case, self.hours(case))


def read_project(config: ProjectConfig, run: Run) -> Project:
    """The command's keys come before the case's."""
    if config.seed < 0:
        raise SunvaneError(f"seed must be 0 or more, not {config.seed}.")
    case, given, own = config.case, Site(**vars(config.site)), config.case.weather
    is_replaced, site = bool(config.weather.path or config.weather.name), given.filled_from(Site(**vars(case.site)))
    if case.worst_month and (is_replaced or config.load.path):
        raise SunvaneError("The case uses worst_month in place of weather and load files. Add case.worst_month=null.")
    has_own = bool(own.path or own.name or own.means)
    height = config.weather.wind_height or (None if is_replaced and has_own else own.wind_height)
    case = replace(case, weather=replace(own, wind_height=height))

    weather, source = None, "the worst month" if case.worst_month else f"hours from monthly means, seed {config.seed}"
    if is_replaced or not (own.means or case.worst_month):
        keys = (
            config.weather if is_replaced else replace(config.weather, path=own.path, name=own.name or _EXAMPLE_WEATHER)
        )
        stated = site if has_own and not is_replaced else given
        weather = load_table(replace(keys, wind_height=height), SiteConfig(**vars(stated)), key="weather")
        site, source = site_of(weather, site), str(keys.path or keys.name)
        weather = replace(weather, site=site)
        run.result["weather_hash"] = run.tags["weather_hash"] = weather.digest()
    load = load_demand(config.load, case)
    run.result |= {"site": vars(site), "weather": source, "alignment": _alignment(load, site)}
    run.tags["weather"] = source
    return Project(case, weather, load, site, source, config.seed)


def load_demand(load: LoadConfig, case: Case) -> Table | None:
    path = load.path or (case.load.path if case.load else None)
    return None if path is None else read_files(path, load, Site(), key="load")


def site_of(weather: Table, stated: Site) -> Site:
    site, is_zoned = weather.site, weather.frame["time"].dt.tz is not None
    pairs = ((stated.latitude, site.latitude), (stated.longitude, site.longitude))
    if any(one is not None and other is not None and abs(one - other) > _SAME_PLACE for one, other in pairs):
        warn(f"The weather is from latitude {site.latitude:g}, not from the case's site. Its own place is used.")
        return site
    site = site.filled_from(stated)
    if is_zoned and stated.utc_offset is not None:
        return replace(site, utc_offset=stated.utc_offset)
    zone = round((site.longitude or 0) / 15)
    if is_zoned and site.utc_offset == 0 and abs(zone) >= _FAR_FROM_UTC:
        warn(
            f"The weather is on UTC, so the village's clock is taken to be its longitude's, UTC{zone:+d}. "
            "If it keeps another, add site.utc_offset=HOURS."
        )
        return replace(site, utc_offset=float(zone))
    return site


def _alignment(load: Table | None, site: Site) -> str:
    clock = "the weather's clock" if site.utc_offset is None else f"UTC{site.utc_offset:+g}"
    zone = None if load is None else load.frame["time"].dt.tz
    if zone is None:
        return f"The load is read on {clock}."
    if site.utc_offset is None:
        message = f"The load is on {zone}, and the weather, which states no offset, is taken to be on the same clock."
        warn(f"{message} If not, add site.utc_offset=HOURS.")
        return message
    return f"The load's times, on {zone}, were matched to the same moments on {clock}."
