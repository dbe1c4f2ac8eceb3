"""Open-Meteo. An hour's radiation and sunshine are those of the hour before its time."""

import re
from dataclasses import replace

from sunvane._errors import SunvaneError, warn
from sunvane.readers._sheet import Sheet
from sunvane.readers.columns._names import meaning_of
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text
from sunvane.timeseries import Site

NAME = "Open-Meteo"


def recognises(head: str) -> bool:
    return bool(re.match(r"(location_id\W)?latitude\Wlongitude\Welevation\Wutc_offset_seconds", head))


def read(text: Text) -> Sheet:
    headers = [found.start() for found in re.finditer(rb"\n(location_id\W)?time\W", text.data)]
    if len(headers) > 1:
        warn(f"{text.source} holds {len(headers)} tables, such as hours and days. Only the longest was read.")
        start, end = max(zip(headers, [*headers[1:], len(text.data)], strict=True), key=lambda span: span[1] - span[0])
        skipped = b"\n" * text.data.count(b"\n", headers[0], start)
        text = Text(text.source, text.data[: headers[0]] + skipped + text.data[start:end])
    sheet = read_delimited(text)
    keys, *places = sheet.title
    offsets = {place[keys.index("utc_offset_seconds")] for place in places}
    if len(offsets) > 1:
        raise SunvaneError(f"{text.source} holds places in different time zones. Download them in GMT, or one by one.")
    meanings = {
        column.name: replace(meaning, from_radiation=meaning.quantity == "sunshine")
        for column in sheet.columns
        if (meaning := meaning_of(column.name))
    }
    site, title = Site(utc_offset=float(offsets.pop()) / 3600), sheet.title if len(places) == 1 else []
    return replace(sheet, title=title, site=site, meanings=meanings, time_label="end", wind_height=10)
