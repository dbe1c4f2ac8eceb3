"""NREL's TMY3."""

from dataclasses import replace

import pandas as pd

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files import Text
from sunvane.readers.providers._pvlib import sheet_from_pvlib, site_from_header

NAME = "TMY3"
_MEANINGS = {
    "GHI (W/m^2)": Meaning("radiation", "W/m2"),
    "Wspd (m/s)": Meaning("wind_speed", "m/s", height_m=10),
    "Wdir (degrees)": Meaning("wind_direction", "deg", height_m=10),
    "Dry-bulb (C)": Meaning("temp_air", "C"),
    "RHum (%)": Meaning("relative_humidity", "%"),
    "TotCld (tenths)": Meaning("cloud_cover", "tenths"),
    "Pressure (mbar)": Meaning("pressure", "hPa"),
}


def recognises(head: str) -> bool:
    _, _, after_first_line = head.partition("\n")
    return after_first_line.startswith("Date (MM/DD/YYYY),Time (HH:MM),ETR")


def read(text: Text) -> Sheet:
    from pvlib.iotools import read_tmy3

    records, header = read_tmy3(text.stream(), map_variables=False)
    # Hours are named by their end. pvlib's index would move a leap year's last hour of February into March.
    dates = pd.to_datetime(records["Date (MM/DD/YYYY)"], format="%m/%d/%Y")
    end_hours = records["Time (HH:MM)"].str.split(":").str[0].astype(int)
    starts = pd.DatetimeIndex(dates + pd.to_timedelta(end_hours - 1, unit="h"))
    sheet = sheet_from_pvlib(text.source, records, starts, site_from_header(header), _MEANINGS, first_line=3)
    return replace(sheet, missing_codes=(-9900,))
