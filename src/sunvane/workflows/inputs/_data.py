"""The `data`, `weather`, `load` and `site` keys that commands share."""

from dataclasses import dataclass

from sunvane._errors import SunvaneError
from sunvane.readers import Options, read_builtin, read_files, resampled_and_filled, worded_for
from sunvane.timeseries import Site, Table, as_table


@dataclass
class LoadConfig(Options):
    path: str | None = None


@dataclass
class DataConfig(Options):
    name: str | None = None
    path: str | None = None
    station: str | None = None

    @property
    def is_given(self) -> bool:
        return bool(self.name or self.path or self.station)


@dataclass
class SiteConfig:
    latitude: float | None = None
    longitude: float | None = None
    altitude: float | None = None
    utc_offset: float | None = None

    def to_site(self) -> Site:
        return Site(**vars(self))


def load_table(
    data: DataConfig,
    site: SiteConfig,
    expected_step: str | None = None,
    key: str = "data",
    preferred_wind_height: float | None = None,
) -> Table:
    """Read the file or, without one, the built-in. Whatever `site` gives overrides what the data say."""
    given = site.to_site()
    if data.path is not None:
        table = read_files(data.path, data, given, expected_step, key, preferred_wind_height)
    elif data.name is not None:
        table = read_builtin(data.name)
        with worded_for(key):
            data.check()
            table = resampled_and_filled(as_table(table, given, data.wind_height), data)
    else:
        builtin = "data=sand_point" if key == "data" else f"{key}.name=sand_point"
        raise SunvaneError(f"No {key} were given. Add {key}.path=FILE, or a built-in such as {builtin}.")
    return table if data.station is None else table.at_station(data.station)
