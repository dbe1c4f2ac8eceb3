"""The generating units, from a file or a DataFrame."""

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.readers import ListColumn, NumberList
from sunvane.timeseries import HOURS_PER_YEAR

MAX_UNITS = 100_000

_SMALLEST_VALUE = 1e-6
_LARGEST_VALUE = 1e12
_HOURS_IN = {
    **dict.fromkeys(("min", "minutes"), 1 / 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1),
    **dict.fromkeys(("d", "day", "days"), 24),
    **dict.fromkeys(("week", "weeks"), 7 * 24),
    **dict.fromkeys(("y", "yr", "year", "years"), HOURS_PER_YEAR),
}
_COLUMNS = {
    "capacity": ListColumn(
        names="capacity|size|rating|pmax|power|mw|kw", unit="MW", factors={"w": 1e-6, "kw": 1e-3, "mw": 1, "gw": 1e3}
    ),
    "mttf": ListColumn(names="mttf|meantimetofailure", unit="hours", factors=_HOURS_IN),
    "mttr": ListColumn(names="mttr|meantimetorepair|repairtime", unit="hours", factors=_HOURS_IN),
    "count": ListColumn(names="count|quantity|qty|numberofunits|noofunits", unit="", factors={}),
}
_REQUIRED_MEANINGS = {
    "capacity": "a unit's capacity",
    "mttf": "the mean time to failure",
    "mttr": "the mean repair time",
}


def read_units(path: str) -> pd.DataFrame:
    """A row for each unit of a file, with capacity_mw, mttf_h and mttr_h."""
    return _one_row_each(NumberList.from_file(path, _COLUMNS, _REQUIRED_MEANINGS))


def units_of_frame(frame: pd.DataFrame) -> pd.DataFrame:
    """A row for each unit of a DataFrame that has the columns of a file."""
    return _one_row_each(NumberList.from_frame(frame, "units", _COLUMNS, _REQUIRED_MEANINGS))


def _one_row_each(listed: NumberList) -> pd.DataFrame:
    values = {}
    for name, meaning in _REQUIRED_MEANINGS.items():
        values[name] = listed.in_our_unit(name)
        listed.require(values[name] >= _SMALLEST_VALUE, name, f"be above 0 ({meaning})")
        listed.require(values[name] <= _LARGEST_VALUE, name, f"be at most {_LARGEST_VALUE:g} {_COLUMNS[name].unit}")
    listed.require(values["mttf"] >= 1, "mttf", "be an hour or more")
    units = pd.DataFrame({"capacity_mw": values["capacity"], "mttf_h": values["mttf"], "mttr_h": values["mttr"]})
    return units.loc[units.index.repeat(_counts(listed))].reset_index(drop=True)


def _counts(listed: NumberList) -> pd.Series:
    """How many units each row stands for."""
    if "count" in listed.rows:
        counts = listed.rows["count"]
        listed.require((counts >= 1) & (counts % 1 == 0), "count", "be a whole number from 1")
    else:
        counts = pd.Series(1, listed.rows.index)
    if counts.sum() > MAX_UNITS:
        raise SunvaneError(
            f"{listed.source} counts {counts.sum():,.0f} units, and at most {MAX_UNITS:,} can be evaluated. "
            "Check the column count."
        )
    return counts.astype(int)
