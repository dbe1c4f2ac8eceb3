"""NREL's TMY2."""

import re
import tempfile
from pathlib import Path

import pandas as pd

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._text import Text
from sunvane.readers.providers._typical import sheet_of, site_of

NAME = "TMY2"
_MEANINGS = {
    "GHI": Meaning("radiation", "W/m2"),
    "Wspd": Meaning("wind_speed", "0.1 m/s", 10),
    "Wdir": Meaning("wind_direction", "deg", 10),
    "DryBulb": Meaning("temp_air", "0.1 C"),
    "RHum": Meaning("relative_humidity", "%"),
    "TotCld": Meaning("cloud_cover", "tenths"),
    "Pressure": Meaning("pressure", "hPa"),
}


def recognises(head: str) -> bool:
    return bool(re.match(r" ?\d{5} .{20,30} +-?\d+ [NS] +\d+ +\d+ [EW] +\d+ +\d+ +-?\d+ *\n ?\d{16}", head))


def read(text: Text) -> Sheet:
    from pvlib.iotools import read_tmy2

    first, _, rest = text.data.partition(b"\n")
    first = first[:7] + b"city".ljust(22) + first[29:]  # pvlib splits the line at spaces, which a name may hold
    with tempfile.TemporaryDirectory() as folder:  # and it reads only from a path
        (file := Path(folder, "year.tm2")).write_bytes(first + b"\n" + rest.rstrip() + b"\n")
        records, header = read_tmy2(str(file))
    parts = records[["year", "month", "day", "hour"]].astype(int)
    starts = pd.to_datetime(parts.assign(year=parts["year"] + 1900, hour=parts["hour"] - 1))
    return sheet_of(text.source, records, pd.DatetimeIndex(starts), site_of(header), _MEANINGS, 2)
