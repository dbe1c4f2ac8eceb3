"""Where the bundled files are, and how to write ours without ever leaving half of one."""

import ctypes
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_AT_FDCWD = -100  # for Linux's renameat2: a path starts from the working folder
_RENAME_EXCHANGE = 2


def bundled(folder: str) -> Path:
    """Locate `conf` or `data`: inside the package in a wheel, at the project's root in a checkout."""
    package = Path(__file__).resolve().parent
    if (package / folder).is_dir():
        return package / folder
    return package.parent.parent / folder


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a path to write one file at. It becomes `target` only if the block succeeds."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex[:8]}.{target.name}")
    try:
        yield draft
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def exchange(one: Path, other: Path) -> bool:
    """Let two folders change places in one step. Returns False where the system cannot: only Linux can."""
    if sys.platform != "linux":
        return False
    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    if rename is None:
        return False
    status = rename(_AT_FDCWD, bytes(one), _AT_FDCWD, bytes(other), _RENAME_EXCHANGE)
    return bool(status == 0)


def write_csv(frame: "pd.DataFrame", path: Path) -> None:
    """Write a table without its index. Text that a spreadsheet would run as a formula gets an apostrophe first."""
    from sunvane._csv import csv_chunks  # only now, as NumPy and PyArrow would slow every start

    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(csv_chunks(frame))
