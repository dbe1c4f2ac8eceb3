"""What the rows above a header say about the site and the missing values."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Sheet, distinct_values
from sunvane.readers.columns import letters_and_digits
from sunvane.timeseries import Site

_SITE_WORDS = {
    "latitude": "lat(?:itude?)?",
    "longitude": "(?:lon|long|lng|longitude?)",
    "altitude": "(?:alt(?:itude?)?|elev(?:ation)?|station height)",
}
_SITE_COLUMN = re.compile(f"({'|'.join(_SITE_WORDS.values())})(m|deg)?")
_NUMBER = r"[-+−]?\d+(?:[.,]\d+)?"
# What follows such a word, as in "(ft): 1000", "= N 47.5" and ": 9°30' S".
_SITE_VALUE = (
    r"\.? *(?:[(\[](?P<unit>[^)\]]*)[)\]])?[ :=]*"
    rf"(?P<before>[NSEW]\b)? *(?P<number>{_NUMBER})"
    rf"(?: *[°º] *(?:(?P<minutes>{_NUMBER}) *['′] *(?:(?P<seconds>{_NUMBER}) *[\"″]?)?)?)?"
    r" *(?P<after>(?:[NSEW]|north|south|east|west|ft|feet)\b)?"
)
_MISSING_CODE = re.compile(
    r"(?:missing|no ?data)[^\n\d-]*(-\d+(?:\.\d+)?|\d{3,}(?:\.\d+)?)\s*$", re.IGNORECASE | re.MULTILINE
)
_METRES_PER_FOOT = 0.3048


def with_title_facts(sheet: Sheet) -> Sheet:
    """The sheet, with the site and the codes for no value that its title gives.

    A column that never changes, such as "latitude", counts as part of the title.
    """
    statements = _title_statements(sheet.title) + _column_statements(sheet)
    site = sheet.site
    for name, word in _SITE_WORDS.items():
        value = _first_value(word, statements)
        with suppress(SunvaneError):  # a number that is out of range is not the site's
            site = site.filled_from(Site(**{name: value}))
    if site.latitude == 0 and site.longitude == 0:  # what programs write for a place that was not given
        site = Site(utc_offset=site.utc_offset)
    codes = [float(code) for code in _MISSING_CODE.findall(sheet.title_text)]
    return replace(sheet, site=site, missing_codes=(*sheet.missing_codes, *codes))


def _title_statements(title: list[list[str]]) -> list[str]:
    """A row of names above a row of values is the surest form, so those pairs come first."""
    statements = [" ".join(row) for row in title]
    for names, values in pairwise(title):
        if not re.search(r"\d", "".join(names)):
            pairs = [f"{name} {value}" for name, value in zip(names, values, strict=False)]
            statements = pairs + statements
    return statements


def _column_statements(sheet: Sheet) -> list[str]:
    statements = []
    for column in sheet.columns:
        if _SITE_COLUMN.fullmatch(letters_and_digits(column.name)):
            values = distinct_values(column)
            if len(values) == 1:
                statements.append(f"{column.name} {values.pop()}")
    return statements


def _first_value(word: str, statements: list[str]) -> float | None:
    pattern = re.compile(rf"\b{word}\b{_SITE_VALUE}", re.IGNORECASE)
    for statement in statements:
        parts = pattern.search(statement)
        if parts:
            return _in_degrees_or_metres(parts)
    return None


def _in_degrees_or_metres(parts: re.Match[str]) -> float:
    size = abs(_to_float(parts["number"])) + _to_float(parts["minutes"]) / 60 + _to_float(parts["seconds"]) / 3600
    words = {word.lower().strip("° ") for word in (parts["before"], parts["after"], parts["unit"]) if word}
    if words & {"ft", "feet"}:
        size *= _METRES_PER_FOOT
    if parts["number"].startswith(("-", "−")) or words & {"s", "w", "south", "west"}:
        return -size
    return size


def _to_float(text: str | None) -> float:
    return float((text or "0").replace(",", ".").replace("−", "-"))
