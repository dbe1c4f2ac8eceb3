"""Distances between places, and what follows from them.

Places are the rows of a DataFrame that `Region.places` makes. Stations are places too.
"""

import numpy as np
import pandas as pd

from sunvane._checks import check_number
from sunvane.resource import MAX_WIND_HEIGHT_M, MIN_WIND_HEIGHT_M, Array, shear

STANDARD_HEIGHT_M = 10.0  # every station's wind is brought to it

_OPEN_COUNTRY_EXPONENT = 1 / 7
_MIN_DISTANCE_M = 1000.0  # a place nearer to a station counts as this far, so that no weight is infinite


def distances_m(places: pd.DataFrame, stations: pd.DataFrame) -> Array:
    """Shaped (places, stations)."""
    return np.hypot(differences(places, stations, "x"), differences(places, stations, "y"))


def differences(places: pd.DataFrame, stations: pd.DataFrame, column: str) -> Array:
    """Each place's value less each station's, shaped (places, stations)."""
    return np.subtract.outer(places[column].to_numpy(), stations[column].to_numpy())


def neighbour_distances_m(stations: pd.DataFrame) -> Array:
    """From each station to the nearest other one."""
    nearest_first = np.sort(distances_m(stations, stations), axis=1)
    return nearest_first[:, 1]  # the very nearest is the station itself


def inverse_square_weights(places: pd.DataFrame, stations: pd.DataFrame) -> Array:
    """Shaped (places, stations)."""
    return (_MIN_DISTANCE_M / distances_m(places, stations).clip(_MIN_DISTANCE_M)) ** 2


def without_own_weight(weights: Array) -> Array:
    """Where the places are the stations themselves, none may speak for itself."""
    return weights * (1 - np.eye(len(weights)))


def weighted_mean(values: Array, weights: Array) -> Array:
    """From (times, stations) and (places, stations), the mean of the stations that have a value; NaN if none has."""
    is_known = np.isfinite(values)
    sums = np.where(is_known, values, 0) @ weights.T
    total_weights = is_known.astype(float) @ weights.T
    with np.errstate(invalid="ignore"):
        return (sums / total_weights).astype(np.float32)


def interpolate(places: pd.DataFrame, stations: pd.DataFrame, column: str, are_stations: bool = False) -> Array:
    """A column of the stations at each place, by inverse squared distance. NaN if no station has it."""
    weights = np.where(stations[column].notna(), inverse_square_weights(places, stations), 0)
    if are_stations:
        weights = without_own_weight(weights)
    with np.errstate(invalid="ignore"):
        return weights @ stations[column].fillna(0).to_numpy() / weights.sum(axis=1)


def height_factors(places: pd.DataFrame, height_m: float | Array, exponent: float | None = None) -> Array:
    """The wind at `height_m` over that at the standard height, by the power law.

    Without an `exponent`, each place's roughness gives it, and without that it is 1/7.
    """
    if exponent is None:
        by_roughness = shear.exponent_from_roughness(np.exp(places["log_roughness"]))
        exponents = np.nan_to_num(by_roughness, nan=_OPEN_COUNTRY_EXPONENT)
    else:
        exponents = np.full(len(places), exponent)
    return shear.power_law(np.ones(len(places)), STANDARD_HEIGHT_M, height_m, exponents)


def check_height(height_m: float) -> None:
    check_number("The height in m", height_m, lowest=MIN_WIND_HEIGHT_M, highest=MAX_WIND_HEIGHT_M)


def check_shear(exponent: float | None) -> None:
    if exponent is not None:
        check_number("shear", exponent, lowest=0, highest=1)
