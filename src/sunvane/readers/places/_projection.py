"""Between degrees and the metres of a map projection. `crs` names one, as in "EPSG:32632"."""

import numpy as np
from rasterio import warp
from rasterio._err import CPLE_BaseError  # rasterio raises it, but offers it nowhere else

from sunvane.readers.places._sphere import middle_longitude
from sunvane.resource import Array

_DEGREES_CRS = "EPSG:4326"
_FIRST_NORTHERN_ZONE = 32601  # its EPSG code
_FIRST_SOUTHERN_ZONE = 32701
_ZONE_WIDTH_DEG = 6
_ZONES = 60


def utm_zone(latitudes: Array, longitudes: Array) -> str:
    """The UTM projection of the middle of these places."""
    first_zone = _FIRST_NORTHERN_ZONE if latitudes.mean() >= 0 else _FIRST_SOUTHERN_ZONE
    zones_to_the_west = int((middle_longitude(longitudes) + 180) // _ZONE_WIDTH_DEG) % _ZONES
    return f"EPSG:{first_zone + zones_to_the_west}"


def to_metres(crs: str, latitudes: Array, longitudes: Array) -> tuple[Array, Array]:
    """Metres east and north. They are not finite if a place lies beyond the projection's reach."""
    return _transform(_DEGREES_CRS, crs, longitudes, latitudes)


def to_degrees(crs: str, x: Array, y: Array) -> tuple[Array, Array]:
    """Latitudes and longitudes."""
    longitudes, latitudes = _transform(crs, _DEGREES_CRS, x, y)
    return latitudes, longitudes


def _transform(source_crs: str, target_crs: str, east: Array, north: Array) -> tuple[Array, Array]:
    try:
        new_east, new_north = warp.transform(source_crs, target_crs, east, north)
    except CPLE_BaseError:
        return np.full(len(east), np.nan), np.full(len(east), np.nan)
    return np.array(new_east), np.array(new_north)
