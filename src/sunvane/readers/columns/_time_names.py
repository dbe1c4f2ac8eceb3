"""The names of the columns that say when and where a row is from.

Each is a pattern for a whole name, in lower case and without spaces.
"""

import re
from functools import lru_cache

from sunvane.readers.columns._spelling import BRACKETED, letters_and_digits, look_up

# A "stamp" is a date, a time of day, or both.
TIME_ROLE_NAMES = {
    "stamp": (
        "(local|utc|start|obs|observation|measurement|reading)?"
        "(date|time|datetime|timestamp|dateandtime)(local|utc|gmt|lst|start)?",
        "period|yyyymmdd(hh(mm)?)?|yearmonth",
        "datum|data|fecha|fechahora|zeit|zeitstempel",
    ),
    "year": ("year|yr|yyyy|yy", "jahr|ano|annee|jaar"),
    "month": ("month|mo|mon|mm", "monat|mes|mois|maand"),
    "day": ("day|dy|dd|dayofmonth", "tag|dia|jour|dag"),
    "day_of_year": ("doy|dayofyear|julianday|jday",),
    "hour": ("(hour|hr|hh|hhmm|hora|stunde|heure|uhrzeit|uur|timeofday)(utc|gmt|lst|local|ending)?",),
    "minute": ("minute|minutes|min|mi|mn",),
}

STATION_NAME = "station(s?id|name|code|no|number)?|stn|site(id|name)?|location(id|name)?|estacao|estacion"
# A column of such a name is the station only if it explains why the times repeat.
IDENTIFIER_NAME = (
    "(zone|(wind|solar|pv)?(farm|park|plant|system)|turbine|inverter|meter|point|node|region|area|grid|cell|asset|unit)"
    "(id|name|code|no|number)?|id"
)

_MAX_TIME_NAME_CHARACTERS = 100  # a damaged file may have a cell of any length


@lru_cache(maxsize=4096)
def time_role(name: str) -> str | None:
    """The part of a time that a column of this name holds: "stamp", "year", "month", "hour" and so on."""
    without_brackets = BRACKETED.sub("", name[:_MAX_TIME_NAME_CHARACTERS])
    return look_up(letters_and_digits(without_brackets), TIME_ROLE_NAMES)


def names_station(name: str) -> bool:
    return bool(re.fullmatch(STATION_NAME, letters_and_digits(name)))


def names_identifier(name: str) -> bool:
    return bool(re.fullmatch(IDENTIFIER_NAME, letters_and_digits(name)))
