"""PVGIS: typical years and hourly series, as CSV. Each value is a moment within its hour, in UTC."""

import io
import re

import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._text import Text
from sunvane.readers.providers._typical import sheet_of
from sunvane.timeseries import Site

NAME = "PVGIS"
_MEANINGS = {
    "G(h)": Meaning("radiation", "W/m2"),
    "WS10m": Meaning("wind_speed", "m/s", 10),
    "WD10m": Meaning("wind_direction", "deg", 10),
    "T2m": Meaning("temp_air", "C", 2),
    "RH": Meaning("relative_humidity", "%", 2),
    "SP": Meaning("pressure", "Pa"),
}


def recognises(head: str) -> bool:
    return head.startswith("Latitude (decimal degrees):") and bool(re.search(r"^\d{8}:\d{4}", head, re.MULTILINE))


def read(text: Text) -> Sheet:
    from pvlib.iotools import read_pvgis_hourly, read_pvgis_tmy

    if "time(UTC)" in text.head:
        records = read_pvgis_tmy(io.BytesIO(text.data), pvgis_format="csv", map_variables=False)[0]
    else:
        records = read_pvgis_hourly(text.stream(), pvgis_format="csv", map_variables=False)[0]
        if re.search(r"^Slope:\s*0 deg", text.head, re.MULTILINE):
            records["G(h)"] = records["G(i)"] if "G(i)" in records else records[["Gb(i)", "Gd(i)", "Gr(i)"]].sum(axis=1)
        else:
            warn(f"{text.source} has radiation on a tilted plane, which was left out. Download it with slope 0.")
    latitude, longitude, altitude = (float(line.split(":")[1].strip(" \t,")) for line in text.head_lines[:3])
    site = Site(latitude, longitude, altitude, utc_offset=0.0)
    first_line = next(number for number, line in enumerate(text.head_lines, 1) if re.match(r"\d{8}:", line))
    return sheet_of(text.source, records, pd.DatetimeIndex(records.index).floor("h"), site, _MEANINGS, first_line)
