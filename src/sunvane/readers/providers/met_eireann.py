"""Met Éireann: hourly, daily and monthly, in UTC."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text
from sunvane.timeseries import Site

NAME = "Met Éireann"
_MEANINGS = {
    "glorad": Meaning("radiation", "J/cm2"),
    "sun": Meaning("sunshine", "h"),
    "wdsp": Meaning("wind_speed", "knots"),
    "wddir": Meaning("wind_direction", "deg"),
    "rhum": Meaning("relative_humidity", "%"),
    "clamt": Meaning("cloud_cover", "oktas", codes={9: 8}),
    "cbl": Meaning("pressure", "hPa"),
    "msl": Meaning("sea_level_pressure", "hPa"),
    **dict.fromkeys(("temp", "meant"), Meaning("temp_air", "C")),
    **dict.fromkeys(("maxtp", "maxt", "mnmax"), Meaning("temp_max", "C")),
    **dict.fromkeys(("mintp", "mint", "mnmin"), Meaning("temp_min", "C")),
}


def recognises(head: str) -> bool:
    return bool(re.match(r"\W*Station Name:.*\n\W*Station Height:", head) and re.search(r"^\W*\w+: *- ", head, re.M))


def read(text: Text) -> Sheet:
    sheet = read_delimited(text, _MEANINGS)
    extremes = ("maxtp", "maxt", "mintp", "mint") if sheet.column("mnmax") else ()  # a month's, not its days' mean
    meanings = {name: meaning for name, meaning in _MEANINGS.items() if name not in extremes}
    return replace(sheet, site=Site(utc_offset=0.0), meanings=meanings, time_label="end")
