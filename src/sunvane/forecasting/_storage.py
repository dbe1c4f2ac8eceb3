"""A model as a folder of JSON and safetensors. Loading it runs no code from the folder."""

import hashlib
import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import safetensors.numpy

from sunvane._errors import SunvaneError
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._model import Model
from sunvane.forecasting._tasks import Task
from sunvane.models._baselines import GroupMean, Line
from sunvane.readers import Site

FORMAT_VERSION = 1
SETTINGS, WEIGHTS = "model.json", "weights.safetensors"
_BASELINES = {"line": Line, "group_mean": GroupMean}
_Arrays = dict[str, np.ndarray]


def write_model(model: Model, folder: Path) -> None:
    """Write the two files into an existing folder."""
    fits = []
    arrays: _Arrays = {}
    for number, (station, fit) in enumerate(model.fits.items()):
        kind, state, own_arrays = _to_state(fit.estimator)
        arrays |= {f"{number}/{name}": np.ascontiguousarray(values) for name, values in own_arrays.items()}
        fits.append(
            {
                "station": station,
                "task": asdict(fit.task),
                "last_time": fit.last_time.isoformat(),
                "error_scale": fit.error_scale,
                "half_width": fit.half_width,
                "estimator": kind,
                "state": state,
            }
        )
    weights = safetensors.numpy.save(arrays)
    settings = {
        "format_version": FORMAT_VERSION,
        "name": model.name,
        "task": asdict(model.task),
        "step": model.step,
        "site": asdict(model.site),
        "data_hash": model.data_hash,
        "weights_sha256": hashlib.sha256(weights).hexdigest(),
        "fits": fits,
    }
    (folder / WEIGHTS).write_bytes(weights)
    (folder / SETTINGS).write_text(json.dumps(settings, indent=2, allow_nan=False) + "\n", encoding="utf-8")


def load_model(path: str | os.PathLike[str], device: str = "auto") -> Model:
    """Load the `model` folder that `sunvane train` wrote, given that folder or the one it is in.

    The model's `predict` takes a `sunvane.readers.Table` or a tidy DataFrame, and returns a DataFrame.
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
        return _assemble(settings, safetensors.numpy.load(weights), device)
    except SunvaneError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RuntimeError) as error:
        cause = f"{type(error).__name__}: {' '.join(str(error).split())}"
        raise SunvaneError(f"The model in {folder} is damaged ({cause}). Copy or train it again.") from None


def _assemble(settings: dict[str, Any], arrays: _Arrays, device: str) -> Model:
    fits = {}
    for number, saved in enumerate(settings["fits"]):
        own = {name.partition("/")[2]: values for name, values in arrays.items() if name.startswith(f"{number}/")}
        estimator = _from_state(saved["estimator"], saved["state"], own, device)
        half_width = None if saved["half_width"] is None else float(saved["half_width"])
        fits[saved["station"]] = Fit(
            Task(**saved["task"]), estimator, pd.Timestamp(saved["last_time"]), saved["error_scale"], half_width
        )
    task, site = Task(**settings["task"]), Site(**settings["site"])
    return Model(settings["name"], task, settings["step"], site, settings["data_hash"], fits)


def _to_state(estimator: Any) -> tuple[str, dict[str, Any], _Arrays]:
    for kind, baseline in _BASELINES.items():
        if isinstance(estimator, baseline):
            learned = {name: value for name, value in vars(estimator).items() if name.endswith("_")}
            names = learned.pop("feature_names_in_").tolist()
            del learned["n_features_in_"]
            return kind, {"params": estimator.get_params(), "feature_names": names}, learned
    from sunvane.models.anfis._state import to_state  # only now, since it imports torch

    return "anfis", *to_state(estimator)


def _from_state(kind: str, state: dict[str, Any], arrays: _Arrays, device: str) -> Any:
    if kind == "anfis":
        from sunvane.models.anfis._state import from_state

        return from_state(state, arrays, device)
    estimator = _BASELINES[kind](**state["params"])
    names = np.array(state["feature_names"], dtype=object)
    for name, value in {**arrays, "feature_names_in_": names, "n_features_in_": len(names)}.items():
        setattr(estimator, name, value)
    return estimator
