"""A record of the site, such as its load, matched to the hours of the weather."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.sizing._design import Array
from sunvane.sizing.case._load import HOURS_PER_DAY
from sunvane.timeseries import (
    HOURS_PER_YEAR,
    Site,
    Table,
    at_site,
    count_whole_years,
    hour_of_year,
    is_leap_day,
    site_offset,
    written_offset,
)


def with_stated_offset(table: Table) -> Table:
    """Times without an offset are on their own table's clock, if it states one."""
    if table.site.utc_offset is None or table.step_hours >= HOURS_PER_DAY:
        return table
    return replace(table, frame=table.frame.assign(time=table.zoned_times()))


def on_clock_of(site: Site, table: Table) -> Table:
    """The table, told to keep the site's clock. If nothing is known of that clock, the table keeps its own."""
    table = with_stated_offset(table)
    if site.utc_offset is None and site.longitude is None:
        return at_site(table, Site(utc_offset=written_offset(table.frame["time"])))
    return at_site(table, Site(utc_offset=site_offset(site)))


def match_calendar(recorded: pd.Series, times: pd.DatetimeIndex, what: str) -> Array:
    """The record's values in the weather's own hours if it has them all, and else on the same date of its last year."""
    if times.isin(recorded.index).all():
        return recorded[times].to_numpy()
    if count_whole_years(len(recorded)) > 1:
        warn(f"The {what}'s years are not the weather's, so its last year is used.")
    recorded = recorded[~is_leap_day(recorded.index)]
    year = recorded.groupby(hour_of_year(recorded.index)).last().reindex(range(HOURS_PER_YEAR)).to_numpy()
    # 365 days of a leap year leave one day of the calendar out. The day before stands in.
    year = np.where(np.isnan(year), np.roll(year, HOURS_PER_DAY), year)
    return year[hour_of_year(times)]
