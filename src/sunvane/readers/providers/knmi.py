"""KNMI, daily and hourly. RH is rain here, and pressure is at sea level."""

import re
from dataclasses import replace

import numpy as np

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text
from sunvane.timeseries import Site

NAME = "KNMI"
_DIRECTION = Meaning("wind_direction", "deg", 10, {0: np.nan, 990: np.nan})  # calm, and variable
_MEANINGS = {
    "Q": Meaning("radiation", "J/cm2"),
    "SQ": Meaning("sunshine", "0.1 h", codes={-1: 0}, from_radiation=True),
    "TN": Meaning("temp_min", "0.1 C"),
    "TX": Meaning("temp_max", "0.1 C"),
    **dict.fromkeys(("DDVEC", "DD"), _DIRECTION),
    **dict.fromkeys(("FG", "FH"), Meaning("wind_speed", "0.1 m/s", 10)),
    **dict.fromkeys(("TG", "T"), Meaning("temp_air", "0.1 C")),
    **dict.fromkeys(("UG", "U"), Meaning("relative_humidity", "%")),
    **dict.fromkeys(("PG", "P"), Meaning("sea_level_pressure", "0.1 hPa")),
    **dict.fromkeys(("NG", "N"), Meaning("cloud_cover", "oktas", codes={9: 8})),  # 9: the sky cannot be seen
}


def recognises(head: str) -> bool:
    return bool(re.search(r"^\W*STN[,;\t]\s*YYYYMMDD", head, re.MULTILINE))


def read(text: Text) -> Sheet:
    sheet = read_delimited(text, ["STN", *_MEANINGS])
    sheet.rename({"H": "HH"})
    places = re.findall(r"^#\s*\d{3}:?\s+(-?\d+\.\d+)\s+(\d+\.\d+)\s+(-?\d+\.\d+)", text.head, re.MULTILINE)
    longitude, latitude, altitude = map(float, places[0]) if len(places) == 1 else (None, None, None)
    site = Site(latitude, longitude, altitude, utc_offset=0.0)
    return replace(sheet, title=[], site=site, meanings=_MEANINGS, time_label="end")
