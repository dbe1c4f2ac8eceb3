"""`sunvane fetch`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.inspection import NWP_FILE, fetch_nwp, fetch_weather, files_of_download
from sunvane.readers.downloads import OPEN_METEO, check_source
from sunvane.workflows.inputs import SiteConfig
from sunvane.workflows.output import recording


@dataclass
class Config:
    source: str
    site: SiteConfig
    step: str | None
    start: Any  # a year, or for Open-Meteo also a date
    end: Any
    days: int | None
    weather_model: str | None
    url: str | None
    timeout: float
    retries: int
    cache: str | None
    refresh: bool
    out: str | None


def run(config: Config) -> None:
    check_source(config.source)
    if config.source == OPEN_METEO:
        _fetch_runs(config)
    else:
        _fetch_record(config)


def _fetch_runs(config: Config) -> None:
    if config.step not in (None, "hour"):
        raise SunvaneError(f"The source {OPEN_METEO} has no step {config.step!r}. It gives hours, so leave step out.")
    with recording("fetch", config, track=False, writes=[NWP_FILE]) as record:
        download = fetch_nwp(
            config.site.to_site(), days=config.days, weather_model=config.weather_model, **_shared_arguments(config)
        )
        record.keep(download.with_runs_in(str(config.out)))


def _fetch_record(config: Config) -> None:
    for key in ("days", "weather_model"):
        if getattr(config, key) is not None:
            raise SunvaneError(f"{key} has no effect on {config.source}. It is for source={OPEN_METEO}. Leave it out.")
    # A command removes what its last run left in `out`, and a past day's forecast cannot be downloaded again.
    if Path(str(config.out), NWP_FILE).exists():
        raise SunvaneError(f"{config.out} holds a weather model's runs, in {NWP_FILE}. Choose another out.")
    with recording("fetch", config, track=False, writes=files_of_download(config.source)) as record:
        record.keep(fetch_weather(config.site.to_site(), config.source, step=config.step, **_shared_arguments(config)))


def _shared_arguments(config: Config) -> dict[str, Any]:
    names = ("start", "end", "url", "timeout", "retries", "cache", "refresh")
    return {name: getattr(config, name) for name in names}
