"""EnergyPlus weather files."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files._text import Text
from sunvane.readers.providers._typical import sheet_of, site_of
from sunvane.timeseries import hours_after_noon

NAME = "EPW"
_MEANINGS = {
    "ghi": Meaning("radiation", "W/m2", codes={9999: np.nan}),
    "wind_speed": Meaning("wind_speed", "m/s", 10, {999: np.nan}),
    "wind_direction": Meaning("wind_direction", "deg", 10, {999: np.nan}),
    "temp_air": Meaning("temp_air", "C", codes={99.9: np.nan}),
    "relative_humidity": Meaning("relative_humidity", "%", codes={999: np.nan}),
    "total_sky_cover": Meaning("cloud_cover", "tenths", codes={99: np.nan}),
    "atmospheric_pressure": Meaning("pressure", "Pa", codes={999999: np.nan}),
}


def recognises(head: str) -> bool:
    return head.startswith("LOCATION,") and "\nDATA PERIODS" in head


def read(text: Text) -> Sheet:
    from pvlib.iotools import read_epw

    records, header = read_epw(text.stream())
    site, starts = site_of(header), pd.DatetimeIndex(records.index)
    if site.utc_offset and ("Irradiance Time Offset" in text.head or "ECMWF/ERA" in text.head_lines[0]):
        late = hours_after_noon(starts, records["ghi"].to_numpy(float), site.longitude or 0, 1).median()
        if abs(late + site.utc_offset) < abs(late):
            warn(
                f"{text.source} states UTC{site.utc_offset:+g}, but its sun shows UTC, as PVGIS writes. It is read so."
            )
            site = replace(site, utc_offset=0.0)
    meanings = {name: meaning for name, meaning in _MEANINGS.items() if not records[name].isin(meaning.codes).all()}
    return sheet_of(text.source, records, starts, site, meanings, 9)
