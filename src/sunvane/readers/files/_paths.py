"""From paths, folders and patterns to the files that they mean."""

import glob
import io
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path, PurePosixPath

from sunvane._errors import SunvaneError, warn
from sunvane.readers._sheet import list_names

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".gz", ".zip", ".xlsx", ".parquet", ".epw", ".tm2")
# These are often the originals of the tables beside them, so they count only where there are none of those.
_FURTHER_SUFFIXES = (
    *(".xls", ".xlsb", ".xlsm", ".ods", ".nc", ".nc4", ".srw", ".op"),
    *(".bz2", ".xz", ".tar", ".tgz"),
)
_LAST_SUFFIXES = (".json", ".jsonl", ".ndjson", ".grib", ".grib2", ".grb", ".grb2")  # JSON is often only a note
_NOTE = re.compile(r"(read_?me|licen[cs]e|citation|md5sums?)\b.*\.txt", re.IGNORECASE)
_OUR_RESULT = "result.json"
_HIDDEN_PREFIXES = (".", "~")  # Office keeps a lock file, ~$NAME, beside each open one


def files_of(paths: Paths, suffixes: Sequence[str] = TABLE_SUFFIXES) -> list[Path]:
    """A file; a folder's tables; the matches of a pattern; or a list of those, which may be the text "[a,b]"."""
    if isinstance(paths, str | os.PathLike):
        return _files_of_one(os.fspath(paths), suffixes)
    if isinstance(paths, bytes | io.IOBase | Mapping) or not isinstance(paths, Iterable):
        raise SunvaneError(f"Cannot read from a value of type {type(paths).__name__}. Give the path of a file.")
    files = []
    for path in paths:
        files += files_of(path, suffixes)
    if not files:
        raise SunvaneError("The list of paths is empty. Give the path of a file.")
    return files


def tables_among(names: Sequence[str], source: str) -> list[str]:
    """Of the names in a folder or an archive, those of the files to read."""
    names = [name for name in names if PurePosixPath(name).name != _OUR_RESULT and not name.endswith(".about.json")]
    tables = [name for name in names if name.lower().endswith(TABLE_SUFFIXES)]
    further = [name for name in names if name.lower().endswith(_FURTHER_SUFFIXES)]
    last = [name for name in names if name.lower().endswith(_LAST_SUFFIXES)]
    if all(_NOTE.fullmatch(PurePosixPath(name).name) for name in tables):
        return further or last or tables
    if further:
        warn(f"{source}: left out {list_names(sorted(further))}. To read those too, give a list or a pattern with *.")
    return tables


def _files_of_one(text: str, suffixes: Sequence[str]) -> list[Path]:
    path = Path(text).expanduser()
    try:
        if text and path.is_dir():  # empty text would be the current folder
            return _files_in_folder(path, suffixes)
        if text and path.exists():
            return [path]
    except OSError as error:
        raise unreadable(path, error) from None
    if text.startswith("[") and text.endswith("]") and text[1:-1].strip():
        return files_of([part.strip(" '\"") for part in text[1:-1].split(",")], suffixes)
    return _files_of_pattern(path, suffixes)


def _files_in_folder(folder: Path, suffixes: Sequence[str]) -> list[Path]:
    visible = [file for file in folder.iterdir() if not file.name.startswith(_HIDDEN_PREFIXES)]
    tables = [file for file in visible if file.suffix.lower() in suffixes]
    if suffixes == TABLE_SUFFIXES:
        tables = [folder / name for name in tables_among([file.name for file in visible], str(folder))]
    if not tables:
        raise SunvaneError(
            f"The folder {folder} holds no {', '.join(suffixes[:3])} or like file. Give the path of one."
        )
    return sorted(tables)


def _files_of_pattern(path: Path, suffixes: Sequence[str]) -> list[Path]:
    # Only * and ? are wildcards. Brackets stay part of a name.
    pattern = glob.escape(str(path)).replace("[*]", "*").replace("[?]", "?")
    names = sorted(glob.glob(pattern))  # noqa: PTH207, since Path.glob takes no absolute pattern
    matches = [Path(name) for name in names if not name.endswith(".about.json")]
    if len(matches) > 1:
        matches = [match for match in matches if match.name != _OUR_RESULT]
    if not matches:
        raise SunvaneError(f"There is no file {path}. Check the path.")
    files = [match for match in matches if match.is_file()]
    return files or files_of(matches, suffixes)


def unreadable(path: Path, error: OSError) -> SunvaneError:
    return SunvaneError(f"Cannot read {path}: {error.strerror}. Check the path.")
