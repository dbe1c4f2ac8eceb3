"""Simple ways to the wind at a place without a station."""

import numpy as np
import pandas as pd

from sunvane.forecasting._names import NETWORK_BASELINES
from sunvane.forecasting.network._drivers import weighted
from sunvane.forecasting.network._places import distances, inverse_squares
from sunvane.forecasting.network._records import Records
from sunvane.forecasting.network._site_mean import features
from sunvane.models import Line
from sunvane.resource import Array

_TERRAIN = ("elevation", "above_2km", "above_5km", "above_15km", "log_roughness")


def names_for(target: str) -> tuple[str, ...]:
    return NETWORK_BASELINES if target == "wind_speed" else NETWORK_BASELINES[:2]


def predict(name: str, records: Records, target: str, means: Array, place: pd.DataFrame) -> Array:
    """At one place, for every time, at the standard height. `means` are the stations' mean speeds."""
    values, stations = records.values[target], records.stations
    weights = inverse_squares(place, stations)
    if name == "nearest_station":  # of those that have a value at the time
        ordered = values[:, np.argsort(distances(place, stations)[0])]
        return ordered[np.arange(len(values)), np.isfinite(ordered).argmax(axis=1)]
    if target == "wind_direction":
        east, north = (weighted(part(np.radians(values)), weights)[:, 0] for part in (np.sin, np.cos))
        return np.degrees(np.arctan2(east, north), dtype=float) % 360
    if name == "inverse_distance":
        return weighted(values, weights)[:, 0].astype(float)
    known, own = (
        features(frame, stations, same).filter(_TERRAIN) for frame, same in ((stations, True), (place, False))
    )
    level = np.exp(Line(penalty=1.0).fit(known, np.log(means)).predict(own))
    return level * weighted(values / means, weights)[:, 0]
