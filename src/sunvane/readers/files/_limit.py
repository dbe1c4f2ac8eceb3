"""The limit on the size of the data, which counts after unpacking."""

from sunvane._errors import SunvaneError

MAX_BYTES = 10**9  # of all the files together
BYTES_PER_NUMBER = 8


def bytes_left(used_bytes: int) -> int:
    return MAX_BYTES - used_bytes


def check_size(size_bytes: int, source: str, used_bytes: int = 0) -> None:
    """`used_bytes` is what the files before this one have taken."""
    if size_bytes > bytes_left(used_bytes):
        raise too_large(source)


def too_large(source: str, remedy: str = "Keep fewer columns or years.") -> SunvaneError:
    return SunvaneError(
        f"{source} is too large: the limit is {MAX_BYTES / 1e9:g} GB for all files together, unpacked. {remedy}"
    )
