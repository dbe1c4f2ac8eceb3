"""The weather file, and the note beside it that says where it is from."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.readers import Site, Table, read_builtin, read_table
from sunvane.workflows._data import SiteConfig

_FORMAT_VERSION = 1
WIND_HEIGHTS = {"malaysia": 50.0, "sand_point": 10.0, "greensboro": 10.0, "miami": 10.0}  # m, of the built-ins


@dataclass
class WeatherConfig:
    name: str | None = None
    path: str | None = None
    wind_height: float | None = None


def write_weather(folder: Path, hours: pd.DataFrame, site: Site, wind_height: float | None, sources: Any) -> None:
    hours.to_csv(folder / "weather.csv", index_label="time", float_format="%.6g")
    note = {"format_version": _FORMAT_VERSION, "site": vars(site), "wind_height": wind_height, "sources": sources}
    _note_of(folder / "weather.csv").write_text(json.dumps(note, indent=2) + "\n", encoding="utf-8")


def load_weather(weather: WeatherConfig, site: SiteConfig) -> tuple[Table, float | None]:
    """The table and the height of its wind, in m. The user's keys come before whatever the file says."""
    if weather.path is not None:
        table = read_table(weather.path)
        noted_site, height = _read_note(_note_of(Path(weather.path).expanduser()))
    elif weather.name is not None:
        table, noted_site, height = read_builtin(weather.name), Site(), WIND_HEIGHTS[weather.name]
    else:
        raise SunvaneError("No weather was given. Add weather.path=FILE, or weather.name=sand_point.")
    table = replace(table, site=Site(**vars(site)).filled_from(noted_site).filled_from(table.site))
    return table, height if weather.wind_height is None else weather.wind_height


def _note_of(file: Path) -> Path:
    return file.with_suffix(".about.json")


def _read_note(file: Path) -> tuple[Site, float | None]:
    if not file.exists():
        return Site(), None
    try:
        note = json.loads(file.read_text(encoding="utf-8-sig"))
        if note["format_version"] <= _FORMAT_VERSION:
            return Site(**note["site"]), note["wind_height"] and float(note["wind_height"])
    except (OSError, ValueError, KeyError, TypeError):
        raise SunvaneError(f"{file} is damaged. Export again, or delete it and give the site.* keys.") from None
    raise SunvaneError(f"{file} was written by a newer Sunvane. Upgrade to read it.")
