"""The daily files of NOAA's radiation networks SURFRAD and SOLRAD. Times are UTC, and end the interval.

Two lines give the station and its place. The columns have no names, and each value is followed by its flag.
"""

import re
from dataclasses import replace

import pandas as pd

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files import Text
from sunvane.timeseries import Site

NAME = "NOAA SURFRAD"
_PLACE = re.compile(
    r"\s*(?P<latitude>-?\d+\.\d+) +(?P<longitude>-?\d+\.\d+) +(?P<altitude>-?\d+) +(m|-?\d+) +version +\d+\s*"
)
_TIME_NAMES = ("year", "day of year", "month", "day", "hour", "minute", "decimal hour", "zenith")
_SOLRAD_NAMES = ("ghi", "dni", "dhi")
_SURFRAD_NAMES = (
    *("ghi", "uw_solar", "dni", "dhi", "dw_ir", "dw_casetemp", "dw_dometemp", "uw_ir", "uw_casetemp", "uw_dometemp"),
    *("uvb", "par", "netsolar", "netir", "totalnet", "temp", "rh", "windspd", "winddir", "pressure"),
)
_MEANINGS = {
    "ghi": Meaning("radiation", "W/m2"),
    "dni": Meaning("dni", "W/m2"),
    "dhi": Meaning("dhi", "W/m2"),
    "temp": Meaning("temp_air", "C", height_m=10),
    "rh": Meaning("relative_humidity", "%", height_m=10),
    "windspd": Meaning("wind_speed", "m/s", height_m=10),
    "winddir": Meaning("wind_direction", "deg", height_m=10),
    "pressure": Meaning("pressure", "hPa"),
}
_BAD = 1  # 0 is good, and 2 is questionable
_NO_VALUE = -9999.9


def recognises(head: str) -> bool:
    lines = head.split("\n", 2)
    return len(lines) == 3 and _PLACE.fullmatch(lines[1]) is not None


def read(text: Text) -> Sheet:
    place = _PLACE.fullmatch(text.head_lines[1])
    assert place is not None
    records = pd.read_csv(text.stream(), sep=r"\s+", header=None, skiprows=2, dtype=float)
    is_surfrad = records.shape[1] == len(_TIME_NAMES) + 2 * len(_SURFRAD_NAMES)
    table = records.iloc[:, : len(_TIME_NAMES)].set_axis(list(_TIME_NAMES), axis="columns")
    for number, name in enumerate(_SURFRAD_NAMES if is_surfrad else _SOLRAD_NAMES):
        position = len(_TIME_NAMES) + 2 * number
        table[name] = records[position].where(records[position + 1] != _BAD)
    # Every station is in the west, and some files leave out the sign.
    site = Site(float(place["latitude"]), -abs(float(place["longitude"])), float(place["altitude"]), utc_offset=0.0)
    return replace(
        Sheet.from_records(table, text.source, first_line=3),
        provider=NAME if is_surfrad else "NOAA SOLRAD",
        site=site,
        meanings=_MEANINGS,
        time_header="year+month+day+hour+minute",
        time_label="end",
        missing_codes=(_NO_VALUE,),
    )
