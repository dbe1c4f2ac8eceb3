"""The two files of a saved model: its settings as JSON, and its arrays as safetensors. Nothing is unpickled."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.numpy

from sunvane._errors import SunvaneError
from sunvane._wording import spelled

FORMAT_VERSION = 3
SETTINGS_FILE = "model.json"
WEIGHTS_FILE = "weights.safetensors"
MODEL_SUBFOLDER = "model"  # where the folder of a training keeps its model


def write_model_files(folder: Path, settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> None:
    """Write the two files into `folder`, which is made if need be."""
    contiguous_arrays = {name: np.ascontiguousarray(values) for name, values in arrays.items()}
    weights = safetensors.numpy.save(contiguous_arrays)
    head = {"format_version": FORMAT_VERSION, "weights_sha256": hashlib.sha256(weights).hexdigest()}
    text = json.dumps({**head, **settings}, indent=2, allow_nan=False)
    folder.mkdir(exist_ok=True)
    (folder / WEIGHTS_FILE).write_bytes(weights)
    (folder / SETTINGS_FILE).write_text(text + "\n", encoding="utf-8")


def read_model_files(path: str | os.PathLike[str]) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """The settings and the arrays of the model in `path`, or in its subfolder "model"."""
    folder = model_folder(path)
    with reporting_damage(folder):
        settings = json.loads((folder / SETTINGS_FILE).read_text(encoding="utf-8"))
        version = settings["format_version"]
        if version > FORMAT_VERSION:
            raise SunvaneError(
                f"The model in {folder} has format version {version}, but this Sunvane reads up to {FORMAT_VERSION}. "
                "Upgrade Sunvane."
            )
        weights = (folder / WEIGHTS_FILE).read_bytes()
        if hashlib.sha256(weights).hexdigest() != settings["weights_sha256"]:
            raise ValueError(f"{WEIGHTS_FILE} does not match its checksum")
        return settings, safetensors.numpy.load(weights)


def model_folder(path: str | os.PathLike[str]) -> Path:
    """The folder that holds model.json: the subfolder "model" of `path`, or `path` itself."""
    if not isinstance(path, str | os.PathLike):
        raise SunvaneError(f"A saved model is given as the path of its folder, not as {type(path).__name__}.")
    given = Path(path).expanduser()
    for folder in (given / MODEL_SUBFOLDER, given):
        if (folder / SETTINGS_FILE).is_file():
            return folder
    writer = spelled("`sunvane train`", "`save` or `sunvane train`")
    raise SunvaneError(f"There is no saved model in {given}. Give the model folder that {writer} wrote.")


@contextmanager
def reporting_damage(folder: Path) -> Iterator[None]:
    """Inside, an error that a broken file would cause becomes a plain message."""
    try:
        yield
    except SunvaneError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RuntimeError) as error:
        on_one_line = " ".join(str(error).split())
        cause = f"{type(error).__name__}: {on_one_line}"
        raise SunvaneError(f"The model in {folder} is damaged ({cause}). Copy or train it again.") from None
