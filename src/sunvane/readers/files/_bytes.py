"""From files to their bytes, unpacked and within the size limit."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from sunvane._errors import SunvaneError
from sunvane.readers.files._limit import bytes_left, check_size
from sunvane.readers.files._paths import tables_among, unreadable

ZIP_SIGNATURE = b"PK\x03\x04"

_NETCDF_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF\r\n\x1a\n")
_SIGNATURE_BYTES = 8
_GRIB = re.compile(rb"GRIB...[\x01\x02]", re.DOTALL)
_TAR = re.compile(rb".{257}ustar[\0 ]", re.DOTALL)
_OPENERS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_DAMAGE = (
    zipfile.BadZipFile,
    tarfile.TarError,
    lzma.LZMAError,
    zlib.error,
    EOFError,
    RuntimeError,
    OSError,
    ValueError,
)
_CHUNK_BYTES = 2**24
_MAX_NESTED_ARCHIVES = 4


class FileContent(NamedTuple):
    """`source` is what messages call the file.

    A NetCDF file on disk has a `path`, and only its first bytes as `content`, since one point of its grid is enough.
    """

    source: str
    content: bytes
    path: Path | None = None


def is_netcdf(content: bytes) -> bool:
    return content.startswith(_NETCDF_SIGNATURES)


def read_bytes(files: Sequence[Path]) -> Iterator[FileContent]:
    """Each file, or each table in an archive."""
    unpacker = _Unpacker()
    for file in files:
        try:
            stored = _read_file(file, unpacker.used_bytes)
        except OSError as error:
            raise unreadable(file, error) from None
        try:
            yield from unpacker.unpack(stored)
        except SunvaneError:
            raise
        except _DAMAGE as error:
            raise SunvaneError(f"{file} is damaged or cut short ({error}). Copy or download it again.") from None


def _read_file(file: Path, used_bytes: int) -> FileContent:
    with file.open("rb") as stream:
        if not file.is_file():
            return FileContent(str(file), stream.read(bytes_left(used_bytes) + 1))  # a pipe has no size
        signature = stream.read(_SIGNATURE_BYTES)
    if is_netcdf(signature):
        return FileContent(str(file), signature, file)
    _refuse_grib(str(file), signature)
    check_size(file.stat().st_size, str(file), used_bytes)
    return FileContent(str(file), file.read_bytes())


def _refuse_grib(source: str, content: bytes) -> None:
    if _GRIB.match(content):
        raise SunvaneError(f"{source} is a GRIB file, which Sunvane does not read. Download it as NetCDF or CSV.")


class _Unpacker:
    """Opens archives, also those within archives, and counts the bytes of all that it hands out."""

    def __init__(self) -> None:
        self.used_bytes = 0

    def unpack(self, file: FileContent, depth: int = 0) -> Iterator[FileContent]:
        check_size(len(file.content), file.source, self.used_bytes)
        _refuse_grib(file.source, file.content)
        members = self._members(file.source, file.content)
        if members is None:
            self.used_bytes += len(file.content)
            yield file
            return
        if depth > _MAX_NESTED_ARCHIVES:
            raise SunvaneError(f"{file.source} lies within too many archives. Unpack it, and give its path.")
        for member in members:
            yield from self.unpack(member, depth + 1)

    def _members(self, source: str, content: bytes) -> Iterator[FileContent] | None:
        """None if the content is no archive."""
        for signature, opener in _OPENERS.items():
            if re.match(signature, content):
                return self._decompressed(source, content, opener)
        if _TAR.match(content):
            return self._tar_members(source, content)
        if not content.startswith(ZIP_SIGNATURE):
            return None
        archive = zipfile.ZipFile(io.BytesIO(content))
        check_size(sum(entry.file_size for entry in archive.infolist()), source, self.used_bytes)
        is_workbook = "[Content_Types].xml" in archive.namelist() or "mimetype" in archive.namelist()
        return None if is_workbook else self._zip_members(source, archive)

    def _decompressed(self, source: str, content: bytes, opener: Callable[..., Any]) -> Iterator[FileContent]:
        """The size is counted first, so that a huge file never sits in memory."""
        size_bytes = 0
        with opener(io.BytesIO(content)) as stream:
            while chunk := stream.read(_CHUNK_BYTES):
                size_bytes += len(chunk)
                check_size(size_bytes, source, self.used_bytes)
        with opener(io.BytesIO(content)) as stream:
            yield FileContent(source, stream.read(size_bytes))

    def _zip_members(self, source: str, archive: zipfile.ZipFile) -> Iterator[FileContent]:
        for name in _tables_in_archive(source, archive.namelist()):
            size_bytes = archive.getinfo(name).file_size
            check_size(size_bytes, source, self.used_bytes)
            with archive.open(name) as stream:
                yield FileContent(f"{source}/{name}", stream.read(size_bytes + 1))

    def _tar_members(self, source: str, content: bytes) -> Iterator[FileContent]:
        with tarfile.open(fileobj=io.BytesIO(content), mode="r:") as archive:
            entries = {entry.name: entry for entry in archive if entry.isfile()}
            for name in _tables_in_archive(source, list(entries)):
                check_size(entries[name].size, source, self.used_bytes)
                stream = archive.extractfile(entries[name])
                assert stream is not None
                yield FileContent(f"{source}/{name}", stream.read())


def _tables_in_archive(source: str, members: list[str]) -> list[str]:
    members = [name for name in members if "__MACOSX" not in name and not PurePosixPath(name).name.startswith("._")]
    tables = tables_among(sorted(members), source)
    if not tables:
        raise SunvaneError(f"The archive {source} holds no table. Unpack it, and give the path of the records.")
    dwd_records = [member for member in tables if member.startswith("produkt_")]  # they come among a dozen notes
    return dwd_records or tables
