"""Sort the rows, and settle times that come more than once."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option, spelled
from sunvane.readers.times import could_be_clock_change
from sunvane.timeseries import direction_of


def sort_and_merge_rows(frame: pd.DataFrame, keep: str | None, describe_row: Callable[[int], str]) -> pd.DataFrame:
    """One row for each station and time, in order. Rows that agree, or hold different columns, are merged.

    `keep` is "first", "last" or "mean", and settles the rows that disagree. Without it they are an error.
    """
    keys = [name for name in ("station", "time") if name in frame]
    if keys == ["time"] and (np.diff(frame["time"].array.asi8) > 0).all():
        return frame
    frame = frame.sort_values(keys, kind="stable")
    shares_time = frame.duplicated(keys, keep=False)
    if not shares_time.any():
        return frame.reset_index(drop=True)

    repeats = frame[shares_time]
    is_later_row = repeats.duplicated(keys)
    quantities = [name for name in frame.select_dtypes("number") if name not in keys]
    values = repeats.groupby(keys, sort=False)[quantities]
    disagrees = (values.transform("max") > values.transform("min")).any(axis=1)
    if disagrees.any() and keep is None:
        row = (disagrees & is_later_row).idxmax()
        time = frame["time"][row]
        raise SunvaneError(f"{describe_row(row)} repeats the time {time} with other values. {_remedy(frame, time)}")
    merged = _merge(repeats, keys, quantities, keep)
    if (values.count() > 1).any(axis=None):
        outcome = f"the {keep} of their values was kept" if disagrees.any() else "they agree, and were merged"
        where = describe_row(is_later_row.idxmax())
        warn(f"{where} repeats a time. {len(repeats) - len(merged)} row(s) do so; {outcome}.")
    return pd.concat([frame[~shares_time], merged]).sort_values(keys, kind="stable", ignore_index=True)


def _merge(repeats: pd.DataFrame, keys: list[str], quantities: list[str], keep: str | None) -> pd.DataFrame:
    groups = repeats.groupby(keys, sort=False)
    merged = groups.last() if keep == "last" else groups.first()
    if keep == "mean":
        merged[quantities] = groups[quantities].mean()
        if "wind_direction" in quantities:
            merged["wind_direction"] = direction_of(repeats, [repeats[key] for key in keys])
    return merged.reset_index()


def _remedy(frame: pd.DataFrame, repeated_time: pd.Timestamp) -> str:
    other_choices = spelled("last or mean", "'last' or 'mean'")
    choose = f"Choose with {reader_option('repeats', 'first')}, {other_choices}."
    has_hours = frame["time"].dt.hour.nunique() > 1
    if has_hours and repeated_time.tzinfo is None and could_be_clock_change(repeated_time):
        zone = reader_option("timezone", "Europe/Zurich")
        return f"If the clocks went back, add their zone, as in {zone}. If not: {choose}"
    return choose
