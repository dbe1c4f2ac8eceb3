"""Files on their way to a worker that does not have our disk, and back."""

import glob
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.workflows.config import path_settings

_WORKERS_FOLDER = "\0"  # stands for a folder that is not known yet; no path holds this character


@dataclass
class MovedPaths:
    """The paths that a worker has read, each under the one that the user gave."""

    on_worker: dict[str, str]

    def restored(self, value: Any) -> Any:
        """Text, or plain dictionaries and lists, with the user's paths in place of the worker's."""
        if isinstance(value, dict):
            return {key: self.restored(item) for key, item in value.items()}
        if isinstance(value, list):
            return [self.restored(item) for item in value]
        if isinstance(value, str):
            for given_path, workers_path in self.on_worker.items():
                value = value.replace(workers_path, given_path)
        return value


@dataclass
class PackedInputs:
    """The files that jobs read, by name, and what each path in their settings becomes among those files."""

    files: dict[str, bytes] = field(default_factory=dict)
    paths: dict[str, str] = field(default_factory=dict)

    def unpack(self, folder: Path, config: Any) -> MovedPaths:
        """Write the files into a folder, and point the config at them."""
        unpack_files(self.files, folder)
        on_worker = {}
        for setting in path_settings(config):
            given_path = setting.path
            if given_path in self.paths:
                on_worker[given_path] = self.paths[given_path].replace(_WORKERS_FOLDER, folder.as_posix())
                setting.section[setting.key] = on_worker[given_path]
        return MovedPaths(on_worker)


def pack_inputs(configs: Sequence[Any]) -> PackedInputs:
    """Read what the configs name. What cannot be read is left for the job to miss, and to name."""
    packed = PackedInputs()
    for text in {setting.path for config in configs for setting in path_settings(config)}:
        is_list = text.startswith("[") and not Path(text).exists()
        parts = [part.strip(" '\"") for part in text[1:-1].split(",")] if is_list else [text]
        paths = [Path(part).expanduser().resolve() for part in parts]
        files = [file for path in paths for file in _files_at(path)]
        if not files:
            continue
        joined_paths = ",".join(f"{_WORKERS_FOLDER}/{_name_of(path)}" for path in paths)
        packed.paths[text] = f"[{joined_paths}]" if is_list else joined_paths
        for file in files:
            with suppress(OSError):
                packed.files[_name_of(file)] = file.read_bytes()
    return packed


def pack_folder(folder: Path) -> dict[str, bytes]:
    """The content of each file in a folder, by its name there."""
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def unpack_files(files: dict[str, bytes], folder: Path) -> None:
    """Write packed files into a folder."""
    for name, content in files.items():
        file = (folder / name).resolve()
        if not file.is_relative_to(folder.resolve()):
            raise SunvaneError(f"A worker sent the file {name}, which lies outside its folder.")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content)


def _files_at(path: Path) -> list[Path]:
    """A file with its note, all that a folder holds, or the same for each match of a pattern."""
    matches = [path] if path.exists() else map(Path, glob.glob(str(path)))  # noqa: PTH207, the pattern is absolute
    files: list[Path] = []
    for match in matches:
        if match.is_dir():
            files += match.rglob("*")
        else:
            files += [match, match.with_suffix(".about.json")]
    return files


def _name_of(path: Path) -> str:
    return path.relative_to(path.anchor).as_posix()
