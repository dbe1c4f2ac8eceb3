"""Predictions and their errors, from a folder or an MLflow run, with the records that stand in for the rest."""

import re
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.readers import read_builtin
from sunvane.results import read_result
from sunvane.timeseries import Note, Site, Table, one_station, with_temp_air
from sunvane.weather import Source, Texture, clock_of, weather_years
from sunvane.workflows.inputs._data import DataConfig, SiteConfig, load_table
from sunvane.workflows.tracking import best_run, connect, store_errors

VALIDATION = "validation.csv"  # in a saved model's folder, and beside the predictions of `predict`
_TASKS = {"solar": "solar", "wind": "wind_speed", "power_density": "wind_power_density"}
_COLUMNS = {"solar": "ghi", "wind": "wind_speed", "power_density": "wind_power_density"}
_SAME_PLACE, _MOST_YEARS = 0.5, 200  # degrees


@dataclass
class PredictionsConfig:
    solar: str | None
    wind: str | None
    power_density: str | None
    wind_height: float | None
    data: DataConfig
    site: SiteConfig
    residuals: bool
    block_days: int
    years: int | None
    seed: int
    out: str | None


@dataclass
class Predicted:
    """One run's result.json, its predictions by time, and its errors on unseen rows."""

    result: dict[str, Any]
    rows: pd.DataFrame
    errors: pd.DataFrame | None


@dataclass
class Inputs:
    """`runs` are under the keys that named them, and `recorded` holds what they do not predict."""

    config: PredictionsConfig
    runs: dict[str, Predicted]
    recorded: dict[str, Source]
    note: Note

    def hours(self, column: str = "predicted", only_tested: bool = False) -> tuple[pd.DataFrame, pd.Series | None]:
        """Weather from the predictions and their errors or, with "observed", from the measurements beside them."""
        config, sources = self.config, {}
        for key, run in self.runs.items():
            rows = run.rows[run.rows["split"] == "test"] if only_tested and "split" in run.rows else run.rows
            errors = run.errors if config.residuals and column == "predicted" and key != "power_density" else None
            sources[_COLUMNS[key]] = Source(rows[column], run.result["step"], errors)
        years = config.years if column == "predicted" else None
        return weather_years(sources | self.recorded, self.note.site, years, config.block_days, Texture(), config.seed)


def read_inputs(config: PredictionsConfig) -> Inputs:
    if not (named := {key: value for key in _TASKS if (value := getattr(config, key))}):
        raise SunvaneError("No predictions were given. Add solar=DIR or wind=DIR, the out folder of train or predict.")
    if not (1 <= config.block_days <= 60 and (config.years is None or 1 <= config.years <= _MOST_YEARS)):
        raise SunvaneError(f"block_days must lie between 1 and 60, and years between 1 and {_MOST_YEARS}, or be null.")
    config, table = replace(config, seed=abs(config.seed)), None
    if config.data.path or config.data.name:
        table = load_table(replace(config.data, station=None), config.site)
        table = table.at_station(config.data.station) if table.stations and config.data.station else table
    runs = {key: _fetched(key, name, config.data.station, table) for key, name in named.items()}
    site = _common_site(Site(**vars(config.site)), [Site(**run.result["site"]) for run in runs.values()])
    site = site.filled_from(table.site) if table else site
    recorded = _recorded(table, [_COLUMNS[key] for key in runs]) if table else {}
    if "power_density" in runs and "wind" not in runs and "wind_speed" not in recorded:
        raise SunvaneError("power_density needs the mean speed too. Add wind=DIR, or data.path=FILE with wind_speed.")
    for key, run in runs.items():
        if run.rows.index.tz is None and run.result["step"] not in ("day", "week", "month") and site.utc_offset is None:
            warn(f"The times have no UTC offset, so UTC{clock_of(site):+g} is assumed. site.utc_offset overrides.")
        if config.residuals and run.errors is None and key != "power_density":
            warn(f"The {key} predictions come without errors on unseen rows, so they stay smoother than weather.")
    height = _wind_height(runs["wind"].result) if "wind" in runs else table.wind_height if table else None
    sources = {key: {name: run.result[name] for name in ("model", "data_hash")} for key, run in runs.items()}
    for key, run in runs.items():
        sources[key]["run_id"] = run.result["run_id"] or run.result.get("model_run_id")
    sources |= {"data": {"columns": list(recorded), "data_hash": table.digest()}} if table else {}
    return Inputs(config, runs, recorded, Note(site, config.wind_height or height, sources))


def _fetched(key: str, name: str, station: str | None, table: Table | None) -> Predicted:
    """`name` is a folder, a run's id, or best, which may name its experiment after a colon."""
    folder = Path(name).expanduser()
    if (folder / "result.json").exists() or not re.fullmatch("[0-9a-f]{32}|best(:.+)?", name):
        return _read(key, folder, station)
    run_id = (
        best_run(_TASKS[key], name[5:] or None, table.digest() if table else None) if name.startswith("best") else name
    )
    client = connect()[0]
    from mlflow.exceptions import MlflowException

    with tempfile.TemporaryDirectory() as copy:
        with store_errors():
            try:
                client.get_run(run_id)
            except MlflowException:
                raise SunvaneError(f"{key}={name} is no folder, and no run in the MLflow store. Check it.") from None
            client.download_artifacts(run_id, "", copy)
        return _read(key, Path(copy), station)


def _read(key: str, folder: Path, station: str | None) -> Predicted:
    result = read_result(folder)
    if result.get("task") != _TASKS[key]:
        found = f"task={result['task']}" if "task" in result else f"`sunvane {result['command']}`"
        raise SunvaneError(f"{key}={folder} must hold predictions of task={_TASKS[key]}, but it is from {found}.")
    rows = _rows(folder / "predictions.csv", station)
    if kept := [file for file in (folder / VALIDATION, folder / "model" / VALIDATION) if file.exists()]:
        return Predicted(result, rows, _rows(kept[0], station, or_any=True))
    tested = rows[rows["split"] == "test"] if "split" in rows else rows[:0]
    return Predicted(result, rows, tested if len(tested) else None)


def _rows(file: Path, station: str | None, or_any: bool = False) -> pd.DataFrame:
    """With `or_any`, a lone station serves under any name, as a model of one station does."""
    try:
        rows = pd.read_csv(file, dtype={"station": str}, keep_default_na=False, na_values=[""])
        rows = rows.assign(time=pd.to_datetime(rows["time"], format="ISO8601")).astype({"predicted": float})
    except (OSError, ValueError, KeyError) as error:
        raise SunvaneError(f"Cannot read {file} ({error}). Run the command that wrote it again.") from None
    table = Table(rows, "hour")
    if station and len(table.stations) > or_any:
        table = table.at_station(station)
    return one_station(table).frame.set_index("time").sort_index()


def _recorded(table: Table, predicted: list[str]) -> dict[str, Source]:
    rows = one_station(table).frame.set_index("time").rename(columns={"irradiation": "ghi"}).dropna(axis=1, how="all")
    rows = with_temp_air(rows)
    names = [name for name in ("ghi", "wind_speed", "temp_air") if name in rows and name not in predicted]
    return {name: Source(rows[name], table.step, is_optional=True) for name in names}


def _wind_height(result: dict[str, Any]) -> float | None:
    data = result["config"]["data"]
    return result.get("wind_height") or (
        None if data["path"] or not data["name"] else read_builtin(data["name"]).wind_height
    )


def _common_site(given: Site, sites: list[Site]) -> Site:
    for name in ("latitude", "longitude"):
        known = [value for site in sites if (value := getattr(site, name)) is not None]
        if known and max(known) - min(known) > _SAME_PLACE:
            warn(f"The solar and wind predictions are for different places: {name} {known[0]:g} and {known[1]:g}.")
    return given.filled_from(sites[0]).filled_from(sites[-1])
