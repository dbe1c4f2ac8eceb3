"""From cells to a checked table."""

import warnings

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.readers._columns import QUANTITIES
from sunvane.readers._table import Site, Table
from sunvane.readers._times import parse_times, regular_times

TIME_NAMES = ("time", "timestamp", "datetime", "date", "month")
_MISSING = ("", "na", "nan", "n/a", "#n/a", "null", "none")


def tidy(cells: pd.DataFrame, source: str, expected_step: str | None = None) -> Table:
    """Check and convert the known columns of `cells`, whose index holds the line numbers of `source`.

    `expected_step` is as for `read_table`.
    """
    known = [name for name in cells.columns if name in (*QUANTITIES, *TIME_NAMES, "station")]
    if repeated := [name for name in known if known.count(name) > 1]:
        raise SunvaneError(f"{source} has two columns called {repeated[0]!r}. Remove or rename one.")
    time_names = [name for name in TIME_NAMES if name in known]
    if not time_names:
        raise SunvaneError(f"{source} has no time column. Add one called 'time'.")
    if len(cells) == 0:
        raise SunvaneError(f"{source} has a header but no rows.")
    if not set(known) & set(QUANTITIES):
        raise SunvaneError(f"{source} has no column that Sunvane knows. Name them from {', '.join(QUANTITIES)}.")

    frame = pd.DataFrame({"time": parse_times(_text(cells[time_names[0]]), source)})
    if "station" in known:
        frame["station"] = _text(cells["station"])
        if (blank := frame["station"] == "").any():
            raise SunvaneError(f"{source}, line {blank.idxmax()} has no station. Fill it in on every row.")
    keys = list(frame.columns[::-1])
    for name in (name for name in known if name in QUANTITIES):
        frame[name] = _within_limits(_numbers(cells[name], source), source)

    frame = frame.sort_values(keys, kind="stable")
    if (again := frame.duplicated(keys)).any():
        line = again.idxmax()
        raise SunvaneError(
            f"{source}, line {line} repeats the time {frame['time'][line]}. Keep one row for each time and station; "
            "if the clocks went back, write the times with their UTC offset."
        )
    frame["time"], step = regular_times(frame["time"], frame.get("station"), source, expected_step)
    offset = frame["time"].iloc[0].utcoffset()
    site = Site(utc_offset=None if offset is None else offset.total_seconds() / 3600)
    return Table(frame.reset_index(drop=True), step, site)


def _text(cells: pd.Series) -> pd.Series:
    return cells.astype(str).where(cells.notna(), "").str.strip()


def _numbers(cells: pd.Series, source: str) -> pd.Series:
    if pd.api.types.is_numeric_dtype(cells):
        return cells.astype(float)
    text = _text(cells)
    values = pd.to_numeric(text, errors="coerce").astype(float)
    unread = text[~np.isfinite(values)]
    if len(wrong := unread[~unread.str.lower().isin(_MISSING)]):
        raise SunvaneError(
            f"{source}, line {wrong.index[0]}: column {cells.name!r} holds {wrong.iloc[0][:40]!r}, which is not a "
            "number. Write numbers with a decimal point and no unit, and leave missing values empty."
        )
    return values


def _within_limits(values: pd.Series, source: str) -> pd.Series:
    unit, lowest, highest = QUANTITIES[str(values.name)]
    outside = (values < lowest) | (values > highest)
    if not outside.any():
        return values
    line = outside.idxmax()
    finding = (
        f"{source}: column {values.name!r} has {outside.sum()} value(s) outside {lowest:g} to {highest:g} {unit}, "
        f"such as {values[line]:g} on line {line}."
    )
    # A few are faults or codes such as -999. Many mean another unit, which makes the rest wrong too.
    if outside.sum() > max(1, 0.1 * values.count()) or outside.sum() == values.count():
        raise SunvaneError(f"{finding} Convert the column to {unit}, and leave missing values empty.")
    warnings.warn(f"{finding} They count as missing.", SunvaneWarning, stacklevel=2)
    return values.mask(outside)
