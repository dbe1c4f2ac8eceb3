"""EnergyPlus weather files."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files import Text
from sunvane.readers.providers._pvlib import sheet_from_pvlib, site_from_header
from sunvane.timeseries import Site, hours_after_noon

NAME = "EPW"
_MEANINGS = {
    "ghi": Meaning("radiation", "W/m2", codes={9999: np.nan}),
    "wind_speed": Meaning("wind_speed", "m/s", height_m=10, codes={999: np.nan}),
    "wind_direction": Meaning("wind_direction", "deg", height_m=10, codes={999: np.nan}),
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
    site = site_from_header(header)
    starts = pd.DatetimeIndex(records.index)
    is_from_pvgis = "Irradiance Time Offset" in text.head or "ECMWF/ERA" in text.head_lines[0]
    if is_from_pvgis and _sun_shows_utc(starts, records["ghi"].to_numpy(float), site):
        warn(f"{text.source} states UTC{site.utc_offset:+g}, but its sun shows UTC, as PVGIS writes. It is read so.")
        site = replace(site, utc_offset=0.0)
    # The format has every column, so one that was not measured is all codes.
    meanings = {name: meaning for name, meaning in _MEANINGS.items() if not records[name].isin(meaning.codes).all()}
    return sheet_from_pvlib(text.source, records, starts, site, meanings, first_line=9)


def _sun_shows_utc(starts: pd.DatetimeIndex, ghi: np.ndarray, site: Site) -> bool:
    """Whether daylight is better centred on solar noon if the times are taken as UTC."""
    if not site.utc_offset:
        return False
    step_hours = 1
    after_noon_h = hours_after_noon(starts, ghi, site.longitude or 0, step_hours).median()
    return bool(abs(after_noon_h + site.utc_offset) < abs(after_noon_h))
