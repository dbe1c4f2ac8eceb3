"""DWD's Climate Data Center: daily, hourly and 10-minute products, in UTC. Its files do not give the site."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text
from sunvane.timeseries import Site

NAME = "DWD"
_MEANINGS = {
    "TXK": Meaning("temp_max", "C", 2),
    "TNK": Meaning("temp_min", "C", 2),
    **dict.fromkeys(("FG_STRAHL", "FG_LBERG", "GS_10"), Meaning("radiation", "J/cm2")),
    **dict.fromkeys(("SDK", "SD_STRAHL", "SD_10"), Meaning("sunshine", "h")),
    **dict.fromkeys(("SD_SO", "SD_LBERG"), Meaning("sunshine", "min")),
    **dict.fromkeys(("FM", "F", "FF", "FF_10"), Meaning("wind_speed", "m/s")),
    **dict.fromkeys(("D", "DD", "DD_10"), Meaning("wind_direction", "deg", codes={990: np.nan})),
    **dict.fromkeys(("TMK", "TT_TU", "TT_10"), Meaning("temp_air", "C", 2)),
    **dict.fromkeys(("UPM", "RF_TU", "RF_10"), Meaning("relative_humidity", "%", 2)),
    **dict.fromkeys(("PM", "P0", "PP_10"), Meaning("pressure", "hPa")),
    **dict.fromkeys(("NM", "V_N"), Meaning("cloud_cover", "oktas", codes={-1: np.nan})),
}


def recognises(head: str) -> bool:
    return bool(re.match(r"\W*STATIONS_ID\W+MESS_DATUM\b", head, re.IGNORECASE))


def read(text: Text) -> Sheet:
    sheet = read_delimited(text, ["MESS_DATUM", *_MEANINGS])
    sheet.rename({"MESS_DATUM": "time"})
    if (solar := sheet.column("MESS_DATUM_WOZ")) and (utc := sheet.column("time")):
        solar_ends, ends = (
            pd.to_datetime(column.cells.to_pandas().str.strip(), format="%Y%m%d%H:%M") for column in (solar, utc)
        )
        sheet.times = solar_ends + (ends - solar_ends).median().round("h")
        warn(f"{text.source} sums radiation over hours of true solar time. Each was moved to the nearest hour of UTC.")
    return replace(sheet, site=Site(utc_offset=0.0), meanings=_MEANINGS, time_label="end", missing=(-999,))
