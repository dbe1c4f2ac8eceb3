"""One time of day, from text."""

import re
from typing import NamedTuple

from sunvane.readers.times._calendar import SECONDS_PER_DAY, SECONDS_PER_HOUR, SECONDS_PER_MINUTE
from sunvane.readers.times._zone_words import is_abbreviation, parse_utc_offset

_TIME_OF_DAY = re.compile(
    r"""[t_ ]* (?P<hour>\d\d?) [:h] (?P<minute>\d\d) (?: :(?P<second>\d\d(?:[.,]\d+)?) )?
    [ ]* (?: (?P<am_or_pm>[ap])\.?[ ]?m\.? | h | hrs? | uhr )?
    [ ]* (?P<zone>(?:[-+(]|(?<![a-z])[a-z]).*)?""",
    re.VERBOSE,
)
_LOCAL_CLOCKS = ("LST", "LT")


class TimeOfDay(NamedTuple):
    """Seconds since midnight, up to 24:00, and the offset or zone that is written after them, in capitals."""

    seconds: float
    zone: str = ""


def parse_time_of_day(text: str) -> TimeOfDay | None:
    """None if it is no time. Empty text is midnight, as after a bare date."""
    if not text:
        return TimeOfDay(0)
    text = re.sub(r"(?<=[ap]m)(?=[a-z])", " ", " ".join(text.lower().split()))
    parts = _TIME_OF_DAY.fullmatch(text)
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
    zone = (parts["zone"] or "").upper().strip("()")
    if zone and zone not in _LOCAL_CLOCKS and not is_abbreviation(zone) and parse_utc_offset(zone) is None:
        return None
    return TimeOfDay(seconds, zone)
