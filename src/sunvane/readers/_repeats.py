"""Sort rows, and settle times that come more than once."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.readers.times._frequency import is_clock_change
from sunvane.timeseries import direction_of


def one_row_a_step(frame: pd.DataFrame, keep: str | None, where: Callable[[int], str]) -> pd.DataFrame:
    """Rows that agree, or hold different columns, are merged. `keep` settles the rest; `where` places a row."""
    keys = [name for name in ("station", "time") if name in frame]
    if keys == ["time"] and (np.diff(frame["time"].array.asi8) > 0).all():
        return frame
    frame = frame.sort_values(keys, kind="stable")
    shared = frame.duplicated(keys, keep=False)
    if not shared.any():
        return frame.reset_index(drop=True)
    rows = frame[shared]
    groups = rows.groupby(keys, sort=False)
    measured = [name for name in frame if name not in (*keys, "filled")]
    differs = (groups[measured].transform("max") > groups[measured].transform("min")).any(axis=1)
    if differs.any() and keep is None:
        row = (differs & rows.duplicated(keys)).idxmax()
        time = frame["time"][row]
        remedy = "Choose with data.repeats=first, last or mean."
        if time.tzinfo is None and is_clock_change(time) and frame["time"].dt.hour.nunique() > 1:
            remedy = f"If the clocks went back, add their zone, as in data.timezone=Europe/Zurich. If not: {remedy}"
        raise SunvaneError(f"{where(row)} repeats the time {time} with other values. {remedy}")
    merged = groups.last() if keep == "last" else groups.first()
    if keep == "mean":
        merged[measured] = groups[measured].mean()
        if "wind_direction" in measured:
            merged["wind_direction"] = direction_of(rows, [rows[key] for key in keys])
    if (groups[measured].count() > 1).any(axis=None):
        row = rows.duplicated(keys).idxmax()
        how = f"the {keep} of their values was kept" if differs.any() else "they agree, and were merged"
        warn(f"{where(row)} repeats a time. {len(rows) - len(merged)} row(s) do so; {how}.")
    return pd.concat([frame[~shared], merged.reset_index()]).sort_values(keys, kind="stable", ignore_index=True)
