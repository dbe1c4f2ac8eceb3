"""Open-Meteo. An hour's radiation and sunshine are those of the hour before its time."""

import re
from dataclasses import replace
from itertools import pairwise

from sunvane._errors import SunvaneError, warn
from sunvane.readers._sheet import Sheet
from sunvane.readers.columns import meaning_of
from sunvane.readers.files import Text, read_delimited
from sunvane.timeseries import Site

NAME = "Open-Meteo"


def recognises(head: str) -> bool:
    return bool(re.match(r"(location_id\W)?latitude\Wlongitude\Welevation\Wutc_offset_seconds", head))


def read(text: Text) -> Sheet:
    sheet = read_delimited(_with_longest_table_only(text))
    keys, *places = sheet.title
    offsets_s = {place[keys.index("utc_offset_seconds")] for place in places}
    if len(offsets_s) > 1:
        raise SunvaneError(f"{text.source} holds places in different time zones. Download them in GMT, or one by one.")
    meanings = {}
    for name in sheet.column_names:
        meaning = meaning_of(name)
        if meaning is not None:
            meanings[name] = replace(meaning, from_radiation=meaning.quantity == "sunshine")
    return replace(
        sheet,
        title=sheet.title if len(places) == 1 else [],  # it gives the site
        site=Site(utc_offset=float(offsets_s.pop()) / 3600),
        meanings=meanings,
        time_label="end",
        preferred_wind_height_m=10,
    )


def _with_longest_table_only(text: Text) -> Text:
    table_starts = [header.start() for header in re.finditer(rb"\n(location_id\W)?time\W", text.data)]
    if len(table_starts) <= 1:
        return text
    warn(f"{text.source} holds {len(table_starts)} tables, such as hours and days. Only the longest was read.")
    tables = [range(start, end) for start, end in pairwise([*table_starts, len(text.data)])]
    longest = max(tables, key=len)
    title = text.data[: table_starts[0]]
    empty_lines = b"\n" * text.data.count(b"\n", len(title), longest.start)  # so that lines keep their numbers
    return Text(text.source, title + empty_lines + text.data[longest.start : longest.stop])
