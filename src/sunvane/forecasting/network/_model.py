"""A trained network with its reference records: all that it takes to predict at a new place."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting._names import NETWORK_BASELINES
from sunvane.forecasting.network import _baselines
from sunvane.forecasting.network._fit import NetworkFit
from sunvane.forecasting.network._places import distances, lift
from sunvane.forecasting.network._records import Records, records_of, target_place
from sunvane.resource import Array
from sunvane.timeseries import Site, Table

_FAR, _STRANGE = 1.5, 0.5  # times the widest gap between neighbouring stations; standard deviations
_OFFSET = 0.5  # m/s; errors grow with the speed, but do not vanish in a calm


@dataclass
class Margins:
    """From left-out errors: the interval's ends as shares of the speed (or in degrees), and what a map must allow for.

    `smoothing` is the mean cube of real speeds over that of predicted ones with the same mean. `doubt` scales the
    uncertainty of a place's mean.
    """

    below: float
    above: float
    smoothing: float = 1.0
    doubt: float = 1.0

    @classmethod
    def of(cls, target: str, observed: Array, predicted: Array, share: float) -> Self:
        """The arrays are shaped (times, stations)."""
        errors = observed - predicted
        if target == "wind_direction":
            half_width = float(np.nanquantile(np.abs((errors + 180) % 360 - 180), share))
            return cls(half_width, half_width)
        # A new place is one more station, so the quantile allows for how few there were.
        tail = (1 - share) / 2 * observed.shape[1] / (observed.shape[1] + 1)
        low, high = np.nanquantile(errors / (predicted + _OFFSET), [tail, 1 - tail])
        both = [pd.DataFrame(np.where(np.isfinite(errors), speeds, np.nan)) for speeds in (observed, predicted)]
        real, smooth = ((speeds**3).mean() / speeds.mean() ** 3 for speeds in both)
        return cls(max(-float(low), 0.0), max(float(high), 0.0), float(np.nan_to_num((real / smooth).mean(), nan=1.0)))

    def around(self, target: str, predicted: Array) -> dict[str, Array]:
        if target == "wind_direction":
            return {"lower": (predicted - self.below) % 360, "upper": (predicted + self.above) % 360}
        size = predicted + _OFFSET
        return {"lower": (predicted - self.below * size).clip(0), "upper": predicted + self.above * size}


@dataclass(eq=False)
class NetworkModel:
    """`margins` are for a place whose elevation is "surveyed", or read from the "raster"."""

    name: str
    fit: NetworkFit
    records: Records
    margins: dict[str, Margins]
    data_hash: str

    def predict(
        self,
        data: Table | None = None,
        *,
        site: Site,
        height: float = 10.0,
        roughness: float | None = None,
        shear: float | None = None,
    ) -> pd.DataFrame:
        """Columns `time`, `predicted`, `lower` and `upper`, at `site` and `height` in m.

        `data` are other records of the same stations, in place of those it was trained on. `roughness` is the place's
        length in m, and `shear` the power law's exponent.
        """
        fit, records = self.fit, self.records_for(data)
        if site.latitude is None or site.longitude is None:
            raise SunvaneError("A network predicts at a place. Add site.latitude=DEGREES site.longitude=DEGREES.")
        check_lift(height, shear)
        if roughness is not None and not 0 < roughness <= 5:
            raise SunvaneError(f"roughness is a length above 0 and at most 5 m, not {roughness:g}.")
        place = target_place(fit.region, fit.stations, site.latitude, site.longitude, site.altitude, roughness)
        kind = "raster" if site.altitude is None and fit.region.has_relief else "surveyed"
        for doubt, rows in self.doubts(place, kind).items():
            if rows[0]:
                warn(f"The place is {doubt}, so the error may be larger than the interval.")
        values = predicted_at(self.name, fit, records, place, kind)
        ends = (
            self.margins[kind].around(fit.target, values) if self.margins else dict.fromkeys(("lower", "upper"), np.nan)
        )
        predictions = pd.DataFrame({"predicted": values, **ends})
        if fit.target == "wind_speed":
            predictions *= lift(place, height, shear)[0]
        return predictions.assign(time=records.times)[["time", "predicted", "lower", "upper"]]

    def records_for(self, data: Table | None) -> Records:
        if data is None:
            return self.records
        stations = self.fit.stations
        if unknown := [name for name in data.stations or ["(unnamed)"] if name not in stations.index]:
            raise SunvaneError(f"Station {unknown[0]} is not in the model's network. Leave it out, or train again.")
        if data.step != self.records.step or self.fit.target not in data.frame:
            raise SunvaneError(f"The model needs {self.fit.target} by {self.records.step}, which these records lack.")
        return records_of(data, stations)

    def doubts(self, places: pd.DataFrame, kind: str) -> dict[str, np.ndarray]:
        """Reasons to distrust a prediction, and the places that each applies to."""
        stations, nearest = self.fit.stations, distances(places, self.fit.stations).min(axis=1)
        widest = np.sort(distances(stations, stations), axis=1)[:, 1].max()
        strangeness = (self.fit.from_raster if kind == "raster" else self.fit.surveyed).strangeness(places)
        return {
            f"far from every station (over {_FAR * widest / 1000:.0f} km)": nearest > _FAR * widest,
            f"unlike every station (in {strangeness.max().idxmax()})": (strangeness.max(axis=1) > _STRANGE).to_numpy(),
        }


def predicted_at(name: str, fit: NetworkFit, records: Records, place: pd.DataFrame, kind: str) -> Array:
    """At one place, for every time, at the standard height."""
    if name in NETWORK_BASELINES:
        return _baselines.predict(name, records, fit.target, fit.surveyed.means, place)
    mean = (fit.from_raster if kind == "raster" else fit.surveyed).predict(place)[0]
    return fit.outputs(fit.drivers(records), place, mean, np.arange(len(records.times)))[:, 0]


def check_lift(height: float, shear: float | None) -> None:
    if not 1 <= height <= 300 or not 0 <= (shear or 0) <= 1:
        raise SunvaneError(
            f"A height must lie between 1 and 300 m and shear between 0 and 1, not {height:g} and {shear}."
        )
