"""The daily files of NOAA's radiation networks SURFRAD and SOLRAD. Times are UTC, and end the interval.

Two lines give the station and its place. The columns have no names, and each value is followed by its flag.
"""

import re
import warnings
from dataclasses import replace

import pandas as pd

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files import Text
from sunvane.readers.providers._pvlib import as_file
from sunvane.timeseries import Site

NAME = "NOAA SURFRAD"
_PLACE = re.compile(
    r"\s*(?P<latitude>-?\d+\.\d+) +(?P<longitude>-?\d+\.\d+) +(?P<altitude>-?\d+) +(m|-?\d+) +version +\d+\s*"
)
_SURFRAD_FIELDS = 48
_MEANINGS = {
    "ghi": Meaning("radiation", "W/m2"),
    "dni": Meaning("dni", "W/m2"),
    "dhi": Meaning("dhi", "W/m2"),
    "temp_air": Meaning("temp_air", "C", height_m=10),
    "relative_humidity": Meaning("relative_humidity", "%", height_m=10),
    "wind_speed": Meaning("wind_speed", "m/s", height_m=10),
    "wind_direction": Meaning("wind_direction", "deg", height_m=10),
    "pressure": Meaning("pressure", "hPa"),
}
_BAD = 1  # 0 is good, and 2 is questionable


def recognises(head: str) -> bool:
    lines = head.split("\n", 2)
    return len(lines) == 3 and _PLACE.fullmatch(lines[1]) is not None


def read(text: Text) -> Sheet:
    from pvlib.iotools import read_solrad, read_surfrad

    place = _PLACE.fullmatch(text.head_lines[1])
    assert place is not None
    is_surfrad = len(text.head_lines[2].split()) == _SURFRAD_FIELDS
    # pvlib's own use of pandas is nothing that a user could act on.
    with as_file(text.data) as path, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        records, _ = read_surfrad(path) if is_surfrad else read_solrad(path)
    ends = pd.Series(pd.DatetimeIndex(records.index).tz_localize(None))
    table = pd.DataFrame(
        {name: records[name].where(records[f"{name}_flag"] != _BAD) for name in _MEANINGS if name in records}
    )
    # Every station is in the west, and some files leave out the sign.
    site = Site(float(place["latitude"]), -abs(float(place["longitude"])), float(place["altitude"]), utc_offset=0.0)
    return replace(
        Sheet.from_records(table, text.source, first_line=3),
        provider=NAME if is_surfrad else "NOAA SOLRAD",
        site=site,
        meanings=_MEANINGS,
        times=ends,
        time_label="end",
    )
