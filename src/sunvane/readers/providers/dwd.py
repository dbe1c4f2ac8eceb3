"""DWD's Climate Data Center: daily, hourly and 10-minute products, in UTC. Its files do not give the site."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Column, Meaning, Sheet
from sunvane.readers.files import Text, read_delimited
from sunvane.timeseries import Site

NAME = "DWD"
_DIRECTION = Meaning("wind_direction", "deg", codes={990: np.nan})  # 990 is variable
_MEANINGS = {
    "TXK": Meaning("temp_max", "C", height_m=2),
    "TNK": Meaning("temp_min", "C", height_m=2),
    "FG_STRAHL": Meaning("radiation", "J/cm2"),
    "FG_LBERG": Meaning("radiation", "J/cm2"),
    "GS_10": Meaning("radiation", "J/cm2"),
    "SDK": Meaning("sunshine", "h"),
    "SD_STRAHL": Meaning("sunshine", "h"),
    "SD_10": Meaning("sunshine", "h"),
    "SD_SO": Meaning("sunshine", "min"),
    "SD_LBERG": Meaning("sunshine", "min"),
    "FM": Meaning("wind_speed", "m/s"),
    "F": Meaning("wind_speed", "m/s"),
    "FF": Meaning("wind_speed", "m/s"),
    "FF_10": Meaning("wind_speed", "m/s"),
    "D": _DIRECTION,
    "DD": _DIRECTION,
    "DD_10": _DIRECTION,
    "TMK": Meaning("temp_air", "C", height_m=2),
    "TT_TU": Meaning("temp_air", "C", height_m=2),
    "TT_10": Meaning("temp_air", "C", height_m=2),
    "UPM": Meaning("relative_humidity", "%", height_m=2),
    "RF_TU": Meaning("relative_humidity", "%", height_m=2),
    "RF_10": Meaning("relative_humidity", "%", height_m=2),
    "PM": Meaning("pressure", "hPa"),
    "P0": Meaning("pressure", "hPa"),
    "PP_10": Meaning("pressure", "hPa"),
    "NM": Meaning("cloud_cover", "oktas", codes={-1: np.nan}),
    "V_N": Meaning("cloud_cover", "oktas", codes={-1: np.nan}),
}


def recognises(head: str) -> bool:
    return bool(re.match(r"\W*STATIONS_ID\W+MESS_DATUM\b", head, re.IGNORECASE))


def read(text: Text) -> Sheet:
    sheet = read_delimited(text, ["MESS_DATUM", *_MEANINGS])
    sheet.rename_column("MESS_DATUM", "time")
    solar_column = sheet.find_column("MESS_DATUM_WOZ")
    utc_column = sheet.find_column("time")
    if solar_column and utc_column:
        solar_ends = _parse_times(solar_column)
        utc_ahead_of_sun = (_parse_times(utc_column) - solar_ends).median()
        sheet.times = solar_ends + utc_ahead_of_sun.round("h")
        warn(f"{text.source} sums radiation over hours of true solar time. Each was moved to the nearest hour of UTC.")
    return replace(sheet, site=Site(utc_offset=0.0), meanings=_MEANINGS, time_label="end", missing_codes=(-999,))


def _parse_times(column: Column) -> pd.Series:
    return pd.to_datetime(column.cells.to_pandas().str.strip(), format="%Y%m%d%H:%M")
