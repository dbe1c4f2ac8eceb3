"""NREL's TMY3. Of its radiation only GHI is kept, since the other columns would give it away."""

import pandas as pd

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._text import Text
from sunvane.readers.providers._typical import sheet_of, site_of

NAME = "TMY3"
_MEANINGS = {
    "GHI (W/m^2)": Meaning("radiation", "W/m2"),
    "Wspd (m/s)": Meaning("wind_speed", "m/s", 10),
    "Wdir (degrees)": Meaning("wind_direction", "deg", 10),
    "Dry-bulb (C)": Meaning("temp_air", "C"),
    "RHum (%)": Meaning("relative_humidity", "%"),
    "TotCld (tenths)": Meaning("cloud_cover", "tenths"),
    "Pressure (mbar)": Meaning("pressure", "hPa"),
}


def recognises(head: str) -> bool:
    return head.partition("\n")[2].startswith("Date (MM/DD/YYYY),Time (HH:MM),ETR")


def read(text: Text) -> Sheet:
    from pvlib.iotools import read_tmy3

    records, header = read_tmy3(text.stream(), map_variables=False)
    # Hours are named by their end. pvlib's index would move a leap year's last hour of February into March.
    hours = pd.to_timedelta(records["Time (HH:MM)"].str.split(":").str[0].astype(int), unit="h")
    ends = pd.to_datetime(records["Date (MM/DD/YYYY)"], format="%m/%d/%Y") + hours
    sheet = sheet_of(
        text.source, records, pd.DatetimeIndex(ends - pd.Timedelta(hours=1)), site_of(header), _MEANINGS, 3
    )
    sheet.missing = (-9900,)
    return sheet
