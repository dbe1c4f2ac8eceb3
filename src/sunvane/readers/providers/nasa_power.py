"""NASA POWER: hourly, daily, monthly and climatology. Units depend on the community, so the header gives them."""

import re
from dataclasses import replace

from sunvane.readers._sheet import Meaning, Sheet
from sunvane.readers.files import Text, read_delimited
from sunvane.timeseries import Site, site_offset

NAME = "NASA POWER"
_MEANINGS = {
    "ALLSKY_SFC_SW_DWN": Meaning("radiation"),
    "T2M": Meaning("temp_air", height_m=2),
    "T2M_MIN": Meaning("temp_min", height_m=2),
    "T2M_MAX": Meaning("temp_max", height_m=2),
    "RH2M": Meaning("relative_humidity", height_m=2),
    "PS": Meaning("pressure"),
    "CLOUD_AMT": Meaning("cloud_cover"),
    "WS2M": Meaning("wind_speed", height_m=2),
    "WS10M": Meaning("wind_speed", height_m=10),
    "WS50M": Meaning("wind_speed", height_m=50),
    "WD2M": Meaning("wind_direction", height_m=2),
    "WD10M": Meaning("wind_direction", height_m=10),
    "WD50M": Meaning("wind_direction", height_m=50),
}
# A line such as "T2M  Temperature at 2 Meters (C)" gives a name and its unit.
_LEGEND_LINE = re.compile(r"^\W*([A-Z0-9_]+) .*\(([^()]+)\)[^()\n]*$", re.MULTILINE)


def recognises(head: str) -> bool:
    return "-BEGIN HEADER-" in head[:100] and "POWER" in head


def read(text: Text) -> Sheet:
    sheet = read_delimited(text, ["PARAMETER", *_MEANINGS])
    header = text.head.partition("-END HEADER-")[0]
    units = dict(_LEGEND_LINE.findall(header))
    lacks_10_m = sheet.find_column("WS50M") and not sheet.find_column("WS10M")
    return replace(
        sheet,
        site=Site(altitude=_altitude_m(header), utc_offset=_utc_offset_h(header)),
        meanings={name: replace(meaning, unit=units.get(name)) for name, meaning in _MEANINGS.items()},
        time_label="start",
        preferred_wind_height_m=50 if lacks_10_m else 10,
        missing_codes=(-999,),
    )


def _altitude_m(header: str) -> float | None:
    altitude = re.search(r"= (?P<metres>-?[\d.]+) meters", header)
    return float(altitude["metres"]) if altitude else None


def _utc_offset_h(header: str) -> float | None:
    """What POWER calls local solar time is the time of the longitude's zone."""
    if " in UTC" in header:
        return 0
    longitude = re.search(r"Longitude\s+(?P<degrees>-?[\d.]+)", header, re.IGNORECASE)
    if longitude is None:
        return None
    return site_offset(Site(longitude=float(longitude["degrees"])))
