"""`sunvane fetch`."""

from dataclasses import dataclass
from pathlib import Path

import platformdirs

from sunvane._errors import SunvaneError
from sunvane.readers import Options, Request, download, read_contents
from sunvane.timeseries import Site, write_table
from sunvane.workflows.inputs import SiteConfig
from sunvane.workflows.inspect import describe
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
    site = Site(**vars(config.site))
    if site.latitude is None or site.longitude is None:
        raise SunvaneError("The place is needed. Add site.latitude=DEGREES site.longitude=DEGREES.")
    request = Request(config.source, site.latitude, site.longitude, config.step, config.start, config.end, config.url)
    cache = None if config.cache is None else Path(config.cache).expanduser()
    if config.cache == "auto":
        cache = platformdirs.user_cache_path("sunvane")
    with recording("fetch", config, track=False) as record:
        content, was_cached = download(request, cache, config.timeout, config.retries, config.refresh)
        name = f"{config.source}.csv"
        table = read_contents([(name, content)], name, Options(), site)
        (record.folder / name).write_bytes(content)
        write_table(table, record.folder / "weather.csv", {"request": request.address()})
        record.result |= {"source": config.source, "request": request.address(), "cached": was_cached}
        describe(record, table)
        if was_cached:
            print("This came from the cache; refresh=true downloads it again.")
