"""From paths to the bytes of each file, unpacked and within the size limit."""

import glob
import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from sunvane._errors import SunvaneError

MAX_BYTES = 10**9  # of all the files together, unpacked
ZIP_SIGNATURE = b"PK\x03\x04"

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".gz", ".zip", ".xlsx", ".parquet", ".epw", ".tm2")
_HIDDEN_PREFIXES = (".", "~")  # Office keeps a lock file, ~$NAME, beside each open one
_GZIP_SIGNATURE = b"\x1f\x8b"
_CHUNK_BYTES = 2**24


class FileContent(NamedTuple):
    """`source` is what messages call the file."""

    source: str
    content: bytes


def files_of(paths: Paths, suffixes: Sequence[str] = _TABLE_SUFFIXES) -> list[Path]:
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


def read_bytes(files: Sequence[Path]) -> Iterator[FileContent]:
    """Each file, or each table in a zip archive."""
    bytes_left = MAX_BYTES
    for file in files:
        try:
            for unpacked in _unpack(str(file), _read_file(file, bytes_left), bytes_left):
                check_size(len(unpacked.content), unpacked.source, bytes_left)
                bytes_left -= len(unpacked.content)
                yield unpacked
        except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise SunvaneError(f"{file} is damaged or cut short ({error}). Copy or download it again.") from None
        except OSError as error:
            raise _unreadable(file, error) from None


def check_size(size_bytes: int, source: str, bytes_left: int = MAX_BYTES) -> None:
    if size_bytes > bytes_left:
        raise SunvaneError(
            f"{source} is too large: the limit is {MAX_BYTES / 1e9:g} GB for all files together, unpacked. "
            "Keep fewer columns or years."
        )


def _files_of_one(text: str, suffixes: Sequence[str]) -> list[Path]:
    path = Path(text).expanduser()
    try:
        if text and path.is_dir():  # empty text would be the current folder
            return _files_in_folder(path, suffixes)
        if text and path.exists():
            return [path]
    except OSError as error:
        raise _unreadable(path, error) from None
    if text.startswith("[") and text.endswith("]") and text[1:-1].strip():
        return files_of([part.strip(" '\"") for part in text[1:-1].split(",")], suffixes)
    return _files_of_pattern(path, suffixes)


def _files_in_folder(folder: Path, suffixes: Sequence[str]) -> list[Path]:
    visible = [file for file in folder.iterdir() if not file.name.startswith(_HIDDEN_PREFIXES)]
    tables = [file for file in visible if file.suffix.lower() in suffixes]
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
    if not matches:
        raise SunvaneError(f"There is no file {path}. Check the path.")
    files = [match for match in matches if match.is_file()]
    return files or files_of(matches, suffixes)


def _unreadable(path: Path, error: OSError) -> SunvaneError:
    return SunvaneError(f"Cannot read {path}: {error.strerror}. Check the path.")


def _read_file(file: Path, bytes_left: int) -> bytes:
    check_size(file.stat().st_size, str(file), bytes_left)
    with file.open("rb") as stream:
        if file.is_file():
            return stream.read()
        return stream.read(bytes_left + 1)  # a pipe has no size


def _unpack(source: str, content: bytes, bytes_left: int) -> Iterator[FileContent]:
    if content.startswith(_GZIP_SIGNATURE):
        content = _gunzip(source, content, bytes_left)
    if not content.startswith(ZIP_SIGNATURE):
        yield FileContent(source, content)
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_size(sum(entry.file_size for entry in archive.infolist()), source, bytes_left)
        members = sorted(archive.namelist())
        is_spreadsheet = "[Content_Types].xml" in members or "mimetype" in members
        if is_spreadsheet:
            yield FileContent(source, content)
            return
        for member in _tables_in_archive(source, members):
            yield FileContent(f"{source}/{member}", archive.read(member))


def _gunzip(source: str, content: bytes, bytes_left: int) -> bytes:
    """The size is counted first, so that a huge file never sits in memory."""
    size_bytes = 0
    with gzip.open(io.BytesIO(content)) as stream:
        while chunk := stream.read(_CHUNK_BYTES):
            size_bytes += len(chunk)
            check_size(size_bytes, source, bytes_left)
    return gzip.decompress(content)


def _tables_in_archive(source: str, members: list[str]) -> list[str]:
    tables = [member for member in members if member.lower().endswith(_TABLE_SUFFIXES) and "__MACOSX" not in member]
    if not tables:
        raise SunvaneError(f"The archive {source} holds no table. Unpack it, and give the path of the records.")
    dwd_records = [member for member in tables if member.startswith("produkt_")]  # they come among a dozen notes
    return dwd_records or tables
