"""`sunvane export`."""

import warnings
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.readers import Site, Table, read_builtin
from sunvane.readers._note import Note, write_note
from sunvane.readers._read import read_frame
from sunvane.synthesis._weather import Texture, clock_of, synthesised
from sunvane.workflows._console import print_table
from sunvane.workflows._data import DataConfig, SiteConfig, load_table
from sunvane.workflows._run import read_result, recording

_TASKS = {"solar": "solar", "wind": "wind_speed"}
_SAME_PLACE = 0.5  # degrees


@dataclass
class Config:
    solar: str | None
    wind: str | None
    wind_height: float | None
    data: DataConfig
    site: SiteConfig
    seed: int
    out: str | None


def run(config: Config) -> None:
    folders = {key: Path(value).expanduser() for key in _TASKS if (value := getattr(config, key))}
    if not folders:
        raise SunvaneError("No predictions were given. Add solar=DIR or wind=DIR, the out folder of train or predict.")
    with recording("export", config, track=False) as record:
        results = {key: _result_of(key, folder) for key, folder in folders.items()}
        site = _common_site(Site(**vars(config.site)), [Site(**result["site"]) for result in results.values()])
        columns = {}
        for key, folder in folders.items():
            name, table = results[key]["target"], _predictions(folder, results[key]["target"], config.data.station)
            hourly = _hourly(table, name, site, abs(config.seed))
            columns["ghi" if key == "solar" else name] = hourly
        hours = pd.concat(columns, axis=1, join="inner", sort=True).dropna(how="all")
        if hours.empty:
            raise SunvaneError("The solar and wind predictions share no hour. Predict both for the same period.")
        if config.data.path or config.data.name:
            station = load_table(replace(config.data, station=None), config.site)
            if station.stations and config.data.station:
                station = station.at_station(config.data.station)
            hours["temp_air"] = _hourly(station, "temp_air", site, 0)

        height = config.wind_height or (_wind_height(results["wind"]) if "wind" in results else None)
        sources = {
            key: {name: result[name] for name in ("run_id", "model", "data_hash")} for key, result in results.items()
        }
        file = record.folder / "weather.csv"
        hours.tz_convert(round(clock_of(site) * 3600)).to_csv(file, index_label="time", float_format="%.6g")
        write_note(file, Note(site, height, sources))
        record.result |= {"hours": len(hours), "means": hours.mean().to_dict(), "sources": sources}
        _warn(
            "Predictions are smoother than weather. They lack the darkest and calmest spells and the gales, so LPSP "
            "and turbine yield can be far off. Check the design on records, with `sunvane simulate design=DIR`."
        )
        rows = [[name, values.count(), values.mean(), values.max()] for name, values in hours.items()]
        print_table(f"{hours.index[0]:%Y-%m-%d} to {hours.index[-1]:%Y-%m-%d}", ["", "hours", "mean", "highest"], rows)


def _warn(message: str) -> None:
    warnings.warn(message, SunvaneWarning, stacklevel=2)


def _result_of(key: str, folder: Path) -> dict[str, Any]:
    result = read_result(folder)
    if result.get("task") != _TASKS[key]:
        found = f"task={result['task']}" if "task" in result else f"`sunvane {result['command']}`"
        raise SunvaneError(f"{key}={folder} must hold predictions of task={_TASKS[key]}, but it is from {found}.")
    return result


def _wind_height(result: dict[str, Any]) -> float | None:
    data = result["config"]["data"]
    return result.get("wind_height") or (
        None if data["path"] or not data["name"] else read_builtin(data["name"]).wind_height
    )


def _common_site(given: Site, sites: list[Site]) -> Site:
    for name in ("latitude", "longitude"):
        known = [value for site in sites if (value := getattr(site, name)) is not None]
        if known and max(known) - min(known) > _SAME_PLACE:
            _warn(f"The solar and wind predictions are for different places: {name} {known[0]:g} and {known[1]:g}.")
    return given.filled_from(sites[0]).filled_from(sites[-1])


def _predictions(folder: Path, target: str, station: str | None) -> Table:
    file = folder / "predictions.csv"
    try:
        cells = pd.read_csv(file, dtype=str, keep_default_na=False).rename(columns={"predicted": target})
    except (OSError, ValueError) as error:
        raise SunvaneError(f"Cannot read {file} ({error}). Run the command that wrote it again.") from None
    if "split" in cells and (seen := (cells["split"] == "train").sum()):
        _warn(f"{seen} of the {len(cells)} rows in {file} are training rows. split=blocks predicts every row unseen.")
    table = read_frame(cells.filter(["time", "station", target]), None, str(file))
    return table.at_station(station) if station and table.stations else table


def _hourly(table: Table, name: str, site: Site, seed: int) -> pd.Series:
    if len(table.stations) > 1:
        raise SunvaneError(f"The rows are from {', '.join(table.stations)}. Choose one with data.station=NAME.")
    if name not in table.frame:
        raise SunvaneError(f"The data have no column {name!r}. Add it, or leave the data out.")
    values = table.frame.set_index("time")[name]
    if table.step_hours < 24:
        zoned = values if values.index.tz else values.set_axis(replace(table, site=site).zoned_times())
        return zoned.resample("h", origin="start" if table.step == "hour" else "start_day").mean()
    alone = Table(table.frame[["time", name]], table.step, site)
    return synthesised(alone, Texture(), seed).frame.set_index("time").iloc[:, 0]
