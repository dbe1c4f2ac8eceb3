"""What the formats that pvlib reads have in common."""

from dataclasses import replace
from typing import Any

import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import NOMINAL_YEAR, Meaning, Sheet
from sunvane.timeseries import Site


def site_of(header: dict[str, Any]) -> Site:
    return Site(*(float(header[key]) for key in ("latitude", "longitude", "altitude", "TZ")))


def sheet_of(
    source: str,
    records: pd.DataFrame,
    starts: pd.DatetimeIndex,
    site: Site,
    meanings: dict[str, Meaning],
    first_line: int,
) -> Sheet:
    """`starts` are on the site's clock. Months of different years, as in a typical year, are dated to one."""
    starts = starts.tz_localize(None)
    if starts.max() - starts.min() > pd.Timedelta(days=367) and not _is_one_run(starts):
        year = 2000 if ((starts.month == 2) & (starts.day == 29)).any() else NOMINAL_YEAR
        parts = {"year": year, "month": starts.month, "day": starts.day, "hour": starts.hour, "minute": starts.minute}
        starts = pd.DatetimeIndex(pd.to_datetime(pd.DataFrame(parts)))
        warn(f"{source} is a typical year that joins months of many years. Its rows are dated {year}.")
    sheet = Sheet.of_frame(records.reset_index(drop=True), source, first_line)
    return replace(sheet, site=site, meanings=meanings, times=pd.Series(starts), time_label="start")


def _is_one_run(starts: pd.DatetimeIndex) -> bool:
    """Whether some month of the calendar comes in two years, which a typical year never has."""
    return bool(pd.Series(starts.year).groupby(starts.month).nunique().max() > 1)
