"""A station's trained model as the files of its folder, and back."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd

from sunvane._files import write_csv
from sunvane.forecasting._altitude import PressureRange
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._intervals import Interval
from sunvane.forecasting._model_files import write_model_files
from sunvane.forecasting._task import Task
from sunvane.forecasting._trained import TrainedModel
from sunvane.models import Arrays, Wavelet, add_group, from_state, take_group, to_state
from sunvane.results import json_values
from sunvane.timeseries import Site, written_offset

VALIDATION_FILE = "validation.csv"


def write_trained_model(model: TrainedModel, folder: Path) -> None:
    """Write model.json, the weights and any validation errors into `folder`, which is made if need be."""
    station_fits = list(model.fits.items())
    for station, shorter_fits in model.shorter_fits.items():
        station_fits += [(station, fit) for fit in shorter_fits]

    saved_fits = []
    arrays: Arrays = {}
    for number, (station, fit) in enumerate(station_fits):
        saved_fit, fit_arrays = _fit_to_state(fit)
        saved_fits.append({"station": station} | saved_fit)
        arrays |= add_group(fit_arrays, number)
    settings = {
        "name": model.name,
        "task": asdict(model.task),
        "step": model.step,
        "site": json_values(asdict(model.site)),
        "wind_height": model.wind_height,
        "data_hash": model.data_hash,
        "has_validation": model.validation is not None,
        "fits": saved_fits,
    }
    write_model_files(folder, settings, arrays)
    if model.validation is not None:
        write_csv(model.validation, folder / VALIDATION_FILE)


def restore_trained_model(
    folder: Path, settings: dict[str, Any], arrays: Arrays, device: str, trust: bool
) -> TrainedModel:
    """The model in `folder`, whose settings and arrays have been read."""
    model = TrainedModel(
        name=settings["name"],
        task=_restore_task(settings["task"]),
        step=settings["step"],
        site=Site(**settings["site"]),
        data_hash=settings["data_hash"],
        fits={},
        wind_height=settings.get("wind_height"),
    )
    if settings.get("has_validation", True):  # otherwise the file is left over from another model
        model.validation = _read_validation(folder / VALIDATION_FILE)
    for number, saved_fit in enumerate(settings["fits"]):
        if settings["format_version"] == 1:
            saved_fit = _from_version_1(saved_fit)
        fit = _restore_fit(saved_fit, take_group(arrays, number), device, trust)
        if fit.task.horizon == model.task.horizon:
            model.fits[saved_fit["station"]] = fit
        else:
            model.shorter_fits.setdefault(saved_fit["station"], []).append(fit)
    if model.site.utc_offset is None:  # an older model may have its clock only in the time of its last row
        last_times = pd.Series([fit.last_time for fit in model.fits.values()])
        model.site = replace(model.site, utc_offset=written_offset(last_times))
    return model


def _fit_to_state(fit: Fit) -> tuple[dict[str, Any], Arrays]:
    estimator_kind, estimator_state, arrays = to_state(fit.estimator)
    saved_fit = {
        "task": asdict(fit.task),
        "last_time": fit.last_time.isoformat(),
        "error_scale": fit.error_scale,
        "interval": asdict(fit.interval) if fit.interval else None,
        "pressures": fit.pressures,
        "estimator": estimator_kind,
        "state": estimator_state,
    }
    return saved_fit, arrays


def _restore_fit(saved: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Fit:
    return Fit(
        task=_restore_task(saved["task"]),
        estimator=from_state(saved["estimator"], saved["state"], arrays, device, trust),
        last_time=pd.Timestamp(saved["last_time"]),
        error_scale=saved["error_scale"],
        interval=Interval(**saved["interval"]) if saved["interval"] else None,
        pressures=PressureRange(*saved["pressures"]) if saved["pressures"] else None,
    )


def _restore_task(saved: dict[str, Any]) -> Task:
    wavelet = Wavelet(**saved["wavelet"]) if saved.get("wavelet") else None
    return Task(**(saved | {"wavelet": wavelet}))


def _from_version_1(saved_fit: dict[str, Any]) -> dict[str, Any]:
    """Its interval had one width for all rows, the same each way."""
    half_width = saved_fit["half_width"]
    interval = None
    if half_width is not None:
        interval = {"below": float(half_width), "above": float(half_width)}
    return saved_fit | {"interval": interval, "pressures": None}


def _read_validation(file: Path) -> pd.DataFrame | None:
    if not file.is_file():
        return None
    column_types = {"station": str, "observed": float, "predicted": float}
    rows = pd.read_csv(file, dtype=column_types, keep_default_na=False, na_values=[""])  # a station may be called NA
    return rows.assign(time=pd.to_datetime(rows["time"], format="ISO8601"))
