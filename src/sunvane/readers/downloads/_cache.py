"""Keep each download, so that the same request is made only once."""

import hashlib
import os
import re
from pathlib import Path
from typing import NamedTuple

import platformdirs

from sunvane._errors import SunvaneError, quietly, warn
from sunvane._files import atomic_path
from sunvane._wording import spelled
from sunvane.readers._read import read_table
from sunvane.readers.downloads._http import check_patience, explanation_in, get_with_retries
from sunvane.readers.downloads._request import Request

_WEATHER_FILE_START = re.compile(rb"\s*(-BEGIN HEADER-|Latitude \(decimal)")  # of NASA POWER and of PVGIS
_HASH_CHARACTERS = 24


class Answer(NamedTuple):
    """The provider's file, and whether it came from the cache."""

    content: bytes
    is_cached: bool


def download(
    request: Request, cache: str | os.PathLike[str] | None, timeout_s: float, retries: int, refresh: bool
) -> Answer:
    """`cache` is a folder, "auto" for the user's cache folder, or None. `timeout_s` is for each attempt."""
    check_patience(timeout_s, retries)
    address = request.address()
    file = cache_file(cache, request.source, address, ".csv")
    if file is not None and not refresh and _is_readable(file):
        return Answer(file.read_bytes(), is_cached=True)
    content = get_with_retries(request.source, address, timeout_s, retries)
    if not _WEATHER_FILE_START.match(content):
        raise SunvaneError(f"{request.source} sent no weather file, but: {explanation_in(content)}")
    if file is not None:
        keep_in_cache(content, file)
    return Answer(content, is_cached=False)


def cache_file(cache: str | os.PathLike[str] | None, source: str, address: str, suffix: str) -> Path | None:
    """Where the answer to an address is kept. None if there is no cache."""
    if cache is None:
        return None
    folder = platformdirs.user_cache_path("sunvane") if cache == "auto" else Path(cache).expanduser()
    address_hash = hashlib.sha256(address.encode()).hexdigest()[:_HASH_CHARACTERS]
    return folder / f"{source}-{address_hash}{suffix}"


def _is_readable(file: Path) -> bool:
    if not file.is_file():
        return False
    try:
        with quietly():
            read_table(file)
    except SunvaneError:
        return False
    return True


def keep_in_cache(content: bytes, file: Path) -> None:
    try:
        with atomic_path(file) as draft:
            draft.write_bytes(content)
    except OSError as error:
        remedy = spelled("cache=DIR", "cache=FOLDER")
        warn(f"The download could not be kept in {file.parent}: {error.strerror}. Choose another with {remedy}.")
