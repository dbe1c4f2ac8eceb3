"""NREL's National Solar Radiation Database. Its wind is at 2 m."""

import pandas as pd

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._text import Text
from sunvane.readers.providers._typical import sheet_of
from sunvane.timeseries import Site

NAME = "NSRDB"
_MEANINGS = {
    "GHI": Meaning("radiation", "W/m2"),
    "Wind Speed": Meaning("wind_speed", "m/s", 2),
    "Wind Direction": Meaning("wind_direction", "deg", 2),
    "Temperature": Meaning("temp_air", "C"),
    "Relative Humidity": Meaning("relative_humidity", "%"),
    "Pressure": Meaning("pressure", "hPa"),
}


def recognises(head: str) -> bool:
    return head.startswith("Source,Location ID,")


def read(text: Text) -> Sheet:
    from pvlib.iotools import read_nsrdb_psm4

    records, header = read_nsrdb_psm4(text.stream(), map_variables=False)
    site = Site(*(float(header[key]) for key in ("Latitude", "Longitude", "Elevation", "Time Zone")))
    times = pd.DatetimeIndex(records.index)
    is_hourly = times.minute.nunique() == 1  # such files give the middle of the hour
    return sheet_of(text.source, records, times.floor("h") if is_hourly else times, site, _MEANINGS, 4)
