"""Put the listed stations, or a user's site, on a network's ground."""

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option, site_setting, spelled
from sunvane.forecasting.network._places import STANDARD_HEIGHT_M, interpolate
from sunvane.forecasting.network._region import Region
from sunvane.readers.places import looks_swapped, to_metres
from sunvane.resource import Array
from sunvane.timeseries import Site, position_of

_MAX_ELEVATION_MISMATCH_M = 300  # between the list and the raster


def station_positions(listed: pd.DataFrame, crs: str) -> tuple[Array, Array]:
    """Metres east and north."""
    x, y = to_metres(crs, listed["latitude"].to_numpy(), listed["longitude"].to_numpy())
    if not np.isfinite(x + y).all():
        raise SunvaneError("The stations lie too far apart for one map projection. Give those of one region.")
    return x, y


def locate_stations(listed: pd.DataFrame, region: Region, wind_height_m: float | None) -> pd.DataFrame:
    """The listed stations as places, with the `height` of their wind. `wind_height_m` is that of the records."""
    x, y = station_positions(listed, region.crs)
    elevation_m = _station_elevations(listed, region, region.elevation_at(x, y))
    stations = region.places(x, y, elevation_m, listed["roughness"].to_numpy()).set_axis(listed.index)
    stations["height"] = _wind_heights(listed["height"], wind_height_m)
    if stations["log_roughness"].isna().all():
        land_cover = spelled("terrain.land_cover", "land_cover")
        warn(f"There is no roughness column and no {land_cover}, so woods and towns are not told from open land.")
    return stations


def locate_site(site: Site, roughness_m: float | None, region: Region, stations: pd.DataFrame) -> pd.DataFrame:
    """The site as one place. What neither the user nor a raster says of it is taken from the stations near it."""
    x, y = _site_position(site, region, stations)
    subject = f"The place at {position_of(site)}"
    if site.altitude is not None:
        elevation_m = np.array([site.altitude], dtype=float)
    elif region.has_relief:
        elevation_m = region.elevation_at(x, y)
    else:
        elevation_m = interpolate(pd.DataFrame({"x": x, "y": y}), stations, "elevation")
        remedy = site_setting("altitude")
        warn(f"{subject} is taken to lie at {elevation_m[0]:.0f} m, like the stations near it. If not, add {remedy}.")
    place = region.places(x, y, elevation_m, np.array([roughness_m or np.nan]))
    if place["log_roughness"].isna().all() and stations["log_roughness"].notna().any():
        warn(f"{subject} is taken to be as rough as the stations near it. Add roughness=METRES.")
        place["log_roughness"] = interpolate(place, stations, "log_roughness")
    return place


def _site_position(site: Site, region: Region, stations: pd.DataFrame) -> tuple[Array, Array]:
    if site.latitude is None or site.longitude is None:
        raise SunvaneError(f"A network predicts at a place. Add {site_setting('latitude', 'longitude')}.")
    if looks_swapped(site.latitude, site.longitude, stations):
        raise SunvaneError(f"The site's {position_of(site)} look swapped. Swap them.")
    x, y = to_metres(region.crs, np.array([site.latitude]), np.array([site.longitude]))
    if not np.isfinite(x + y).all():
        raise SunvaneError(f"The place at {position_of(site)} is too far from the stations. Check its coordinates.")
    if region.has_relief and np.isnan(region.elevation_at(x, y)).any():
        raise SunvaneError(
            f"The place at {position_of(site)} is off the raster that the model was trained with, or in a void. Check "
            "that latitude and longitude are not swapped; or train with a tile that covers it, near the stations."
        )
    return x, y


def _station_elevations(listed: pd.DataFrame, region: Region, from_raster_m: Array) -> Array:
    """The list's elevations, or else the raster's."""
    dem = spelled("terrain.dem", "dem")
    surveyed_m = listed["elevation"].to_numpy()
    off_raster = listed.index[np.isnan(from_raster_m)]
    if region.has_relief and len(off_raster):
        raise SunvaneError(
            f"Station {off_raster[0]} lies off {dem}, or in a void of it. Add the tile that covers it, and check "
            "that its latitude and longitude are not swapped."
        )
    elevation_m = np.where(np.isnan(surveyed_m), from_raster_m, surveyed_m)
    unknown = listed.index[np.isnan(elevation_m)]
    if len(unknown):
        raise SunvaneError(f"Station {unknown[0]} has no elevation. Add it to the list, or add {dem}=FILE.")
    doubtful = listed.index[np.abs(surveyed_m - from_raster_m) > _MAX_ELEVATION_MISMATCH_M]
    if len(doubtful):
        warn(
            f"The elevation of {', '.join(doubtful)} is over {_MAX_ELEVATION_MISMATCH_M} m off the raster's. "
            "Check place and unit."
        )
    return elevation_m


def _wind_heights(listed_m: pd.Series, of_records_m: float | None) -> pd.Series:
    """The list's heights, or else that of the records, or else the standard one."""
    if of_records_m is None:
        if listed_m.isna().any():
            warn(
                f"Where the list has no height, wind is taken to be at {STANDARD_HEIGHT_M:g} m. If not, add a height "
                f"column, or read the records with {reader_option('wind_height', 'METRES')}."
            )
        return listed_m.fillna(STANDARD_HEIGHT_M)
    heights_m = listed_m.fillna(of_records_m)
    if not (heights_m == of_records_m).any():
        warn(f"The list gives every station's height, so the records' wind height of {of_records_m:g} m is not used.")
    return heights_m
