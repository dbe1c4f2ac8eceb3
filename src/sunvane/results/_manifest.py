"""The hidden list of the files that Sunvane wrote in a folder, each with its checksum."""

import hashlib
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path, PureWindowsPath

MANIFEST = ".sunvane-files.json"
_FORMAT_VERSION = 1


@dataclass(frozen=True)
class Entry:
    """A file as it was written. `name` is its path inside the folder, with forward slashes."""

    name: str
    sha256: str
    command: str | None  # None where that is not known

    def is_unchanged_in(self, folder: Path) -> bool:
        """Whether the file is there with this content, and is reached through no link."""
        file = folder
        for part in self.name.split("/"):
            file = file / part
            if file.is_symlink():
                return False
        return checksum(file) == self.sha256


@dataclass
class Manifest:
    """While files are being replaced, a name has two entries, so that both contents are known after a kill."""

    entries: list[Entry] = field(default_factory=list)
    last_run: list[str] = field(default_factory=list)  # the names of the files that the last run wrote

    def lists(self, name: str, sha256: str | None) -> bool:
        """Whether Sunvane wrote this content under this name. Not all file systems tell capitals apart."""
        return any(entry.sha256 == sha256 and entry.name.casefold() == name.casefold() for entry in self.entries)

    def write(self, file: Path) -> None:
        content = {"format_version": _FORMAT_VERSION} | asdict(self)
        file.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")


def read_manifest(folder: Path) -> Manifest | None:
    """None if the folder has none. One that is damaged, or from a newer Sunvane, vouches for nothing."""
    try:
        content = json.loads((folder / MANIFEST).read_text(encoding="utf-8"))
        if content["format_version"] != _FORMAT_VERSION:
            return Manifest()
        entries = [Entry(**entry) for entry in content["entries"]]
        last_run = [str(name) for name in content["last_run"]]
        return Manifest([entry for entry in entries if _stays_inside(entry.name)], last_run)
    except FileNotFoundError:
        return None
    except (OSError, ValueError, KeyError, TypeError):
        return Manifest()


def entries_of(folder: Path, command: str) -> list[Entry]:
    """An entry for every file in a draft."""
    return [Entry(name, str(checksum(folder / name)), command) for name in file_names_in(folder)]


def file_names_in(folder: Path) -> list[str]:
    """The names of the files and links at any depth."""
    files = [path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()]
    return sorted(file.relative_to(folder).as_posix() for file in files)


def checksum(file: Path) -> str | None:
    """The SHA-256 of a plain file. None for a link, a folder, or what cannot be read."""
    try:
        if file.is_symlink() or not file.is_file():
            return None
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except OSError:
        return None


def _stays_inside(name: str) -> bool:
    path = PureWindowsPath(name)  # which knows drives, and both kinds of slash
    return not path.anchor and ".." not in path.parts and "\0" not in name
