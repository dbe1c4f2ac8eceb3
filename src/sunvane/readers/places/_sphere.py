"""Positions on the globe, in degrees."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.spatial import KDTree

from sunvane.resource import Array

_EARTH_RADIUS_KM = 6371
_FAR_KM = 500  # from every station
_TIMES_NEARER = 5  # that a swap must bring a place to the stations


def middle_longitude(longitudes: ArrayLike) -> float:
    """The mean, taken round the circle so that it holds across the date line."""
    directions = np.exp(1j * np.radians(np.asarray(longitudes)))
    return float(np.degrees(np.angle(directions.mean())))


def looks_swapped(latitude: float, longitude: float, stations: pd.DataFrame) -> bool:
    """Whether a place is far from all the stations, and would be among them with its coordinates swapped."""
    if abs(longitude) > 90:
        return False
    both_ways = pd.DataFrame({"latitude": [latitude, longitude], "longitude": [longitude, latitude]})
    as_given_km, swapped_km = _distances_km(both_ways, stations, rank=1)
    return bool(as_given_km > _FAR_KM and swapped_km < as_given_km / _TIMES_NEARER)


def first_swapped_station(stations: pd.DataFrame) -> str | None:
    """The first station that looks swapped beside the others. Of only two, either could be the wrong one."""
    positions = stations[["latitude", "longitude"]].drop_duplicates()
    if len(positions) <= 2:
        return None
    is_far = _distances_km(positions, positions, rank=2) > _FAR_KM  # the nearest is the station itself
    for name, latitude, longitude in positions[is_far].itertuples():
        if looks_swapped(latitude, longitude, positions.drop(name)):
            return name
    return None


def _distances_km(places: pd.DataFrame, stations: pd.DataFrame, rank: int) -> Array:
    """Along the ground, from each place to its nearest station (rank 1) or its second nearest (rank 2)."""
    chords, _ = KDTree(_unit_vectors(stations)).query(_unit_vectors(places), k=[rank])
    return 2 * _EARTH_RADIUS_KM * np.arcsin((chords[:, 0] / 2).clip(0, 1))


def _unit_vectors(places: pd.DataFrame) -> Array:
    latitude = np.radians(places["latitude"].to_numpy())
    longitude = np.radians(places["longitude"].to_numpy())
    from_axis = np.cos(latitude)
    return np.column_stack([from_axis * np.cos(longitude), from_axis * np.sin(longitude), np.sin(latitude)])
