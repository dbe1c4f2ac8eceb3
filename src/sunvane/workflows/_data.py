"""The `data` and `site` keys that commands share."""

from dataclasses import dataclass, replace

from sunvane._errors import SunvaneError
from sunvane.readers import Site, Table, read_builtin, read_table


@dataclass
class DataConfig:
    name: str | None = None
    path: str | None = None
    station: str | None = None


@dataclass
class SiteConfig:
    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    utc_offset: float | None = None


def load_table(data: DataConfig, site: SiteConfig, expected_step: str | None = None) -> Table:
    """Read the file or, without one, the built-in. Whatever `site` gives overrides what the data say."""
    if data.path is not None:
        table = read_table(data.path, expected_step=expected_step)
    elif data.name is not None:
        table = read_builtin(data.name)
    else:
        raise SunvaneError("No data were given. Add data.path=FILE, or a built-in such as data=sand_point.")
    if data.station is not None:
        table = table.at_station(data.station)
    return replace(table, site=Site(**vars(site)).filled_from(table.site))
