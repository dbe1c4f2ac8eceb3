"""The Roy Billinton Test System and the IEEE Reliability Test System of 1979."""

import numpy as np
import pandas as pd

from sunvane._checks import SMALLEST_POSITIVE, check_choice, check_number
from sunvane._files import bundled
from sunvane.adequacy._system import KW_PER_MW
from sunvane.adequacy._units import read_units

_PEAKS_MW = {"rbts": 185.0, "rts79": 2850.0}

TEST_SYSTEMS = tuple(_PEAKS_MW)


def builtin_units(name: str = "rbts") -> pd.DataFrame:
    """The generating units of a test system.

    Parameters
    ----------
    name : "rbts", the Roy Billinton Test System, or "rts79", the IEEE Reliability Test System of 1979.

    Returns
    -------
    A row for each unit, with `capacity_mw`, and the mean times to failure and repair in hours, `mttf_h` and `mttr_h`.

    Examples
    --------
    >>> units = sv.adequacy.builtin_units("rbts")
    >>> len(units), float(units["capacity_mw"].sum())
    (11, 240.0)
    """
    check_choice("test system", name, TEST_SYSTEMS)
    return read_units(str(bundled("data") / "rts" / f"{name}_units.csv"))


def builtin_load(name: str = "rbts", peak_mw: float | None = None) -> pd.Series:
    """The hourly load of a test system. Both have the same shape.

    Parameters
    ----------
    name : "rbts", which peaks at 185 MW, or "rts79", which peaks at 2850 MW.
    peak_mw : another peak, in MW.

    Returns
    -------
    The load in kW, like every load in Sunvane. It has 8736 hours, or 52 weeks from a Monday, and no dates.

    Examples
    --------
    >>> load_kw = sv.adequacy.builtin_load("rbts")
    >>> len(load_kw), float(load_kw.max())
    (8736, 185000.0)
    """
    check_choice("test system", name, TEST_SYSTEMS)
    if peak_mw is None:
        peak_mw = _PEAKS_MW[name]
    check_number("peak_mw", peak_mw, lowest=SMALLEST_POSITIVE)
    folder = bundled("data") / "rts"
    weeks = pd.read_csv(folder / "weekly.csv")
    days = pd.read_csv(folder / "daily.csv")
    hours = pd.read_csv(folder / "hourly.csv")

    daily_shares = []
    for week in weeks.itertuples():
        for day in days.itertuples():
            day_peak = week.percent_of_annual_peak / 100 * day.percent_of_weekly_peak / 100
            daily_shares.append(day_peak * hours[f"{week.season}_{day.day_type}"].to_numpy() / 100)
    load_kw = KW_PER_MW * peak_mw * np.concatenate(daily_shares)
    return pd.Series(load_kw, name="load").rename_axis("hour")
