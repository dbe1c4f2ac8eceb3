"""From paths to the bytes of each file, unpacked and within the size limit."""

import glob
import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from sunvane._errors import SunvaneError

LIMIT = 10**9  # bytes of all the files together, unpacked
Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
_TABLES = (".csv", ".tsv", ".txt", ".dat", ".gz", ".zip", ".xlsx", ".parquet", ".epw", ".tm2")
_CHUNK = 1 << 24


def files_of(paths: Paths, suffixes: Sequence[str] = _TABLES) -> list[Path]:
    """A file; a folder's tables; the matches of a pattern; or a list of those, which may be the text "[a,b]"."""
    if not isinstance(paths, str | os.PathLike):
        return [file for path in paths for file in files_of(path, suffixes)]
    path, text = Path(paths).expanduser(), os.fspath(paths)
    try:
        if path.is_dir() and text:
            found = [file for file in path.iterdir() if file.suffix.lower() in suffixes and file.name[0] not in ".~"]
            if not found:
                raise SunvaneError(
                    f"The folder {path} holds no {', '.join(suffixes[:3])} or like file. Give the path of one."
                )
            return sorted(found)
        if path.exists() and text:
            return [path]
    except OSError as error:
        raise SunvaneError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    if text.startswith("[") and text.endswith("]") and text[1:-1].strip():
        return files_of([part.strip(" '\"") for part in text[1:-1].split(",")], suffixes)
    pattern = glob.escape(str(path)).replace("[*]", "*").replace("[?]", "?")  # brackets stay part of a name
    if found := [Path(name) for name in sorted(glob.glob(pattern)) if not name.endswith(".about.json")]:  # noqa: PTH207
        return [file for file in found if file.is_file()] or files_of(found, suffixes)
    raise SunvaneError(f"There is no file {path}. Check the path.")


def contents(files: Sequence[Path]) -> Iterator[tuple[str, bytes]]:
    """The name and content of each file, or of each table in a zip archive."""
    room = LIMIT
    for file in files:
        try:
            require_room(file.stat().st_size, str(file), room)
            with file.open("rb") as stream:
                raw = stream.read() if file.is_file() else stream.read(room + 1)  # a pipe has no size
            for name, content in _unpacked(str(file), raw, room):
                require_room(len(content), name, room)
                room -= len(content)
                yield name, content
        except (gzip.BadGzipFile, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise SunvaneError(f"{file} is damaged or cut short ({error}). Copy or download it again.") from None
        except OSError as error:
            raise SunvaneError(f"Cannot read {file}: {error.strerror}. Check the path.") from None


def require_room(size: int, name: str, room: int | None = None) -> None:
    if size > (LIMIT if room is None else room):
        raise SunvaneError(
            f"{name} is too large: the limit is {LIMIT / 1e9:g} GB for all files together, unpacked. "
            "Keep fewer columns or years."
        )


def _unpacked(name: str, raw: bytes, room: int) -> Iterator[tuple[str, bytes]]:
    if raw.startswith(b"\x1f\x8b"):
        size = 0
        with gzip.open(io.BytesIO(raw)) as stream:  # count first, so that a huge file never sits in memory
            while chunk := stream.read(_CHUNK):
                require_room(size := size + len(chunk), name, room)
        raw = gzip.decompress(raw)
    if not raw.startswith(b"PK\x03\x04"):
        yield name, raw
        return
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        require_room(sum(entry.file_size for entry in archive.infolist()), name, room)
        members = sorted(archive.namelist())
        if "[Content_Types].xml" in members or "mimetype" in members:  # a spreadsheet
            yield name, raw
            return
        tables = [member for member in members if member.lower().endswith(_TABLES) and "__MACOSX" not in member]
        # DWD packs the records, produkt_*, among a dozen notes.
        tables = [member for member in tables if member.startswith("produkt_")] or tables
        if not tables:
            raise SunvaneError(f"The archive {name} holds no table. Unpack it, and give the path of the records.")
        yield from ((f"{name}/{member}", archive.read(member)) for member in tables)
