"""A table as CSV text. PyArrow formats whole columns at once, which is many times quicker than `to_csv`."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_ROWS_IN_A_CHUNK = 100_000
_SIGNIFICANT_DIGITS = 10
_MAX_DECIMALS = 22  # the highest power of ten that a float holds exactly
_OFFSET_CHARACTERS = len("+08:00")
_FORMULA_START = r"^([=+\-@\t\r])"
_NEEDS_QUOTES = r'(?s)^(.*[",;\t\r\n].*)$'


def csv_chunks(frame: pd.DataFrame) -> Iterator[str]:
    """The header's line, and then the rows' lines, many at a time."""
    header = _safe_text(pa.array(map(str, frame.columns)))
    columns = [_format_column(values) for _, values in frame.items()]
    yield ",".join(header.to_pylist()) + "\n"
    for start in range(0, len(frame), _ROWS_IN_A_CHUNK):
        cells = [column.slice(start, _ROWS_IN_A_CHUNK).fill_null("") for column in columns]
        lines = pc.binary_join_element_wise(*cells, ",")
        yield "\n".join(lines.to_pylist()) + "\n"


def _format_column(values: pd.Series) -> pa.Array:
    if pd.api.types.is_datetime64_any_dtype(values):
        return _format_times(values)
    if pd.api.types.is_float_dtype(values):
        return _as_text(_rounded(values.to_numpy()))
    text = _as_text(values.to_numpy())
    if pd.api.types.is_numeric_dtype(values):
        return text
    return _safe_text(text)


def _format_times(times: pd.Series) -> pa.Array:
    """As dates, if all are at midnight and have no zone. A table's times all have the same UTC offset."""
    offset = ""
    if times.dt.tz is not None and not times.empty:
        offset = times.iloc[0].isoformat()[-_OFFSET_CHARACTERS:]
    local = times.dt.tz_localize(None)
    are_dates = not offset and (local == local.dt.normalize()).all()
    precision = "datetime64[D]" if are_dates else "datetime64[s]"
    text = pa.array(local.to_numpy().astype(precision)).cast(pa.string())
    return pc.binary_join_element_wise(text, offset, "")


def _rounded(values: np.ndarray) -> np.ndarray:
    with np.errstate(divide="ignore", invalid="ignore"):
        magnitude = np.floor(np.log10(np.abs(values)))
        decimals = np.clip(_SIGNIFICANT_DIGITS - 1 - magnitude, 0, _MAX_DECIMALS)
        scale = 10.0**decimals
        return np.round(values * scale) / scale


def _as_text(values: np.ndarray) -> pa.Array:
    return pa.array(values, from_pandas=True).cast(pa.string())


def _safe_text(text: pa.Array) -> pa.Array:
    text = pc.replace_substring_regex(text, _FORMULA_START, r"'\1")
    text = pc.replace_substring(text, '"', '""')
    return pc.replace_substring_regex(text, _NEEDS_QUOTES, r'"\1"')
