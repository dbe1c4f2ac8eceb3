"""A user's DataFrame as a sheet, which is then read as a file's is."""

from collections.abc import Collection, Hashable
from datetime import timedelta, timezone

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Column, Sheet, to_cells
from sunvane.readers.columns import names_station, time_role
from sunvane.readers.times import holds_dates, standard_offset_s

FRAME_SOURCE = "The DataFrame"


def sheet_from_frame(
    data: pd.DataFrame | pd.Series, users_names: Collection[str | None] = (), *, midnights_are_dates: bool = True
) -> Sheet:
    """Its columns and the levels of its index. `users_names` are those that the user has given a meaning.

    With `midnights_are_dates`, times that are all at midnight lose their zone. That would not suit times of issue.
    """
    frame = data.to_frame("value" if data.name is None else data.name) if isinstance(data, pd.Series) else data
    if len(frame) == 0:
        raise SunvaneError(f"{FRAME_SOURCE} has no rows. Give one with a row for each time.")
    columns = []
    for number, (label, values) in enumerate(frame.items(), start=1):
        columns.append(_column(_label_text(label) or f"column {number}", values, midnights_are_dates))

    levels = _index_levels(frame.index, columns, midnights_are_dates)
    times = _mark_time_level(levels, columns)
    station = None
    if times is not None:
        others = [level for level in levels if level is not times]
        station = _name_station_level(others, times, columns, users_names)
    # The times and stations go last, so that the frame's own columns keep their numbers.
    leading = [level for level in levels if level.name and level not in (times, station)]
    trailing = [level for level in (times, station) if level is not None]
    return Sheet(FRAME_SOURCE, leading + columns + trailing, lines=np.arange(len(frame)), is_frame=True)


def _label_text(label: Hashable) -> str:
    """The levels of a MultiIndex are joined, so that ("wind_speed", "m/s") is one name."""
    parts = label if isinstance(label, tuple) else (label,)
    return " ".join(" ".join(str(part) for part in parts if part is not None).split())


def _index_levels(index: pd.Index, columns: list[Column], midnights_are_dates: bool) -> list[Column]:
    """The levels that say something which the columns do not."""
    if isinstance(index, pd.RangeIndex) and index.name is None:
        return []
    levels = []
    for number, label in enumerate(index.names):
        level = _column(_label_text(label), pd.Series(index.get_level_values(number)), midnights_are_dates)
        namesakes = [column for column in columns if level.name in ("", column.name)]
        if not any(column.cells.equals(level.cells) for column in namesakes):
            levels.append(level)
    return levels


def _mark_time_level(levels: list[Column], columns: list[Column]) -> Column | None:
    """The first level that holds dates, under a name that no column has."""
    taken_names = {column.name.casefold() for column in columns}
    for level in levels:
        if holds_dates(level):
            level.is_index = True
            level.name = level.name or "time"
            if level.name.casefold() in taken_names:
                level.name = "index"
            return level
    return None


def _name_station_level(
    levels: list[Column], times: Column, columns: list[Column], users_names: Collection[str | None]
) -> Column | None:
    """One level beside the times names the stations, whatever it is called, if it is needed to tell rows apart."""
    if len(levels) != 1 or any(column.name.casefold() == "station" for column in columns):
        return None
    level = levels[0]
    if level.name in users_names or time_role(level.name):
        return None
    times_repeat = len(times.cells.unique()) < len(times.cells)
    if not times_repeat and not names_station(level.name):
        return None
    level.name = "station"
    return level


def _column(name: str, values: pd.Series, midnights_are_dates: bool) -> Column:
    values = _with_plain_dtype(values)
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        values = _without_daylight_saving(values, midnights_are_dates)
    return Column(name, to_cells(values))


def _with_plain_dtype(values: pd.Series) -> pd.Series:
    """The values as numbers, datetimes or objects, whatever pandas type they had."""
    if isinstance(values.dtype, pd.CategoricalDtype | pd.SparseDtype):
        values = values.astype(object)
    if isinstance(values.dtype, pd.ArrowDtype) and values.dtype.kind == "M":
        values = pd.Series(pd.DatetimeIndex(values))
    values = values.infer_objects()
    if isinstance(values.dtype, pd.PeriodDtype):
        return values.dt.start_time
    if values.dtype.kind == "f":
        return pd.Series(values.to_numpy("float64", na_value=np.nan))
    return values


def _without_daylight_saving(times: pd.Series, midnights_are_dates: bool) -> pd.Series:
    """The same moments in their zone's standard time. Times that stand for whole days keep their local dates."""
    if times.isna().all():
        return times.dt.tz_localize(None)
    if _stand_for_days(times.dropna()):
        return times.dt.tz_localize(None).dt.normalize() if midnights_are_dates else times
    offset_s = standard_offset_s(times.dt.tz, times.max().year)
    return times.dt.tz_convert(timezone(timedelta(seconds=offset_s)))


def _stand_for_days(times: pd.Series) -> bool:
    """Whether each of several times is the first moment of its local day. Daylight saving can make that 01:00."""
    local_days = times.dt.day
    if times.min() == times.max() or (times.dt.hour > 1).any():
        return False
    moments_before = times - pd.Timedelta(seconds=1)
    return bool((moments_before.dt.day != local_days).all())
