"""What the rows above a header say about the site and the missing values."""

import re
from contextlib import suppress
from dataclasses import replace

from sunvane._errors import SunvaneError
from sunvane.readers._sheet import Sheet, distinct
from sunvane.readers.columns._names import squeezed
from sunvane.timeseries import Site

_KEYS = {
    "latitude": "lat(?:itude?)?",
    "longitude": "(?:lon|long|lng|longitude?)",
    "altitude": "(?:alt(?:itude?)?|elev(?:ation)?|station height)",
}
_NUMBER = r"[-+−]?\d+(?:[.,]\d+)?"
_VALUE = (
    rf"(?P<before>[NSEW]\b)? *(?P<number>{_NUMBER})(?: *[°º] *(?:(?P<minutes>{_NUMBER}) *['′] *"
    rf"(?:(?P<seconds>{_NUMBER}) *[\"″]?)?)?)? *(?P<after>(?:[NSEW]|north|south|east|west|ft|feet)\b)?"
)


def with_title(sheet: Sheet) -> Sheet:
    """The sheet, with what its title, or a column that never changes, adds to the site."""
    statements = [" ".join(row) for row in sheet.title]
    for names, values in zip(sheet.title, sheet.title[1:], strict=False):  # names in one row, values in the next
        if not re.search(r"\d", "".join(names)):
            statements[:0] = [f"{name} {value}" for name, value in zip(names, values, strict=False)]
    for column in sheet.columns:
        if re.fullmatch(f"({'|'.join(_KEYS.values())})(m|deg)?", squeezed(column.name)):
            texts = set(distinct(column.cells)[0]) - {""}
            statements += [f"{column.name} {text}" for text in texts if len(texts) == 1]
    site = sheet.site
    for name, key in _KEYS.items():
        pattern = re.compile(rf"\b{key}\b\.? *(?:[(\[](?P<unit>[^)\]]*)[)\]])?[ :=]*{_VALUE}", re.IGNORECASE)
        if found := next(filter(None, map(pattern.search, statements)), None):
            with suppress(SunvaneError):  # a number out of range is not the site's
                site = site.filled_from(Site(**{name: _value(found)}))
    if site.latitude == site.longitude == 0:  # what programs write for a place not given
        site = Site(utc_offset=site.utc_offset)
    codes = re.findall(
        r"(?:missing|no ?data)[^\n\d-]*(-\d+(?:\.\d+)?|\d{3,}(?:\.\d+)?)\s*$", sheet.title_text, re.I | re.M
    )
    return replace(sheet, site=site, missing=(*sheet.missing, *map(float, codes)))


def _value(found: re.Match[str]) -> float:
    degrees, minutes, seconds = (
        float((found[part] or "0").replace(",", ".").replace("−", "-")) for part in ("number", "minutes", "seconds")
    )
    words = {word.lower().strip("° ") for word in (found["before"], found["after"], found["unit"]) if word}
    is_negative = found["number"][0] in "-−" or words & {"s", "w", "south", "west"}
    size = (abs(degrees) + minutes / 60 + seconds / 3600) * (0.3048 if words & {"ft", "feet"} else 1)
    return -size if is_negative else size
