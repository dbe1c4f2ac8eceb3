"""NASA POWER: hourly, daily, monthly and climatology. Units depend on the community, so the header gives them."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._delimited import read_delimited
from sunvane.readers.files._text import Text
from sunvane.timeseries import Site

NAME = "NASA POWER"
_QUANTITIES = {
    "ALLSKY_SFC_SW_DWN": ("radiation", None),
    "T2M": ("temp_air", 2),
    "T2M_MIN": ("temp_min", 2),
    "T2M_MAX": ("temp_max", 2),
    "RH2M": ("relative_humidity", 2),
    "PS": ("pressure", None),
    "CLOUD_AMT": ("cloud_cover", None),
    **{f"WS{height}M": ("wind_speed", height) for height in (2, 10, 50)},
    **{f"WD{height}M": ("wind_direction", height) for height in (2, 10, 50)},
}


def recognises(head: str) -> bool:
    return "-BEGIN HEADER-" in head[:100] and "POWER" in head


def read(text: Text) -> Sheet:
    sheet = read_delimited(text, ["PARAMETER", *_QUANTITIES])
    header = text.head.partition("-END HEADER-")[0]
    units = dict(re.findall(r"^\W*([A-Z0-9_]+) .*\(([^()]+)\)[^()\n]*$", header, re.MULTILINE))
    meanings = {name: Meaning(quantity, units.get(name), height) for name, (quantity, height) in _QUANTITIES.items()}
    if sheet.column("WS50M") and not sheet.column("WS10M"):
        sheet.wind_height = 50
    longitude = re.search(r"Longitude\s+(-?[\d.]+)", header, re.IGNORECASE)
    altitude = re.search(r"= (-?[\d.]+) meters", header)
    # Its local solar time is that of the nearest multiple of 15 degrees.
    offset = 0 if " in UTC" in header else longitude and round(float(longitude[1]) / 15)
    site = Site(altitude=float(altitude[1]) if altitude else None, utc_offset=offset)
    return replace(
        sheet, site=site, meanings=meanings, time_label="start", wind_height=sheet.wind_height or 10, missing=(-999,)
    )
