"""The files that a job reads. A folder or a pattern counts only through the files that are read from it."""

from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.readers import files as reader_files
from sunvane.results import RESULT
from sunvane.workflows.config import Content, PathSetting, is_option, path_settings, settings_files

_RASTER_SUFFIXES = (".tif", ".tiff", ".hgt")
_NOTE_SUFFIX = ".about.json"
_MODEL_FOLDER = "model"
_MODEL_SETTINGS = "model.json"
_FILES_OF_A_MODEL = (_MODEL_SETTINGS, "weights.safetensors", "validation.csv")
_TEST_ROWS = (RESULT, "predictions.csv")
_FILES_OF_PREDICTIONS = (*_TEST_ROWS, "predictions.about.json", "validation.csv", "model/validation.csv")


def input_files(config: Any) -> list[Path]:
    """Some may not exist. It is for the command to name one that is missing."""
    files = settings_files()
    for setting in path_settings(config):
        try:
            files += _files_of(setting)
        except (SunvaneError, OSError, ValueError, RuntimeError):
            continue
    return files + files_of_listed_models(config)


def files_of_listed_models(config: Any) -> list[Path]:
    """The lists under `models` may name saved ones, whose runs must stay whole."""
    folders = getattr(config, "models", None) or []
    if not isinstance(folders, list):  # a list for each task, which may also name models that are yet to be trained
        listed = [model for models in vars(folders).values() for model in models or ()]
        folders = [model for model in listed if not is_option("model", model)]
    return [file for folder in folders for file in _files_of_model(Path(folder).expanduser(), with_test_rows=True)]


def _files_of(setting: PathSetting) -> list[Path]:
    path = Path(setting.path).expanduser()
    if setting.content is Content.RASTERS:
        return reader_files.files_of(setting.path, _RASTER_SUFFIXES)
    if setting.content is Content.TABLES or path.is_file():
        tables = reader_files.files_of(setting.path)
        return tables + [table.with_suffix(_NOTE_SUFFIX) for table in tables]
    if setting.content is Content.DESIGN:
        return [path / RESULT]
    if setting.content is Content.PREDICTIONS:
        return [path / name for name in _FILES_OF_PREDICTIONS]
    return _files_of_model(path, _compares_test_rows(setting.section))


def _files_of_model(path: Path, with_test_rows: bool) -> list[Path]:
    model = path if (path / _MODEL_SETTINGS).is_file() else path / _MODEL_FOLDER
    files = [model / name for name in _FILES_OF_A_MODEL]
    if with_test_rows:
        files += [model.parent / name for name in _TEST_ROWS]
    return files


def _compares_test_rows(section: dict[str, Any]) -> bool:
    """Without data, two models are compared on the predictions that lie beside them."""
    return bool(section.get("against")) and not getattr(section.get("data"), "is_given", False)
