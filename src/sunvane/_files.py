"""Where the bundled files are, and how to write ours without ever leaving half of one."""

import ctypes
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_ROWS_A_WRITE = 100_000
_WORKING_FOLDER, _EXCHANGE = -100, 2  # Linux's AT_FDCWD and RENAME_EXCHANGE


def bundled(folder: str) -> Path:
    """Locate `conf` or `data`: inside the package in a wheel, at the project's root in a checkout."""
    package = Path(__file__).resolve().parent
    return package / folder if (package / folder).is_dir() else package.parents[1] / folder


@contextmanager
def atomic_path(target: Path) -> Iterator[Path]:
    """Yield a path to write a file or folder at. It becomes `target` only if the block succeeds."""
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{uuid.uuid4().hex[:8]}.{target.name}")
    try:
        yield draft
        if draft.is_dir() and target.is_dir():
            _swap(draft, target)
        else:
            draft.replace(target)
    finally:
        if draft.is_dir():
            shutil.rmtree(draft)
        else:
            draft.unlink(missing_ok=True)


def _swap(one: Path, other: Path) -> None:
    """A folder cannot be renamed over a full one. Linux exchanges two in one step; elsewhere one is moved aside."""
    exchange = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    if exchange and exchange(_WORKING_FOLDER, bytes(one), _WORKING_FOLDER, bytes(other), _EXCHANGE) == 0:
        return
    aside = other.rename(one.with_name(f"{one.name}.previous"))
    try:
        one.rename(other)
    except BaseException:
        aside.rename(other)
        raise
    aside.rename(one)


def write_csv(frame: "pd.DataFrame", path: Path) -> None:
    """Write a table without its index. Text that a spreadsheet would run as a formula gets an apostrophe first."""
    import numpy as np
    import pyarrow as pa
    import pyarrow.compute as pc

    def guarded(text: pa.Array) -> pa.Array:
        text = pc.replace_substring_regex(text, r"^([=+\-@\t\r])", r"'\1")
        return pc.replace_substring_regex(pc.replace_substring(text, '"', '""'), r'(?s)^(.*[",;\t\r\n].*)$', r'"\1"')

    columns = []
    for _, values in frame.items():
        if values.dtype.kind == "M":
            local, offset = values.dt.tz_localize(None), values.iloc[0].isoformat()[-6:] if values.dt.tz else ""
            is_dates = not offset and (local == local.dt.normalize()).all()
            text = pa.array(local.to_numpy().astype("M8[D]" if is_dates else "M8[s]")).cast(pa.string())
            columns.append(pc.binary_join_element_wise(text, offset, ""))
        elif values.dtype.kind == "f":
            with np.errstate(divide="ignore", invalid="ignore"):  # ten significant digits
                scale = 10.0 ** np.clip(9 - np.floor(np.log10(np.abs(values.to_numpy()))), 0, 22)
                rounded = np.round(values.to_numpy() * scale) / scale
            columns.append(pa.array(rounded, from_pandas=True).cast(pa.string()))
        else:
            text = pa.array(values.to_numpy(), from_pandas=True).cast(pa.string())
            columns.append(text if values.dtype.kind in "iub" else guarded(text))
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(guarded(pa.array(map(str, frame.columns))).to_pylist()) + "\n")
        for start in range(0, len(frame), _ROWS_A_WRITE):
            part = [column.slice(start, _ROWS_A_WRITE).fill_null("") for column in columns]
            file.write("\n".join(pc.binary_join_element_wise(*part, ",").to_pylist()) + "\n")
