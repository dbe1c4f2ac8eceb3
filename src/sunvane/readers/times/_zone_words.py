"""The words that name a clock: offsets from UTC, zones and their abbreviations."""

import re
from collections.abc import Collection
from typing import NamedTuple
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from sunvane.readers.times._calendar import SECONDS_PER_HOUR

MAX_UTC_OFFSET_H = 14

_ABBREVIATIONS_BY_OFFSET_H = {
    -10: "HST",
    -9: "AKST",
    -8: "AKDT",
    -7: "PDT",
    -6: "MDT",
    -5: "COT PET",
    -4: "EDT BOT VET",
    -3: "ADT ART BRT",
    0: "UTC UT GMT ZULU WET",
    1: "CET MEZ WAT WEST",
    2: "CEST MESZ EET CAT SAST",
    3: "EEST EAT MSK",
    3.5: "IRST",
    5: "PKT",
    5.75: "NPT",
    6.5: "MMT",
    7: "ICT WIB",
    8: "AWST HKT MYT PHT SGT WITA",
    9: "JST KST WIT",
    9.5: "ACST",
    10: "AEST PGT",
    10.5: "ACDT",
    11: "AEDT",
    12: "FJT NZST",
    13: "NZDT",
}
_OFFSETS_H: dict[str, tuple[float, ...]] = {
    **{word: (hours,) for hours, words in _ABBREVIATIONS_BY_OFFSET_H.items() for word in words.split()},
    # Each of these is in use for several clocks.
    "AST": (-4, 3),
    "BST": (1, 6),
    "CDT": (-5, -4),
    "CST": (-6, 8, 9.5),
    "EST": (-5, 10),
    "GST": (4, 10),
    "IST": (5.5, 2, 1),
    "MST": (-7, 8),
    "PST": (-8, 8, 5),
}
_NORTH_AMERICAN = ("EST", "MST")  # as the time zone database has them, unless the site is elsewhere
# A winter and a summer time name one zone between them.
_SEASONS = {
    ("CET", "CEST"): ("Europe/Brussels", 1),
    ("MEZ", "MESZ"): ("Europe/Berlin", 1),
    ("EET", "EEST"): ("Europe/Athens", 2),
    ("WET", "WEST"): ("Europe/Lisbon", 0),
    ("GMT", "BST"): ("Europe/London", 0),
    ("GMT", "IST"): ("Europe/Dublin", 0),
    ("AST", "ADT"): ("America/Halifax", -4),
    ("EST", "EDT"): ("America/New_York", -5),
    ("CST", "CDT"): ("America/Chicago", -6),
    ("MST", "MDT"): ("America/Denver", -7),
    ("PST", "PDT"): ("America/Los_Angeles", -8),
    ("AEST", "AEDT"): ("Australia/Sydney", 10),
    ("NZST", "NZDT"): ("Pacific/Auckland", 12),
}
_LOOSELY_USED = ("CET", "MEZ", "EET", "WET")  # people write them all the year round
_FULL_NAMES_H = {
    "universal time|greenwich mean time|tiempo universal|tempo universal|temps universel|weltzeit": 0,
    "australian eastern standard time": 10,
    "australian central standard time": 9.5,
    "eastern standard time": -5,
    "central standard time": -6,
    "mountain standard time": -7,
    "pacific standard time": -8,
    "indian? standard time": 5.5,
    "east africa time": 3,
    "central africa time": 2,
    "west africa time": 1,
}
_OFFSET = r"(?P<sign>[-+−–]) ?(?P<hours>\d\d?)(?:[:h]?(?P<minutes>[0-5]\d)(?::00)?|(?P<fraction>[.,]\d\d?))?(?!\d)"
_WRITTEN_OFFSET = re.compile(rf"(?:UTC|GMT)? ?{_OFFSET}(?: [A-Z]{{3,4}})?")
_MENTION = re.compile(
    rf"""(?<![A-Za-z])(?:
      (?P<zone>(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US|Canada)(?:/[\w+-]+)+)
    | (?i:UTC|GMT|UT)[ ]?{_OFFSET.replace(" ", "[ ]")}(?![ -]?(?i:min|hourly|hours?[ ]\w))
    | (?P<full_name>(?i:{"|".join(_FULL_NAMES_H).replace(" ", "[ ]")}))
    | (?P<seasons>{"|".join(f"{winter}[ /]+{summer}" for winter, summer in _SEASONS)})
    | (?P<abbreviation>(?i:UTC|GMT)|{"|".join(_OFFSETS_H)})(?![A-Za-z])
      (?![ -]?(?i:plus|minus|offset)|[ ]?[1-9][\d.:]{{0,4}}[ ]?h?(?:[),;]|$))  # an offset in an unknown form
    )""",
    re.VERBOSE,
)


class Clock(NamedTuple):
    """A clock, as a file names it.

    Attributes
    ----------
    words : the file's own.
    offsets_h : from UTC. Several, if the words can mean several clocks; none, if there is a `zone_name`.
    """

    words: str
    offsets_h: tuple[float, ...] = ()
    zone_name: str | None = None

    @property
    def is_utc(self) -> bool:
        return self.offsets_h == (0,)

    @property
    def may_hide_daylight_saving(self) -> bool:
        return self.words in _LOOSELY_USED

    @property
    def usual_offset_h(self) -> float | None:
        """What the words mean where nothing is known of the site."""
        if len(self.offsets_h) == 1 or self.words in _NORTH_AMERICAN:
            return self.offsets_h[0]
        return None


class Mention(NamedTuple):
    """A clock, and where a text names it. An abbreviation such as CAT may also be a word or a state."""

    clock: Clock
    start: int
    end: int
    may_be_other_word: bool


def find_clocks(text: str) -> list[Mention]:
    mentions = []
    for words in _MENTION.finditer(text):
        clock = _clock_of(words)
        may_be_other_word = (words["abbreviation"] or "UTC").upper() not in ("UTC", "GMT")
        if clock is not None:
            mentions.append(Mention(clock, words.start(), words.end(), may_be_other_word))
    return mentions


def is_abbreviation(word: str) -> bool:
    return word.upper() in _OFFSETS_H


def parse_utc_offset(text: str, other_texts: Collection[str] = ()) -> int | None:
    """Seconds ahead of UTC, from "Z", "+05:30", "UTC-3", "EAT" and the like.

    An abbreviation of several meanings counts only beside its other season, which `other_texts` hold in capitals.
    """
    text = text.upper().strip("() ")
    if text == "Z":
        return 0
    for seasons, (_, winter_h) in _SEASONS.items():
        if text in seasons and all(season in other_texts for season in seasons):
            return (winter_h + seasons.index(text)) * SECONDS_PER_HOUR
    parts = _WRITTEN_OFFSET.fullmatch(text)
    offsets_h = _offsets_h(parts) if parts else _OFFSETS_H.get(text, ())
    return round(offsets_h[0] * SECONDS_PER_HOUR) if len(offsets_h) == 1 else None


def find_zone(name: str) -> ZoneInfo | None:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


def _clock_of(words: re.Match[str]) -> Clock | None:
    text = words.group()
    if words["zone"]:
        return Clock(text, zone_name=text) if find_zone(text) else None
    if words["seasons"]:
        winter, summer = re.split("[ /]+", text)
        return Clock(text, zone_name=_SEASONS[winter, summer][0])
    if words["full_name"]:
        hours = next(hours for names, hours in _FULL_NAMES_H.items() if re.fullmatch(names, text.lower()))
        return Clock(text, (hours,))
    offsets_h = _OFFSETS_H[text.upper()] if words["abbreviation"] else _offsets_h(words)
    return Clock(text, offsets_h) if offsets_h else None


def _offsets_h(parts: re.Match[str]) -> tuple[float, ...]:
    """Empty if it is no offset. No clock is 0.3 or 0.45 hours off a full one, so 5.30 and 5.45 have minutes."""
    fraction = float((parts["fraction"] or "0").replace(",", "."))
    if fraction in (0.3, 0.45):
        fraction = round(fraction * 100) / 60
    hours = int(parts["hours"]) + int(parts["minutes"] or 0) / 60 + fraction
    if hours > MAX_UTC_OFFSET_H:
        return ()
    return (hours,) if parts["sign"] == "+" else (-hours,)
