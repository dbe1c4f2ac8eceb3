"""Simple ways to the wind at a place without a station.

To add one, write its function, enter it in `NETWORK_BASELINES`, and give it a file conf/model/NAME.yaml.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from sunvane import models
from sunvane.forecasting.network._directions import direction_of_vectors, unit_vectors
from sunvane.forecasting.network._features import terrain_features
from sunvane.forecasting.network._places import distances_m, inverse_square_weights, weighted_mean
from sunvane.forecasting.network._records import DIRECTION, SPEED, Records
from sunvane.resource import Array

_REGRESSION_FEATURES = ("elevation", "above_2km", "above_5km", "above_15km", "log_roughness")
_REGRESSION_PENALTY = 1.0


class NetworkBaseline(NamedTuple):
    """`predict(records, target, mean_speeds, place)` gives the target at one place for every time.

    Speeds are in m/s at the standard height, and `mean_speeds` are the stations' own.
    """

    predict: Callable[[Records, str, Array, pd.DataFrame], Array]
    targets: tuple[str, ...]


def baselines_for(target: str) -> list[str]:
    return [name for name, baseline in NETWORK_BASELINES.items() if target in baseline.targets]


def _nearest_station(records: Records, target: str, mean_speeds: Array, place: pd.DataFrame) -> Array:
    """The value of the nearest station that has one at the time."""
    order = np.argsort(distances_m(place, records.stations)[0])
    nearest_first = records.values[target][:, order]
    first_known = np.isfinite(nearest_first).argmax(axis=1)
    return nearest_first[np.arange(len(records.times)), first_known]


def _inverse_distance(records: Records, target: str, mean_speeds: Array, place: pd.DataFrame) -> Array:
    """The stations' mean, weighted by inverse squared distance."""
    values = records.values[target]
    if target == DIRECTION:
        east, north = [_interpolate_series(part, records, place) for part in unit_vectors(values)]
        return direction_of_vectors(east, north)
    return _interpolate_series(values, records, place).astype(float)


def _terrain_regression(records: Records, target: str, mean_speeds: Array, place: pd.DataFrame) -> Array:
    """A ridge regression on the terrain for the mean, times the stations' speeds over their own means."""
    stations = records.stations
    station_features = terrain_features(stations, stations, are_stations=True).filter(_REGRESSION_FEATURES)
    place_features = terrain_features(place, stations).filter(_REGRESSION_FEATURES)
    regression = models.Ridge(penalty=_REGRESSION_PENALTY).fit(station_features, np.log(mean_speeds))
    mean_speed = np.exp(regression.predict(place_features))
    return mean_speed * _interpolate_series(records.values[target] / mean_speeds, records, place)


def _interpolate_series(values: Array, records: Records, place: pd.DataFrame) -> Array:
    return weighted_mean(values, inverse_square_weights(place, records.stations))[:, 0]


NETWORK_BASELINES = {
    "nearest_station": NetworkBaseline(_nearest_station, targets=(SPEED, DIRECTION)),
    "inverse_distance": NetworkBaseline(_inverse_distance, targets=(SPEED, DIRECTION)),
    "terrain_regression": NetworkBaseline(_terrain_regression, targets=(SPEED,)),
}
