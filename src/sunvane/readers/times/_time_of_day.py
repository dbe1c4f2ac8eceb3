"""One time of day or one UTC offset, from text."""

import re
from typing import NamedTuple

from sunvane.readers.times._calendar import SECONDS_PER_DAY, SECONDS_PER_HOUR, SECONDS_PER_MINUTE

_TIME_OF_DAY = re.compile(
    r"""[t_ ]* (?P<hour>\d\d?) [:h] (?P<minute>\d\d) (?: :(?P<second>\d\d(?:[.,]\d+)?) )?
    [ ]* (?: (?P<am_or_pm>[ap])\.?m\.? )?
    [ ]* (?P<zone>.*)""",
    re.VERBOSE,
)
_UTC_OFFSET = re.compile(r"(?:utc|gmt)? ?(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?")
_ZONE_OFFSETS_H = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "cest": 2, "mez": 1, "mesz": 2}
_MAX_UTC_OFFSET_H = 14


class TimeOfDay(NamedTuple):
    """Seconds since midnight, up to 24:00, and the UTC offset if one is written."""

    seconds: float
    utc_offset_s: int | None


def parse_time_of_day(text: str) -> TimeOfDay | None:
    """None if it is no time. Empty text is midnight, as after a bare date."""
    if not text:
        return TimeOfDay(0, None)
    parts = _TIME_OF_DAY.fullmatch(" ".join(text.lower().split()))
    if parts is None:
        return None
    hour = int(parts["hour"])
    minute = int(parts["minute"])
    second = float((parts["second"] or "0").replace(",", "."))
    if parts["am_or_pm"]:
        if hour > 12:
            return None
        hour %= 12
    if parts["am_or_pm"] == "p":
        hour += 12
    seconds = hour * SECONDS_PER_HOUR + minute * SECONDS_PER_MINUTE + second
    if minute > 59 or second > 60 or seconds > SECONDS_PER_DAY:
        return None
    utc_offset_s = parse_utc_offset(parts["zone"])
    if parts["zone"] and utc_offset_s is None:
        return None
    return TimeOfDay(seconds, utc_offset_s)


def parse_utc_offset(text: str) -> int | None:
    """Seconds ahead of UTC, from "Z", "+05:30", "UTC-3" and the like."""
    text = text.lower()
    if text in _ZONE_OFFSETS_H:
        return _ZONE_OFFSETS_H[text] * SECONDS_PER_HOUR
    parts = _UTC_OFFSET.fullmatch(text)
    if parts is None:
        return None
    seconds = int(parts["hours"]) * SECONDS_PER_HOUR + int(parts["minutes"] or 0) * SECONDS_PER_MINUTE
    if seconds > _MAX_UTC_OFFSET_H * SECONDS_PER_HOUR:
        return None
    return -seconds if parts["sign"] == "-" else seconds
