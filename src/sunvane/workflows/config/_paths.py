"""The keys that name files. A key means the same in every command and section, so its name tells."""

from collections.abc import Iterator
from dataclasses import dataclass, is_dataclass
from enum import Enum, auto
from typing import Any


class Content(Enum):
    """What a path leads to."""

    TABLES = auto()  # a file, a folder, a pattern or a list
    RASTERS = auto()  # the same
    MODEL = auto()  # a saved model, or the out folder that holds it
    PREDICTIONS = auto()  # the out folder of train or predict
    DESIGN = auto()  # the out folder of size


_CONTENT_OF_KEYS = {
    "path": Content.TABLES,
    "stations": Content.TABLES,
    "dem": Content.RASTERS,
    "land_cover": Content.RASTERS,
    "model": Content.MODEL,
    "against": Content.MODEL,
    "solar": Content.PREDICTIONS,
    "wind": Content.PREDICTIONS,
    "power_density": Content.PREDICTIONS,
    "design": Content.DESIGN,
}


@dataclass
class PathSetting:
    """A key that names a file. `section` holds the keys of its section, so a change there changes the config."""

    section: dict[Any, Any]
    key: str

    @property
    def path(self) -> str:
        return str(self.section[self.key])

    @property
    def content(self) -> Content:
        return _CONTENT_OF_KEYS[self.key]


def path_settings(config: Any) -> Iterator[PathSetting]:
    """Each key of a config, at any depth, that is given a path."""
    section = vars(config) if is_dataclass(config) else config
    for key, value in section.items():
        if is_dataclass(value) or isinstance(value, dict):
            yield from path_settings(value)
        elif key in _CONTENT_OF_KEYS and isinstance(value, str) and value:
            yield PathSetting(section, key)
