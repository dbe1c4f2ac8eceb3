"""Put times on one clock that has no daylight saving."""

from datetime import tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option, site_setting
from sunvane.readers._sheet import Sheet
from sunvane.readers.times._calendar import SECONDS_PER_DAY, SECONDS_PER_HOUR, to_index
from sunvane.readers.times._timestamps import Timestamps

# Wherever there is daylight saving, it begins and ends in these months, at a weekend and around midnight.
_CLOCK_CHANGE_MONTHS = (3, 4, 9, 10, 11)
_CLOCK_CHANGE_HOURS = (23, 0, 1, 2, 3)
_SATURDAY = 5
# A record with more gaps than this is too broken for one missing hour to show anything.
_FEW_GAPS = 2
_DAYS_PER_FURTHER_GAP = 100


def to_standard_time(
    sheet: Sheet, timestamps: Timestamps, station_numbers: np.ndarray | None, zone_name: str | None
) -> tuple[np.ndarray, float | None]:
    """Each row's seconds from 1970 on one clock, and the UTC offset of that clock in seconds, if it is known."""
    written_s = np.round(timestamps.seconds)
    lacks_offset = np.isnan(timestamps.utc_offset_s)
    if lacks_offset.all():
        zone_name = zone_name or sheet.zone_name
        if zone_name is not None:
            return _from_named_zone(sheet, written_s, station_numbers, zone_name)
        if sheet.site.utc_offset is not None:
            return written_s, sheet.site.utc_offset * SECONDS_PER_HOUR
        return written_s, None
    if lacks_offset.any():
        where = sheet.describe_row(int(lacks_offset.argmax()))
        raise SunvaneError(f"{where}: this time has no UTC offset, but others do. Give all or none one.")
    if zone_name is not None:
        warn(f"{reader_option('timezone')} has no effect on {sheet.source}, whose times state their UTC offset.")
    standard_s = float(timestamps.utc_offset_s.min())  # daylight saving only ever adds to the offset
    return written_s - timestamps.utc_offset_s + standard_s, standard_s


def standard_offset_s(zone: tzinfo, year: int) -> float:
    """A zone's UTC offset in winter, which is January or July."""
    offsets = [pd.Timestamp(year=year, month=month, day=1, hour=12, tz=zone).utcoffset() for month in (1, 7)]
    return min(offsets).total_seconds()


def could_be_clock_change(time: pd.Timestamp) -> bool:
    """Whether daylight saving begins or ends at such an hour somewhere."""
    return time.month in _CLOCK_CHANGE_MONTHS and time.day_of_week >= _SATURDAY and time.hour in _CLOCK_CHANGE_HOURS


def warn_of_skipped_hour(sheet: Sheet, seconds: np.ndarray, step_s: int) -> None:
    intervals_s = np.diff(seconds)
    record_days = len(seconds) * step_s / SECONDS_PER_DAY
    if np.count_nonzero(intervals_s > step_s) > _FEW_GAPS + record_days / _DAYS_PER_FURTHER_GAP:
        return
    for before_gap_s in seconds[:-1][intervals_s == step_s + SECONDS_PER_HOUR]:
        skipped_time = pd.Timestamp(before_gap_s + step_s, unit="s")
        if could_be_clock_change(skipped_time):
            warn(
                f"{sheet.source} skips the hour from {skipped_time}, as a clock on daylight saving does. If it is one, "
                f"add its zone, as in {reader_option('timezone', 'Europe/Zurich')}."
            )
            return


def _from_named_zone(
    sheet: Sheet, written_s: np.ndarray, station_numbers: np.ndarray | None, zone_name: str
) -> tuple[np.ndarray, float]:
    try:
        zone = ZoneInfo(zone_name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise SunvaneError(
            f"Unknown {reader_option('timezone')} {zone_name!r}. Give a name such as Europe/Zurich or UTC."
        ) from None
    local_times = to_index(written_s.astype("int64"))
    is_summer_time = _is_first_occurrence(written_s, station_numbers)  # it matters only in the hour that comes twice
    zoned_times = local_times.tz_localize(zone, ambiguous=is_summer_time, nonexistent="NaT")
    if zoned_times.hasnans:
        row = int(zoned_times.isna().argmax())
        raise SunvaneError(
            f"{sheet.describe_row(row)}: clocks in {zone_name} skipped {local_times[row]}, so this one keeps standard "
            f"time. Give {site_setting('utc_offset')} in place of {reader_option('timezone')}."
        )
    standard_s = standard_offset_s(zone, local_times.max().year)
    return zoned_times.as_unit("s").asi8 + standard_s, standard_s


def _is_first_occurrence(written_s: np.ndarray, station_numbers: np.ndarray | None) -> np.ndarray:
    """Whether a row is the earlier one of those with its time and station. The newest row may come first or last."""
    rows = pd.DataFrame({"time": written_s})
    if station_numbers is not None:
        rows["station"] = station_numbers
    is_oldest_first = written_s[0] <= written_s[-1]
    return ~rows.duplicated(keep="first" if is_oldest_first else "last").to_numpy()
