"""One date or one time of day, from text."""

import re
from datetime import date
from functools import lru_cache

from sunvane.readers.columns._units import plain

# In English, German, Dutch, French, Spanish, Portuguese and Italian. Three letters or more of a name will do.
_MONTHS = (
    "january januar januari janvier enero janeiro gennaio",
    "february februar februari fevrier febrero fevereiro febbraio",
    "march marz mrz maart mrt mars marzo marco",
    "april avril abril aprile",
    "may mai mei mayo maio maggio",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august augustus aout agosto",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_CLOCK = re.compile(
    r"[t_ ]*(?P<hour>\d\d?)[:h](?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" *(?:(?P<half>[ap])\.?m\.?)? *(?P<zone>.*)"
)
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "cet": 3600, "cest": 7200, "mez": 3600, "mesz": 7200}
_DATED = re.compile(r"(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{4}[-/]\d\d?|\d\d?[-/]\d{4})(?![\d.,]*\d)([ T_,]+\d.*|[ T]*)")
_EPOCH = date(1970, 1, 1).toordinal()
ORDERS = ("dmy", "mdy", "ymd")


@lru_cache(maxsize=4096)
def month_number(text: str) -> int | None:
    word = plain(text[:20]).lower().strip(" .")
    found = [n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())]
    return found[0] if len(word) >= 3 and len(found) == 1 else None


def looks_dated(text: str) -> bool:
    if len(text) > 60 or not re.search(r"\d\d", text):
        return False
    text = text.lstrip("'")
    return bool(_DATED.fullmatch(text)) or (
        bool(re.search("[a-zA-Z]{3}", text))
        and any(parse_date(re.split(r"\d\d?:", text)[0], order) for order in ORDERS)
    )


def parse_date(text: str, order: str) -> date | None:
    """None if it is no date. `order` counts only where the text leaves a choice; a month gives its first day."""
    text = _WEEKDAY.sub("", plain(text).lower().strip("' "))
    text = re.sub(r"(?<=\d)(st|nd|rd|th|t$)|\b(de|of|at)\b", " ", text)
    parts = re.findall(r"\d+|[a-z]+", text)
    if len(parts) == 1 and len(parts[0]) == 8:
        parts = [parts[0][:4], parts[0][4:6], parts[0][6:]]
    named = [place for place, part in enumerate(parts) if not part.isdigit()]
    if len(parts) not in (2, 3) or len(named) > 1 or max(map(len, parts)) > 12:
        return None
    if named:
        month = month_number(parts.pop(named[0]))
        year_first = len(parts[0]) == 4 or (order == "ymd" and named == [1] and len(parts[-1]) < 4)
        year, day = (parts[0], "1") if len(parts) == 1 else parts if year_first else parts[::-1]
    elif len(parts) == 2:
        (year, number), day = sorted(parts, key=len, reverse=True), "1"
        month = int(number) if len(year) == 4 else None
    else:
        order = "ymd" if len(parts[0]) == 4 else order
        year, number, day = (parts[order.index(letter)] for letter in "ymd")
        month = int(number)
    if month is None or len(year) not in (2, 4) or len(day) > 2:
        return None
    try:
        found = date(full_year(int(year)), month, int(day))
    except ValueError:
        return None
    return found if 1700 <= found.year <= 2200 else None


def full_year(year: int) -> int:
    """A year of two digits is the latest one that is not far ahead."""
    return year if year >= 100 else year + (2000 if 2000 + year <= date.today().year + 10 else 1900)


def epoch_seconds(day: date) -> int:
    return (day.toordinal() - _EPOCH) * 86400


def parse_clock(text: str) -> tuple[float, int | None] | None:
    """Seconds since midnight, up to 24:00, and the UTC offset in seconds if there is one. None if it is no time."""
    if not text:
        return 0, None
    if not (found := _CLOCK.fullmatch(" ".join(text.lower().split()))):
        return None
    hour, minute, second = int(found["hour"]), int(found["minute"]), float((found["second"] or "0").replace(",", "."))
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p") if hour <= 12 else 99
    seconds, offset = hour * 3600 + minute * 60 + second, parse_offset(found["zone"])
    return (
        None
        if minute > 59 or second > 60 or seconds > 86400 or (found["zone"] and offset is None)
        else (seconds, offset)
    )


def parse_offset(text: str) -> int | None:
    """Seconds ahead of UTC, from "Z", "+05:30", "UTC-3" and the like."""
    found = re.fullmatch(r"(?:utc|gmt)? ?([+-])(\d\d?):?(\d\d)?", text.lower())
    if not found:
        return _ZONES.get(text.lower())
    seconds = int(found[2]) * 3600 + int(found[3] or 0) * 60
    return None if seconds > 14 * 3600 else seconds * (-1 if found[1] == "-" else 1)
