"""A model as a folder of JSON and safetensors. Loading it unpickles nothing."""

import hashlib
import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import safetensors.numpy

from sunvane._errors import SunvaneError
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._intervals import Interval
from sunvane.forecasting._model import Model
from sunvane.forecasting._tasks import Task
from sunvane.models import Arrays, Wavelet, from_state, to_state, under
from sunvane.timeseries import Site

if TYPE_CHECKING:
    from sunvane.forecasting.network import NetworkModel

FORMAT_VERSION = 2
SETTINGS, WEIGHTS = "model.json", "weights.safetensors"


def write_model(model: "Model | NetworkModel", folder: Path) -> None:
    """Write the two files into an existing folder."""
    if isinstance(model, Model):
        settings, arrays = _to_state(model)
    else:
        from sunvane.forecasting.network import _storage  # only now, since it imports torch and rasterio

        settings, arrays = _storage.to_state(model)
    weights = safetensors.numpy.save({name: np.ascontiguousarray(values) for name, values in arrays.items()})
    settings = {"format_version": FORMAT_VERSION, "weights_sha256": hashlib.sha256(weights).hexdigest()} | settings
    (folder / WEIGHTS).write_bytes(weights)
    (folder / SETTINGS).write_text(json.dumps(settings, indent=2, allow_nan=False) + "\n", encoding="utf-8")


def _to_state(model: Model) -> tuple[dict[str, Any], Arrays]:
    fits = []
    arrays: Arrays = {}
    shorter = [(station, fit) for station, own in model.shorter.items() for fit in own]
    for number, (station, fit) in enumerate([*model.fits.items(), *shorter]):
        kind, state, own_arrays = to_state(fit.estimator)
        arrays |= {f"{number}/{name}": values for name, values in own_arrays.items()}
        fits.append(
            {
                "station": station,
                "task": asdict(fit.task),
                "last_time": fit.last_time.isoformat(),
                "error_scale": fit.error_scale,
                "interval": fit.interval and asdict(fit.interval),
                "pressures": fit.pressures,
                "estimator": kind,
                "state": state,
            }
        )
    about = {"name": model.name, "task": asdict(model.task), "step": model.step, "site": asdict(model.site)}
    return about | {"data_hash": model.data_hash, "fits": fits}, arrays


def load_model(path: str | os.PathLike[str], device: str = "auto", *, trust: bool = False) -> "Model | NetworkModel":
    """Load the `model` folder that `sunvane train` wrote, given that folder or the one it is in.

    The model's `predict` takes a `sunvane.readers.Table` or a tidy DataFrame, and returns a DataFrame.
    That of a network takes `site=Site(latitude, longitude)` and `height` instead.
    `trust` allows a plugged-in regressor from outside scikit-learn, whose own code then runs.
    """
    given = Path(path).expanduser()
    folder = given / "model" if (given / "model" / SETTINGS).is_file() else given
    if not (folder / SETTINGS).is_file():
        raise SunvaneError(f"There is no saved model in {given}. Give the model folder that `sunvane train` wrote.")
    try:
        settings = json.loads((folder / SETTINGS).read_text(encoding="utf-8"))
        if (version := settings["format_version"]) > FORMAT_VERSION:
            raise SunvaneError(
                f"The model in {folder} has format version {version}, but this Sunvane reads up to {FORMAT_VERSION}. "
                "Upgrade Sunvane."
            )
        weights = (folder / WEIGHTS).read_bytes()
        if hashlib.sha256(weights).hexdigest() != settings["weights_sha256"]:
            raise ValueError(f"{WEIGHTS} does not match its checksum")
        if settings.get("kind") == "network":
            from sunvane.forecasting.network import _storage

            return _storage.from_state(settings, safetensors.numpy.load(weights), device)
        settings = _from_version_1(settings) if version == 1 else settings
        return _assemble(settings, safetensors.numpy.load(weights), device, trust)
    except SunvaneError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RuntimeError) as error:
        cause = f"{type(error).__name__}: {' '.join(str(error).split())}"
        raise SunvaneError(f"The model in {folder} is damaged ({cause}). Copy or train it again.") from None


def _assemble(settings: dict[str, Any], arrays: Arrays, device: str, trust: bool) -> Model:
    task, site = _task(settings["task"]), Site(**settings["site"])
    model = Model(settings["name"], task, settings["step"], site, settings["data_hash"], {})
    for number, saved in enumerate(settings["fits"]):
        fit = Fit(
            _task(saved["task"]),
            from_state(saved["estimator"], saved["state"], under(arrays, number), device, trust),
            pd.Timestamp(saved["last_time"]),
            saved["error_scale"],
            saved["interval"] and Interval(**saved["interval"]),
            saved["pressures"],
        )
        if fit.task.horizon == task.horizon:
            model.fits[saved["station"]] = fit
        else:
            model.shorter.setdefault(saved["station"], []).append(fit)
    return model


def _task(saved: dict[str, Any]) -> Task:
    return Task(**saved | {"wavelet": saved.get("wavelet") and Wavelet(**saved["wavelet"])})


def _from_version_1(settings: dict[str, Any]) -> dict[str, Any]:
    """It had one width for all rows, the same each way."""
    for saved in settings["fits"]:
        width = saved["half_width"]
        saved |= {
            "interval": None if width is None else {"below": float(width), "above": float(width)},
            "pressures": None,
        }
    return settings
