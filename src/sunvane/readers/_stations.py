"""The list of a network's stations."""

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.readers._lists import read_list

_PATTERNS = {
    "station": "station(s?id|code|no|number)?|id|code|stn|site(id)?",
    "name": "(station|site)?name",
    "latitude": "lat(itude)?(deg|degrees)?",
    "longitude": "(lon|long|lng|longitude)(deg|degrees)?",
    "elevation": "(elev(ation)?|alt(itude)?)m?",
    "height": "(wind|mast|anemometer|measurement|sensor)?heightm?",
    "roughness": "(roughness(length)?|z0)m?",
}
_LIMITS = {
    "latitude": (-90, 90),
    "longitude": (-180, 180),
    "elevation": (-450, 9000),
    "height": (1, 300),
    "roughness": (1e-5, 5),
}
_EARTH_RADIUS_KM = 6371


def read_stations(path: str) -> pd.DataFrame:
    """Indexed by station: latitude and longitude in degrees; elevation, height and roughness in m, or NaN."""
    listing = read_list(path, _PATTERNS, ("latitude", "longitude"), texts=("station", "name"))
    rows, key = listing.rows, "station" if "station" in listing.rows else "name"
    if key not in rows:
        raise SunvaneError(f"{listing.source} has no column 'station'. Add one, with the names that the records use.")
    rows[key] = rows[key].str.split().str.join(" ")
    listing.require((rows[key] != "") & ~rows[key].duplicated(), key, "name a station that no other line does")
    for name in rows.columns.intersection(list(_LIMITS)):
        if any(word in listing.headers[name].lower() for word in ("ft", "feet")):
            rows[name] *= 0.3048
        (lowest, highest), is_optional = _LIMITS[name], name not in ("latitude", "longitude")
        swapped = ". Are latitude and longitude swapped" if name == "latitude" else ""
        holds = rows[name].between(lowest, highest) | (rows[name].isna() & is_optional)
        listing.require(holds, name, f"lie between {lowest:g} and {highest:g}{swapped}")
    stations = rows.set_index(key).reindex(columns=list(_LIMITS)).rename_axis("station")
    for name, station in stations.iterrows():
        if len(stations) > 2 and looks_swapped(station["latitude"], station["longitude"], stations.drop(name)):
            raise SunvaneError(f"{listing.source}: the latitude and longitude of {name} look swapped. Mend them.")
    return stations


def distances_km(latitude: float, longitude: float, stations: pd.DataFrame) -> pd.Series:
    north, east = np.radians(stations["latitude"] - latitude), np.radians(stations["longitude"] - longitude)
    squeeze = np.cos(np.radians(latitude)) * np.cos(np.radians(stations["latitude"]))
    return (
        2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt((np.sin(north / 2) ** 2 + squeeze * np.sin(east / 2) ** 2).clip(0, 1)))
    )


def looks_swapped(latitude: float, longitude: float, stations: pd.DataFrame) -> bool:
    """Whether a place is far from all the stations, and would be among them the other way round."""
    far, other_way = (
        distances_km(latitude, longitude, stations).min(),
        distances_km(longitude, latitude, stations).min(),
    )
    return bool(abs(longitude) <= 90 and far > 500 and other_way < far / 5)
