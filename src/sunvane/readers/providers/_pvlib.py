"""What the formats that pvlib reads have in common."""

from dataclasses import replace
from typing import Any

import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.times import nominal_year
from sunvane.timeseries import Site

_MORE_THAN_A_YEAR = pd.Timedelta(days=367)


def site_from_header(header: dict[str, Any]) -> Site:
    return Site(
        latitude=float(header["latitude"]),
        longitude=float(header["longitude"]),
        altitude=float(header["altitude"]),
        utc_offset=float(header["TZ"]),
    )


def sheet_from_pvlib(
    source: str,
    records: pd.DataFrame,
    starts: pd.DatetimeIndex,
    site: Site,
    meanings: dict[str, Meaning],
    first_line: int,
) -> Sheet:
    """`starts` are those of the steps, at the site's UTC offset. The months of a typical year are dated to one year."""
    starts = starts.tz_localize(None)
    if _is_typical_year(starts):
        year = nominal_year(has_leap_day=bool(((starts.month == 2) & (starts.day == 29)).any()))
        parts = {"year": year, "month": starts.month, "day": starts.day, "hour": starts.hour, "minute": starts.minute}
        starts = pd.DatetimeIndex(pd.to_datetime(pd.DataFrame(parts)))
        warn(f"{source} is a typical year that joins months of many years. Its rows are dated {year}.")
    sheet = Sheet.from_records(records.reset_index(drop=True), source, first_line)
    return replace(sheet, site=site, meanings=meanings, times=pd.Series(starts), time_label="start")


def _is_typical_year(starts: pd.DatetimeIndex) -> bool:
    """Whether the times span several years, and yet each month of the calendar comes only once."""
    years_per_month = pd.Series(starts.year).groupby(starts.month).nunique()
    return bool(starts.max() - starts.min() > _MORE_THAN_A_YEAR and years_per_month.max() == 1)
