"""The stations' long-term means."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from sunvane.forecasting.network._records import SPEED, WEATHER, Records
from sunvane.resource import Array

_MIN_MEAN_SPEED = 0.05  # m/s; speeds are divided by their mean, and its logarithm is taken
_NOMINAL_MEAN_SPEED = 1.0  # m/s, in a network of vanes alone
_WINDINESS_PASSES = 3
_TINY = 1e-9


@dataclass(eq=False)
class Climate:
    """`means` has each station's mean of each quantity.

    `spreads` has, for each quantity but the wind, the standard deviation of the departures from those means.
    """

    means: dict[str, Array]
    spreads: dict[str, float]

    @classmethod
    def from_records(cls, records: Records) -> Self:
        means = {SPEED: _mean_speeds(records)}
        spreads = {}
        for quantity in WEATHER:
            if quantity in records.values:
                values = records.values[quantity]
                means[quantity] = pd.DataFrame(values).mean().to_numpy()
                spreads[quantity] = float(np.nanstd(values - means[quantity])) or 1.0  # never divide by 0
        return cls(means, spreads)

    @property
    def mean_speeds(self) -> Array:
        """In m/s, at the standard height."""
        return self.means[SPEED]

    def speed_departures(self, records: Records) -> Array:
        """From each station's mean, as a share of it, shaped (times, stations)."""
        return records.values_of(SPEED) / self.mean_speeds - 1


def _mean_speeds(records: Records) -> Array:
    """A station with too few speeds gets the mean of the others."""
    has_speed = records.has_enough(SPEED)
    if not has_speed.any():
        return np.full(len(has_speed), _NOMINAL_MEAN_SPEED)
    means = _long_term_means(records.values[SPEED])
    return np.where(has_speed, means, means[has_speed].mean())


def _long_term_means(speeds: Array) -> Array:
    """Each station's mean, corrected for how windy the whole network was while that station was recording."""
    is_known = np.isfinite(speeds)
    speeds = np.nan_to_num(speeds)
    windiness = np.ones(len(speeds))
    for _ in range(_WINDINESS_PASSES):
        windiness_seen = (windiness @ is_known).clip(_TINY)
        means = (speeds.sum(axis=0) / windiness_seen).clip(_MIN_MEAN_SPEED)
        windiness = (speeds / means).sum(axis=1) / is_known.sum(axis=1).clip(1)
        windiness /= windiness[is_known.any(axis=1)].mean() or 1.0  # 0 in an endless calm
    return means
