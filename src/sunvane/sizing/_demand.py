"""The load in each hour of the weather."""

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.sizing._conditions import Load
from sunvane.sizing._records import by_hour, column, whole_years
from sunvane.sizing._simulation import HOURS_A_YEAR
from sunvane.timeseries import Site, Table
from sunvane.weather import held, noisy_load

_ODD_CLOCK = 3  # h away from solar time


def load_kw(load: Load, table: Table | None, times: pd.DatetimeIndex, site: Site, seed: int) -> np.ndarray:
    """`table` is the load's file, if it has one. `times` are on the site's clock."""
    if site.utc_offset is not None and site.longitude is not None:
        off_the_sun = abs((site.utc_offset - site.longitude / 15 + 12) % 24 - 12)
        if off_the_sun > _ODD_CLOCK:
            warn(
                f"The load is read on the clock UTC{site.utc_offset:+g}, {off_the_sun:.0f} hours off the sun at this "
                "longitude. If the village keeps another, add it as site.utc_offset=HOURS."
            )
    if table is not None:
        kw = _on_the_calendar(_from_file(load, table, site, seed), times)
    elif load.profile_kw or load.appliances or load.seasons:
        kw = _from_profiles(load, times, seed)
        kw = kw * (load.daily_kwh / (24 * kw.mean()) if load.daily_kwh and kw.any() else 1)
    else:
        raise SunvaneError("There is no load. Add load.path=FILE, or load.profile_kw or load.appliances to the case.")
    if not kw.any():
        raise SunvaneError("The load is 0 in every hour, so there is nothing to supply. Check it.")
    return kw * load.scale


def _from_profiles(load: Load, times: pd.DatetimeIndex, seed: int) -> np.ndarray:
    return noisy_load(load.profiles_kw()[times.month - 1, times.hour], times, load.day_noise, load.hour_noise, seed)


def _from_file(load: Load, table: Table, site: Site, seed: int) -> pd.Series:
    if "load" not in table.frame:
        raise SunvaneError("The load file has no load. Name its column with load.columns.load=NAME.")
    if table.step_hours < 24:
        records = by_hour(table, pd.DatetimeIndex(table.frame["time"]), site, "load")
    else:
        means = held(table.frame.set_index("time")["load"], table.step, 0)
        shape = pd.Series(_from_profiles(load, means.index, seed), means.index)
        shape = (shape / shape.groupby(means["period"]).transform("mean")).fillna(1)
        how = (
            "follow the case's profile"
            if load.profiles_kw().any()
            else "are even, which hides the peak; add load.profile_kw"
        )
        warn(f"The load is by {table.step}, so its hours {how}.")
        records = (means["value"] * shape).to_frame("load")
    return column(whole_years(records, "load"), "load", "load").tz_localize(None)


def _on_the_calendar(kw: pd.Series, times: pd.DatetimeIndex) -> np.ndarray:
    if times.tz_localize(None).isin(kw.index).all():
        return kw[times.tz_localize(None)].to_numpy()
    if len(kw) >= 2 * HOURS_A_YEAR:
        warn("The load's years are not the weather's, so its last year is used.")
    kw = kw[(kw.index.month != 2) | (kw.index.day != 29)]
    # 365 days of a leap year leave one day of the calendar out; the day before stands in.
    whole = kw.groupby(_calendar_hour(kw.index)).last().reindex(range(HOURS_A_YEAR))
    return whole.fillna(pd.Series(np.roll(whole, 24)))[_calendar_hour(times)].to_numpy()


def _calendar_hour(times: pd.DatetimeIndex) -> np.ndarray:
    """The hour of a year of 365 days. A leap day repeats 28 February."""
    day = times.day_of_year - (times.is_leap_year & (times.day_of_year >= 60))
    return np.asarray((day - 1) * 24 + times.hour)
