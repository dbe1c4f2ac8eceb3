"""The forms that a load may take, as a run of hours in MW."""

from collections.abc import Sized
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from sunvane._checks import check_choice
from sunvane._errors import SunvaneError
from sunvane.adequacy._calendar import MIN_HOURS_PER_YEAR, in_equal_years, load_years
from sunvane.adequacy._system import KW_PER_MW
from sunvane.timeseries import (
    HOURS_PER_YEAR,
    MAX_YEARS,
    Site,
    Table,
    as_table,
    by_hour,
    unbroken_column,
    without_leap_days,
)

LoadLike: TypeAlias = Table | pd.DataFrame | pd.Series | ArrayLike

_UNITS_PER_MW = {"W": 1_000_000, "kW": KW_PER_MW, "MW": 1, "GW": 0.001}
_HOURS_PER_LEAP_YEAR = HOURS_PER_YEAR + 24
_ANY_LEAP_YEAR = "2000"


def table_of_load(load: LoadLike, unit: str, site: Site | None) -> Table | None:
    """The load as a table in kW, or None if it has no times."""
    check_choice("load_unit", unit, _UNITS_PER_MW)
    if isinstance(load, pd.Series) and not pd.api.types.is_numeric_dtype(load.index):
        times = load.index.to_timestamp() if isinstance(load.index, pd.PeriodIndex) else load.index
        frame = pd.DataFrame({"time": times, "load": load.to_numpy()})
        return Table.from_frame(frame, site=site, units={"load": unit})
    if isinstance(load, pd.DataFrame) and unit != "kW":
        return Table.from_frame(load, site=site, units={"load": unit})
    if isinstance(load, Table) and unit != "kW":
        raise SunvaneError("A Table's load is in kW already. Leave load_unit out, and give the unit to read_table.")
    if isinstance(load, Table | pd.DataFrame):
        return as_table(load, site)
    return None


def timed_load_mw(table: Table) -> pd.Series:
    """Years of equal length, indexed by time on the site's clock."""
    if table.step_hours >= 24:
        raise SunvaneError(f"The load is by {table.step}, but adequacy needs its hours.")
    load_kw = unbroken_column(load_years(by_hour(table, "load")), "load", "load")
    return in_equal_years(load_kw) / KW_PER_MW


def untimed_load_mw(load: LoadLike, unit: str) -> pd.Series:
    """Years of equal length, from values that start on 1 January at midnight."""
    if isinstance(load, Sized) and len(load) > MAX_YEARS * HOURS_PER_YEAR:
        raise SunvaneError(f"load has {len(load):,} hours, and at most {MAX_YEARS} years can be evaluated.")
    try:
        values = np.asarray(load, dtype=float)
    except (TypeError, ValueError):
        raise SunvaneError(
            "load must be a Table, a DataFrame, or a Series or array of numbers. read_table(path) reads a file."
        ) from None
    if values.ndim != 1:
        raise SunvaneError(f"load must be one run of hours, but its shape is {values.shape}.")
    is_valid = np.isfinite(values) & (values >= 0)
    if not is_valid.all():
        hour = int(is_valid.argmin())
        raise SunvaneError(f"load is {values[hour]:g} in hour {hour}, but must be a number from 0.")

    if len(values) == _HOURS_PER_LEAP_YEAR:
        times = pd.date_range(_ANY_LEAP_YEAR, periods=len(values), freq="h")
        values = without_leap_days(pd.Series(values, times)).to_numpy()
    _check_whole_years(len(values))
    return pd.Series(values / _UNITS_PER_MW[unit])


def _check_whole_years(hours: int) -> None:
    has_equal_years = hours % HOURS_PER_YEAR == 0 or hours % MIN_HOURS_PER_YEAR == 0
    if hours == 0 or not has_equal_years:
        raise SunvaneError(
            f"load has {hours:,} values and no times. Give the hours of whole years, {HOURS_PER_YEAR} or "
            f"{MIN_HOURS_PER_YEAR} for each, or a Series that is indexed by time."
        )
