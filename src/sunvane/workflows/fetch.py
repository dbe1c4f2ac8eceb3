"""`sunvane fetch`."""

from dataclasses import dataclass

from sunvane.inspection import fetch_weather, files_of_download
from sunvane.workflows.inputs import SiteConfig
from sunvane.workflows.output import recording


@dataclass
class Config:
    source: str
    site: SiteConfig
    step: str | None
    start: int | None
    end: int | None
    url: str | None
    timeout: float
    retries: int
    cache: str | None
    refresh: bool
    out: str | None


def run(config: Config) -> None:
    with recording("fetch", config, track=False, writes=files_of_download(config.source)) as record:
        download = fetch_weather(
            config.site.to_site(),
            config.source,
            step=config.step,
            start=config.start,
            end=config.end,
            url=config.url,
            timeout=config.timeout,
            retries=config.retries,
            cache=config.cache,
            refresh=config.refresh,
        )
        record.keep(download)
