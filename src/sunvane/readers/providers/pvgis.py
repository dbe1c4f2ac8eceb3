"""PVGIS: typical years and hourly series, as CSV. Each value is a moment within its hour, in UTC."""

import io
import re

import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files import Text
from sunvane.readers.providers._pvlib import sheet_from_pvlib
from sunvane.timeseries import Site

NAME = "PVGIS"
_MEANINGS = {
    "G(h)": Meaning("radiation", "W/m2"),
    "WS10m": Meaning("wind_speed", "m/s", height_m=10),
    "WD10m": Meaning("wind_direction", "deg", height_m=10),
    "T2m": Meaning("temp_air", "C", height_m=2),
    "RH": Meaning("relative_humidity", "%", height_m=2),
    "SP": Meaning("pressure", "Pa"),
}


def recognises(head: str) -> bool:
    return head.startswith("Latitude (decimal degrees):") and bool(re.search(r"^\d{8}:\d{4}", head, re.MULTILINE))


def read(text: Text) -> Sheet:
    is_typical_year = "time(UTC)" in text.head
    records = _read_typical_year(text) if is_typical_year else _read_hourly_series(text)
    latitude, longitude, altitude = [_number_after_colon(line) for line in text.head_lines[:3]]
    site = Site(latitude, longitude, altitude, utc_offset=0.0)
    starts = pd.DatetimeIndex(records.index).floor("h")
    record_lines = [number for number, line in enumerate(text.head_lines, start=1) if re.match(r"\d{8}:", line)]
    return sheet_from_pvlib(text.source, records, starts, site, _MEANINGS, first_line=record_lines[0])


def _read_typical_year(text: Text) -> pd.DataFrame:
    from pvlib.iotools import read_pvgis_tmy

    records, *_ = read_pvgis_tmy(io.BytesIO(text.data), pvgis_format="csv", map_variables=False)
    return records


def _read_hourly_series(text: Text) -> pd.DataFrame:
    """Its radiation, G(i), is on a plane of any slope. Only on a level one is it the horizontal G(h)."""
    from pvlib.iotools import read_pvgis_hourly

    records, *_ = read_pvgis_hourly(text.stream(), pvgis_format="csv", map_variables=False)
    if not re.search(r"^Slope:\s*0 deg", text.head, re.MULTILINE):
        warn(f"{text.source} has radiation on a tilted plane, which was left out. Download it with slope 0.")
    elif "G(i)" in records:
        records["G(h)"] = records["G(i)"]
    else:
        records["G(h)"] = records[["Gb(i)", "Gd(i)", "Gr(i)"]].sum(axis=1)  # beam, diffuse and reflected
        records["Gd(h)"] = records["Gd(i)"]
    return records


def _number_after_colon(line: str) -> float:
    return float(line.split(":")[1].strip(" \t,"))
