"""One date, from text."""

import re
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from sunvane.readers.columns import to_ascii
from sunvane.readers.times._calendar import FIRST_YEAR, LAST_YEAR, full_year
from sunvane.readers.times._spellings import usual_spelling

DATE_ORDERS = ("dmy", "mdy", "ymd")

# In English, German, Dutch, French, Spanish, Portuguese and Italian.
_MONTH_NAMES = {
    1: ("january", "januar", "januari", "janvier", "enero", "janeiro", "gennaio"),
    2: ("february", "februar", "februari", "fevrier", "febrero", "fevereiro", "febbraio"),
    3: ("march", "marz", "mrz", "maart", "mrt", "mars", "marzo", "marco"),
    4: ("april", "avril", "abril", "aprile"),
    5: ("may", "mai", "mei", "mayo", "maio", "maggio"),
    6: ("june", "juni", "juin", "junio", "junho", "giugno"),
    7: ("july", "juli", "juillet", "julio", "julho", "luglio"),
    8: ("august", "augustus", "aout", "agosto"),
    9: ("september", "septembre", "septiembre", "setembro", "settembre"),
    10: ("october", "oktober", "octobre", "octubre", "outubro", "ottobre"),
    11: ("november", "novembre", "noviembre", "novembro"),
    12: ("december", "dezember", "decembre", "diciembre", "dezembro", "dicembre"),
}
# In Indonesian, Malay and Turkish. These count only in full, so that they make no abbreviation ambiguous.
_FURTHER_MONTH_NAMES = {
    1: ("ocak",),
    2: ("subat",),
    3: ("maret", "mac", "mart"),
    4: ("nisan",),
    5: ("mays", "mayis"),
    6: ("haziran",),
    7: ("julai", "temmuz"),
    8: ("agustus", "agu", "agt", "ogos", "agustos"),
    9: ("eylul",),
    10: ("ekim",),
    11: ("nopember", "kasm", "kasim"),
    12: ("desember", "des", "disember", "dis", "aralk", "aralik"),
}
_MIN_MONTH_LETTERS = 3
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_FILLER = re.compile(r"(?<=\d)(st|nd|rd|th|t$)|\b(de|of|at)\b")  # as in "1st of May", and ISO's T before the time
_NUMERIC_DATE = re.compile(
    r"""( \d{1,4}[-/.]\d\d?[-/.]\d{1,4}  # a day
        | \d{4}[-/]\d\d? | \d\d?[-/]\d{4}  # or a month
    )
    (?![\d.,]*\d)  # that is not the start of a longer number,
    ( [ T_,]+\d.* | [ T]* )  # and perhaps a time of day""",
    re.VERBOSE,
)
_WITHOUT_YEAR = re.compile(r"(\d\d?[-/]\d\d?|\d\d?\.\d\d?\.)[ T,]+\d\d?:\d\d.*")  # only the time shows what it is
_EAST_ASIAN_DATE = re.compile(r"\d{4} ?[年년] ?\d\d? ?[月월]")
# Longer text is no date, and is not searched.
_MAX_STAMP_CHARACTERS = 80
_MAX_MONTH_CHARACTERS = 20
_MAX_PART_CHARACTERS = 12


class _DateFields(NamedTuple):
    """The year and day stay text, since the number of their digits is still to be checked."""

    year: str
    month: int | None
    day: str = "1"


@lru_cache(maxsize=4096)
def month_number(text: str) -> int | None:
    """The one month whose name begins with `text`."""
    word = to_ascii(text[:_MAX_MONTH_CHARACTERS]).lower().strip(" .")
    if len(word) < _MIN_MONTH_LETTERS:
        return None
    months = [month for month, names in _MONTH_NAMES.items() if any(name.startswith(word) for name in names)]
    months = months or [month for month, names in _FURTHER_MONTH_NAMES.items() if word in names]
    return months[0] if len(months) == 1 else None


def looks_dated(text: str) -> bool:
    """Whether a cell is a date, with or without a time of day."""
    if len(text) > _MAX_STAMP_CHARACTERS or not re.search(r"\d\d", text):
        return False
    text = text.lstrip("'")
    if _NUMERIC_DATE.fullmatch(text) or _WITHOUT_YEAR.fullmatch(text) or _EAST_ASIAN_DATE.match(text):
        return True
    if len(text) > len("yyyymmdd") and usual_spelling(text) != text:
        return looks_dated(re.sub(r"^(\d{4})(\d\d)(\d\d) ", r"\1-\2-\3 ", usual_spelling(text)))
    if not re.search("[a-zA-Z]{3}", text):  # no month's name
        return False
    before_time = re.split(r"\d\d?:", text)[0]
    if before_time != text and len(split_date(before_time)) == 2 and parse_date(f"{before_time} 2000", "dmy"):
        return True  # as in "Jan 1, 1:00 am"
    return any(parse_date(before_time, order) for order in DATE_ORDERS)


def parse_date(text: str, order: str) -> date | None:
    """None if it is no date. `order` counts only where the text leaves a choice. A month gives its first day."""
    fields = _date_fields(split_date(text), order)
    if fields is None or fields.month is None or len(fields.year) not in (2, 4) or len(fields.day) > 2:
        return None
    try:
        day = date(full_year(int(fields.year)), fields.month, int(fields.day))
    except ValueError:
        return None
    return day if FIRST_YEAR <= day.year <= LAST_YEAR else None


def split_date(text: str) -> list[str]:
    """Its numbers, and the name of its month."""
    text = re.sub("[年月日년월일]", " ", text)
    text = _WEEKDAY.sub("", to_ascii(text).lower().strip("' "))
    parts = re.findall(r"\d+|[a-z]+", _FILLER.sub(" ", text))
    if len(parts) == 1 and len(parts[0]) == len("yyyymmdd"):
        digits = parts[0]
        return [digits[:4], digits[4:6], digits[6:]]
    return parts


def _date_fields(parts: list[str], order: str) -> _DateFields | None:
    words = [part for part in parts if not part.isdigit()]
    if len(parts) not in (2, 3) or len(words) > 1 or max(map(len, parts)) > _MAX_PART_CHARACTERS:
        return None
    if words:
        return _fields_with_month_name(parts, words[0], order)
    if len(parts) == 2:
        year, month = sorted(parts, key=len, reverse=True)
        return _DateFields(year, int(month)) if len(year) == 4 else None
    if len(parts[0]) == 4:
        order = "ymd"
    by_letter = dict(zip(order, parts, strict=True))
    return _DateFields(by_letter["y"], int(by_letter["m"]), by_letter["d"])


def _fields_with_month_name(parts: list[str], month_name: str, order: str) -> _DateFields:
    month = month_number(month_name)
    numbers = [part for part in parts if part != month_name]
    if len(numbers) == 1:
        return _DateFields(numbers[0], month)
    first, last = numbers
    could_begin_with_year = parts[1] == month_name and len(last) < 4  # as in 24-Mar-31
    if len(first) == 4 or (order == "ymd" and could_begin_with_year):
        return _DateFields(year=first, month=month, day=last)
    return _DateFields(year=last, month=month, day=first)
