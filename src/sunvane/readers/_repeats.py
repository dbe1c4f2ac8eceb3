"""Sort the rows, and settle times that come more than once."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane._wording import reader_option, spelled
from sunvane.readers._doubts import Doubt
from sunvane.readers._remedies import column_option
from sunvane.readers.times import zones_that_repeat
from sunvane.timeseries import direction_of, holds_text, is_direction, mean_direction

_TABLE_KEYS = ("station", "time")
_MIN_SHARE_OF_SEVERAL_STATIONS = 0.5  # of rows that share their time


def sort_and_merge_rows(
    frame: pd.DataFrame,
    keep: str | None,
    describe_row: Callable[[int], str],
    key_names: Sequence[str] = _TABLE_KEYS,
    marks: Collection[str] = (),
    *,
    is_irregular: bool = False,
) -> pd.DataFrame:
    """One row for each station and time, in order. Rows that agree, or hold different columns, are merged.

    `keep` is "first", "last" or "mean", and settles the rows that disagree. Without it they are an error.
    With `RUN_KEYS` as `key_names`, each run of a weather model has rows of its own. The columns `marks` may disagree.
    The reports of a sheet that `is_irregular` were moved onto shared times with a warning, and draw no second one.
    """
    keys = [name for name in key_names if name in frame]
    if keys == ["time"] and (np.diff(frame["time"].array.asi8) > 0).all():
        return frame
    frame = frame.sort_values(keys, kind="stable")
    shares_time = frame.duplicated(keys, keep=False)
    if not shares_time.any():
        return frame.reset_index(drop=True)

    repeats = frame[shares_time]
    is_later_row = repeats.duplicated(keys)
    quantities = [name for name in frame.select_dtypes("number") if name not in keys]
    texts = [name for name in repeats if name not in keys and holds_text(repeats[name])]
    text_numbers = {name: repeats[name].rank(method="dense") for name in texts if name not in marks}
    compared = [name for name in quantities if name not in marks]
    values = repeats.assign(**text_numbers).groupby(keys, sort=False)[[*compared, *text_numbers]]
    disagrees = (values.transform("max") > values.transform("min")).any(axis=1)
    if disagrees.any() and keep is None:
        row = (disagrees & is_later_row).idxmax()
        raise _doubt(describe_row(row), frame, frame["time"][row], _other_keys(key_names, keys, shares_time.mean()))
    merged = _merge(repeats, keys, quantities, keep)
    if not is_irregular and (values.count() > 1).any(axis=None):
        outcome = f"the {keep} of their values was kept" if disagrees.any() else "they agree, and were merged"
        where = describe_row(is_later_row.idxmax())
        warn(f"{where} repeats a time. {len(repeats) - len(merged)} row(s) do so; {outcome}.")
    return pd.concat([frame[~shares_time], merged]).sort_values(keys, kind="stable", ignore_index=True)


def _merge(repeats: pd.DataFrame, keys: list[str], quantities: list[str], keep: str | None) -> pd.DataFrame:
    groups = repeats.groupby(keys, sort=False)
    merged = groups.last() if keep == "last" else groups.first()
    if keep == "mean":
        merged[quantities] = groups[quantities].mean()
        key_columns = [repeats[key] for key in keys]
        for name in quantities:
            if name == "wind_direction":
                merged[name] = direction_of(repeats, key_columns)
            elif is_direction(name):
                merged[name] = mean_direction(repeats[name], key_columns)
    return merged.reset_index()


def _other_keys(key_names: Sequence[str], keys: list[str], repeated_share: float) -> str:
    """The sentences that ask for a column that may tell the rows apart."""
    sentences = ""
    if "issued" in key_names and "issued" not in keys:
        sentences += (
            " If the rows are from several runs, name the column that says when each was issued, with "
            f"{column_option('issued', 'NAME')}."
        )
    if "station" not in keys and (repeated_share > _MIN_SHARE_OF_SEVERAL_STATIONS or "issued" in key_names):
        sentences += f" If they are from several places, name that column with {column_option('station', 'NAME')}."
    return sentences


def _doubt(where: str, frame: pd.DataFrame, repeated_time: pd.Timestamp, other_keys: str) -> Doubt:
    cause = f"{where} repeats the time {repeated_time} with other values."
    other_choices = spelled("last or mean", "'last' or 'mean'")
    choose = f"Choose with {reader_option('repeats', 'first')}, {other_choices}.{other_keys}"
    zones = zones_that_repeat(repeated_time) if frame["time"].dt.hour.nunique() > 1 else []
    if not zones:
        return Doubt(f"{cause} {choose}", {"repeats": "first"})
    zone = reader_option("timezone", zones[0])
    if len(zones) > 1:
        zone += f" ({', '.join(zones[1:])} fit as well)"
    return Doubt(
        f"{cause} If the clocks went back, add their zone, as in {zone}. If not: {choose}", {"timezone": zones[0]}
    )
