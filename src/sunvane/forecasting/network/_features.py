"""A place's terrain, measured against that of the stations."""

import numpy as np
import pandas as pd

from sunvane.forecasting.network._places import interpolate
from sunvane.resource import RADII_KM

# Each feature, with the least spread that counts: where stations hardly differ, a small difference must not look large.
_MIN_SPREADS = {
    "elevation": 20.0,
    **{f"above_{radius_km}km": 20.0 for radius_km in RADII_KM},
    "log_roughness": 0.5,
    "roughness_change": 0.5,
    "slope": 0.005,
    "exposure": 0.005,
    "open_east": 0.005,
    "open_north": 0.005,
}


def terrain_features(places: pd.DataFrame, stations: pd.DataFrame, are_stations: bool = False) -> pd.DataFrame:
    """Those features that some station has, in standard deviations from the stations' mean. What is unknown is 0."""
    of_stations = _raw_features(stations, stations, are_stations=True).dropna(axis=1, how="all")
    of_places = _raw_features(places, stations, are_stations).reindex(columns=of_stations.columns)
    spreads = np.maximum(of_stations.std(ddof=0), [_MIN_SPREADS[name] for name in of_stations])
    return ((of_places - of_stations.mean()) / spreads).fillna(0)


def _raw_features(places: pd.DataFrame, stations: pd.DataFrame, are_stations: bool) -> pd.DataFrame:
    features = places.filter(list(_MIN_SPREADS))
    if "roughness_change" in features:
        return features
    # Without land cover, the stations around stand for the land that the wind has crossed.
    around = interpolate(places, stations, "log_roughness", are_stations)
    return features.assign(roughness_change=places["log_roughness"] - around)
