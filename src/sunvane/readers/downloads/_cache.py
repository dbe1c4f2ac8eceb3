"""Keep each download, so that the same request is made only once."""

import hashlib
import os
from pathlib import Path

import platformdirs

from sunvane._errors import warn
from sunvane._files import atomic_path
from sunvane._wording import spelled

_HASH_CHARACTERS = 24


def cache_file(cache: str | os.PathLike[str] | None, source: str, address: str, suffix: str) -> Path | None:
    """Where the answer to an address is kept. None if there is no cache."""
    if cache is None:
        return None
    folder = platformdirs.user_cache_path("sunvane") if cache == "auto" else Path(cache).expanduser()
    address_hash = hashlib.sha256(address.encode()).hexdigest()[:_HASH_CHARACTERS]
    return folder / f"{source}-{address_hash}{suffix}"


def keep_in_cache(content: bytes, file: Path) -> None:
    try:
        with atomic_path(file) as draft:
            draft.write_bytes(content)
    except OSError as error:
        remedy = spelled("cache=DIR", "cache=FOLDER")
        warn(f"The download could not be kept in {file.parent}: {error.strerror}. Choose another with {remedy}.")
