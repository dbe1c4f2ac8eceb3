"""The `nwp` keys: the runs of a weather model."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from sunvane import readers
from sunvane._errors import SunvaneError
from sunvane.readers import Options
from sunvane.timeseries import Site, WeatherRuns


@dataclass
class NwpConfig(Options):
    """A file of a weather model's runs, and how to read it.

    `station` keeps one station's rows. `accumulated` names the columns of running totals. `delay` is the time from
    the start of a run until it is published, in hours.
    """

    path: str | None = None
    station: str | None = None
    accumulated: list[str] = field(default_factory=list)
    delay: float | None = None


def load_nwp(config: NwpConfig, site: Site, reading: Mapping[str, Any] | None = None) -> WeatherRuns | None:
    """The runs, or None without a path.

    `reading` is a saved model's. It fills in the options that are at their defaults, as far as they fit the file.
    """
    if config.path is None:
        defaults = NwpConfig()
        keys = [f"nwp.{key.name}" for key in fields(config) if getattr(config, key.name) != getattr(defaults, key.name)]
        if keys:
            raise SunvaneError(f"{', '.join(keys)} would have no effect without a weather model. Add nwp.path=FILE.")
        return None
    runs = readers.read_runs(config.path, config, config.accumulated, site, reading)
    if config.station is None:
        return runs
    return runs.at_station(config.station)
