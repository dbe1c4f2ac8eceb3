"""NREL's National Solar Radiation Database. Its wind is at 2 m."""

import pandas as pd

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files import Text
from sunvane.readers.providers._pvlib import sheet_from_pvlib
from sunvane.timeseries import Site

NAME = "NSRDB"
_MEANINGS = {
    "GHI": Meaning("radiation", "W/m2"),
    "Wind Speed": Meaning("wind_speed", "m/s", height_m=2),
    "Wind Direction": Meaning("wind_direction", "deg", height_m=2),
    "Temperature": Meaning("temp_air", "C"),
    "Relative Humidity": Meaning("relative_humidity", "%"),
    "Pressure": Meaning("pressure", "hPa"),
}


def recognises(head: str) -> bool:
    return head.startswith("Source,Location ID,")


def read(text: Text) -> Sheet:
    from pvlib.iotools import read_nsrdb_psm4

    records, header = read_nsrdb_psm4(text.stream(), map_variables=False)
    site = Site(
        latitude=float(header["Latitude"]),
        longitude=float(header["Longitude"]),
        altitude=float(header["Elevation"]),
        utc_offset=float(header["Time Zone"]),
    )
    starts = pd.DatetimeIndex(records.index)
    is_hourly = starts.minute.nunique() == 1
    if is_hourly:
        starts = starts.floor("h")  # such files give the middle of the hour
    return sheet_from_pvlib(text.source, records, starts, site, _MEANINGS, first_line=4)
