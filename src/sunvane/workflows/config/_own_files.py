"""A user's YAML files that a key names: a case, a study, an experiment, or any other option of a group."""

from pathlib import Path
from typing import Any

from omegaconf import DictConfig, OmegaConf

from sunvane._errors import SunvaneError
from sunvane._yaml import read_yaml
from sunvane.results import flattened
from sunvane.workflows.config._choices import options_of
from sunvane.workflows.config._mistakes import plain_errors
from sunvane.workflows.config._references import check_references
from sunvane.workflows.config._sources import note_settings_file, own_folder


def is_yaml_file(name: object) -> bool:
    """Whether a value names a file, rather than an option."""
    return str(name).lower().endswith((".yaml", ".yml"))


def is_option(group: str, name: object) -> bool:
    """Whether it names a built-in option of the group, one in the user's --config-dir, or a YAML file."""
    return name in options_of(group, own_folder()) or is_yaml_file(name)


def read_option_file(group: str, file: Path) -> Any:
    """A file in place of a built-in option. An experiment sets keys from the top, and any other those of its group."""
    label = f"{group}={file}"
    content = _read_keys(file, label)
    if group == "experiment":
        return content
    if group == "case":
        _state_format(content)
        _start_paths_from(file.parent, content, label)
    check_references({group: OmegaConf.to_container(content)}, label)
    return {group: content}


def read_settings_file(key: str, name: str, config_dir: Path | None) -> dict[str, Any]:
    """The keys in a file such as a study, written as on the command line. Its paths start from its own folder."""
    file = Path(name).expanduser()
    if config_dir is not None and not file.is_file():
        file = config_dir / key / f"{name}.yaml"
    with plain_errors(f"Cannot read {file}"):
        content: Any = OmegaConf.to_container(_read_keys(file, f"{key}={file}"), resolve=True)
    if not content:
        raise SunvaneError(f"{file} must hold keys such as data: and case:. `sunvane {key} --help` lists them.")

    keys = dict(flattened({str(section): value for section, value in content.items()}, "."))
    for setting, value in keys.items():
        names_a_file = setting.endswith(".path") or (setting == "case" and is_yaml_file(value))
        if value and names_a_file:
            keys[setting] = _path_from(file.parent, value)
        elif setting.partition(".")[0] == "models" and isinstance(value, list):
            keys[setting] = [_saved_model_from(file.parent, model) for model in value]
    if _is_whole_case(content.get("case")):
        keys = {setting: value for setting, value in keys.items() if not _is_value_of_case(setting)}
        keys["case"] = content["case"]
        _state_format(keys["case"])
    return keys


def as_keys(content: Any, label: str) -> DictConfig:
    """The content of a YAML file, for OmegaConf."""
    if content is None:
        content = {}
    if not isinstance(content, dict):
        raise SunvaneError(f"{label} must hold keys, as lines of KEY: VALUE with a space after the colon.")
    check_references(content, label)
    with plain_errors(f"Cannot read {label}"):
        return OmegaConf.create(content)


def _read_keys(file: Path, label: str) -> DictConfig:
    note_settings_file(file)
    return as_keys(read_yaml(file, label), label)


def _state_format(case: Any) -> None:
    from sunvane.sizing import UNSTATED_FORMAT

    case.setdefault("format_version", UNSTATED_FORMAT)


def _start_paths_from(folder: Path, case: DictConfig, label: str) -> None:
    from sunvane.sizing import FILE_KEYS

    for key in FILE_KEYS:
        with plain_errors(f"Cannot read {label}"):
            path = OmegaConf.select(case, key)
            if path:
                OmegaConf.update(case, key, _path_from(folder, path))


def _path_from(folder: Path, path: object) -> str:
    return str(folder / Path(str(path)).expanduser())


def _saved_model_from(folder: Path, model: object) -> object:
    """A name stays as it is, even if a run's folder beside the file is called the same."""
    path = Path(_path_from(folder, model))
    return str(path.absolute()) if path.is_dir() and not is_option("model", model) else model


def _is_whole_case(case: object) -> bool:
    """Rather than changes to the example."""
    return isinstance(case, dict) and "economics" in case


def _is_value_of_case(key: str) -> bool:
    """A case's paths are not counted: they stay keys, as they were moved to start from the file's folder."""
    return key.startswith("case.") and not key.endswith(".path")
