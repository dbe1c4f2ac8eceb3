"""What the rows above a header say about the site and the missing values."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Column, Sheet, distinct_values
from sunvane.readers.columns import METRES_PER_FOOT, letters_and_digits
from sunvane.readers.files._legend import description_in, with_legend
from sunvane.timeseries import Site

_SITE_WORDS = {
    "latitude": "(?:lat|latitude?|latitudine|lintang|breite|breitengrad)",
    "longitude": "(?:lon|long|lng|longitude?|longitudine|bujur|l[äa]e?nge|l[äa]e?ngengrad)",
    "altitude": "(?:alt|asl|altitude?|altitudine|elev|elevation|elevaci[oó]n|elevasi|station height|stationsh[öo]e?he)",
}
_SITE_COLUMN = re.compile(f"(station|site)?({'|'.join(_SITE_WORDS.values())})(m|ft|deg(rees)?[ne]?|dd|[xyne])?")
_NUMBER = r"[-+−]?\d+(?:[.,]\d+)?"
# What follows such a word, as in "(ft): 1000", "= N 47.5" and ": 9°30' S".
_SITE_VALUE = (
    r"\.? *(?:[(\[](?P<unit>[^)\]]*)[)\]])?[ :=]*"
    rf"(?P<before>[NSEW]\b)? *(?P<number>{_NUMBER})"
    rf"(?: *[°º] *(?:(?P<minutes>{_NUMBER}) *['′] *(?:(?P<seconds>{_NUMBER}) *[\"″]?)?)?)?"
    r" *(?P<after>(?:[NSEW]|north|south|east|west|ft|feet)\b)?"
)
# Both coordinates after one label, as in "Lat/Lon: 47.5, 7.6" and "Location: 9.4 S, 40.5 W".
_DECIMAL_DEGREES = r"[-+−]?\d{1,3}\.\d+ *°? *"
_DEGREES_AND_MINUTES = r"\d{1,3} *[°º] *\d\d?(?:\.\d+)? *['′] *(?:\d\d?(?:\.\d+)? *[\"″]? *)?"
_COORDINATE = f"(?:{_DECIMAL_DEGREES}|{_DEGREES_AND_MINUTES})"
_LATITUDE = rf"(?P<latitude>{_COORDINATE}[NS]?)"
_LONGITUDE = rf"(?P<longitude>{_COORDINATE}[EW]?)"
_AND = r" *(?:[/,&]|and) *"
_LATITUDE_FIRST = rf"(?:lat(?:itude)?{_AND}lo?n(?:g|gitude)?|(?:coordinates|gps)(?!.*lon))"
_UP_TO_NUMBER = r"[^\d+−-]{0,20}"
_COORDINATE_PAIRS = (
    rf"\blo?n(?:g|gitude)?{_AND}lat(?:itude)?{_UP_TO_NUMBER}{_LONGITUDE}[ ,;/]+{_LATITUDE}",
    rf"\b{_LATITUDE_FIRST}{_UP_TO_NUMBER}{_LATITUDE}[ ,;/]+{_LONGITUDE}",
    rf"(?<![\d.])(?={_COORDINATE}[NS]\b){_LATITUDE}[ ,;/]+{_LONGITUDE}",
)
_FOOTER_ROWS = 2
_MIN_ROWS_FOR_FOOTER = 20
_MISSING_CODE = re.compile(
    r"(?:missing|no ?data)[^\n\d-]*(-\d+(?:\.\d+)?|\d{3,}(?:\.\d+)?)\s*$", re.IGNORECASE | re.MULTILINE
)


def with_title_facts(sheet: Sheet) -> Sheet:
    """The sheet, with the site, the codes for no value and the legend that its title gives.

    A column that never changes, such as "latitude", counts as part of the title.
    """
    statements = [_with_pair_spelled_out(statement) for statement in _title_statements(sheet.title)]
    statements += _column_statements(sheet)
    site = sheet.site
    for name, word in _SITE_WORDS.items():
        value = _first_value(word, statements)
        with suppress(SunvaneError):  # a number that is out of range is not the site's
            site = site.filled_from(Site(**{name: value}))
    if site.latitude == 0 and site.longitude == 0:  # what programs write for a place that was not given
        site = Site(utc_offset=site.utc_offset)
    codes = _codes_of_all_columns(sheet)
    return with_legend(replace(sheet, site=site, missing_codes=(*sheet.missing_codes, *codes)))


def _codes_of_all_columns(sheet: Sheet) -> list[float]:
    """A code in one column's legend is that column's alone: -9 may stand for no radiation, and yet be a frost."""
    codes = []
    for line in sheet.title_text.split("\n"):
        code = _MISSING_CODE.search(line)
        if code and not any(description_in(line, name) for name in sheet.column_names):
            codes.append(float(code[1]))
    return codes


def _with_pair_spelled_out(statement: str) -> str:
    for pair in _COORDINATE_PAIRS:
        parts = re.search(pair, statement, re.IGNORECASE)
        if parts:
            spelled_out = f" latitude {parts['latitude']} longitude {parts['longitude']}"
            return statement[: parts.start()] + spelled_out + statement[parts.end() :]
    return statement


def _title_statements(title: list[list[str]]) -> list[str]:
    """A row of names above a row of values is the surest form, so those pairs come first."""
    statements = [" ".join(row) for row in title]
    for names, values in pairwise(title):
        if not re.search(r"\d", "".join(names)):
            pairs = [f"{name} {value}" for name, value in zip(names, values, strict=False)]
            statements = pairs + statements
    return statements


def states_site(column: Column) -> bool:
    """Whether a column such as "latitude" has one value throughout."""
    return _constant_of_site(column) is not None


def _constant_of_site(column: Column) -> str | None:
    """Empty cells and marks for no value do not count, and nor do the last rows, which may hold totals."""
    if not _SITE_COLUMN.fullmatch(letters_and_digits(column.name)):
        return None
    row_count = len(column.cells)
    records = column.cells[: row_count - _FOOTER_ROWS] if row_count > _MIN_ROWS_FOR_FOOTER else column.cells
    texts = {unicodedata.normalize("NFKC", text) for text in distinct_values(replace(column, cells=records))}
    values = [text for text in texts if re.search(r"\d", text)]
    if len(values) != 1 or values[0].endswith("-") or values[0].startswith("("):  # an accountant's minus signs
        return None
    return values[0]


def _column_statements(sheet: Sheet) -> list[str]:
    constants = {column.name.replace("_", " "): _constant_of_site(column) for column in sheet.columns}
    return [f"{name} {value}" for name, value in constants.items() if value is not None]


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
    in_brackets = (parts["unit"] or "").lower()
    if not re.search(r"north|east|negative|-", in_brackets):  # as in "(degrees West)"
        words.update(re.findall(r"\b(?:south|west|feet|ft)\b", in_brackets))
    if words & {"ft", "feet"}:
        size *= METRES_PER_FOOT
    if parts["number"].startswith(("-", "−")) or words & {"s", "w", "south", "west"}:
        return -size
    return size


def _to_float(text: str | None) -> float:
    return float((text or "0").replace(",", ".").replace("−", "-"))
