"""The `data`, `weather`, `load` and `site` keys that commands share."""

from collections.abc import Collection
from dataclasses import dataclass, replace

from sunvane._errors import SunvaneError
from sunvane._wording import reading_section
from sunvane.readers import Options, read_builtin_with, read_files
from sunvane.timeseries import Site, Table, given_offset


@dataclass
class LoadConfig(Options):
    """A file of loads, and how to read it."""

    path: str | None = None


@dataclass
class DataConfig(Options):
    """A file or the name of a built-in record, and how to read it. `station` keeps one station's rows."""

    name: str | None = None
    path: str | None = None
    station: str | None = None

    @property
    def is_given(self) -> bool:
        return bool(self.name or self.path or self.station)


@dataclass
class SiteConfig:
    """The fields of a `Site`, which Hydra cannot fill in because it is frozen."""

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
    case_site: Site | None = None,
    *,
    wanted: Collection[str] = (),
    needed: Collection[str] | None = (),
) -> Table:
    """Read the file or, without one, the built-in record. Whatever `site` gives overrides what the data say.

    `key` is the section that `data` came from, for messages. `preferred_wind_height`, in m, only chooses among a
    file's wind speeds from several heights. `case_site` serves a file that does not say where it is from.
    Those of the `wanted` names that are headers of the file are kept as own columns. A doubt about a column stops
    the reading only if its quantity is `needed`. With None, it does so as in `read_table`.
    """
    if data.path is not None:
        table = read_files(
            data.path,
            data,
            site.to_site(),
            expected_step,
            key,
            preferred_wind_height,
            case_site,
            wanted=wanted,
            needed=needed,
        )
    elif data.name is not None:
        with reading_section(key):
            table = read_builtin_with(data.name, data, site.to_site())
    else:
        builtin = "data=sand_point" if key == "data" else f"{key}.name=sand_point"
        raise SunvaneError(f"No {key} were given. Add {key}.path=FILE, or a built-in such as {builtin}.")
    if data.station is None:
        return table
    return table.at_station(data.station)


def load_reference(reference: DataConfig, site: Site, preferred_wind_height: float | None = None) -> Table:
    """`site` serves a file that does not say where it is from."""
    return load_table(reference, SiteConfig(), None, "reference", preferred_wind_height, case_site=site)


def site_for_reference(record: Table) -> Site:
    """The record's site, with its clock only if the user has given that."""
    return replace(record.site, utc_offset=given_offset(record))
