"""Places, and what the terrain says about them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane.readers import to_degrees
from sunvane.resource import Array, Terrain, shear

STANDARD_HEIGHT = 10.0  # m; every station's wind is brought to it
_OPEN_COUNTRY_EXPONENT = 1 / 7
_NEAR = 1000.0  # m; a place this close to a station counts as no closer


@dataclass(eq=False)
class Region:
    """The projection that places are in, and the terrain, if there is any."""

    crs: str
    terrain: Terrain | None

    @property
    def has_relief(self) -> bool:
        return self.terrain is not None and self.terrain.elevation is not None

    @property
    def has_cover(self) -> bool:
        return self.terrain is not None and self.terrain.log_roughness is not None

    def ground(self, x: Array, y: Array) -> Array:
        """The raster's elevation in m, or NaN."""
        return np.full(len(x), np.nan) if self.terrain is None else self.terrain.sample(self.terrain.elevation, x, y)

    def places(self, x: Array, y: Array, elevation: Array, roughness: Array) -> pd.DataFrame:
        """A row for each. `roughness` is in m, and NaN where the land cover, if any, is to give it."""
        latitude, longitude = to_degrees(self.crs, x, y)
        columns = {"x": x, "y": y, "latitude": latitude, "longitude": longitude, "elevation": elevation}
        columns["log_roughness"] = np.log(roughness)
        if self.terrain and self.has_relief:
            columns |= self.terrain.relief(x, y, elevation)
        if self.terrain and self.has_cover:
            own, columns["roughness_change"] = self.terrain.roughness(x, y)
            columns["log_roughness"] = np.where(np.isnan(roughness), own, columns["log_roughness"])
        return pd.DataFrame(columns)


def distances(places: pd.DataFrame, stations: pd.DataFrame) -> Array:
    """In m, shaped (places, stations)."""
    return np.hypot(*(np.subtract.outer(places[axis].to_numpy(), stations[axis].to_numpy()) for axis in "xy"))


def inverse_squares(places: pd.DataFrame, stations: pd.DataFrame) -> Array:
    return (_NEAR / distances(places, stations).clip(_NEAR)) ** 2


def interpolated(places: pd.DataFrame, stations: pd.DataFrame, name: str, others_only: bool = False) -> Array:
    """A column of the stations, by inverse squared distance. NaN if none has it."""
    known = stations[name].notna().to_numpy()
    weights = inverse_squares(places, stations) * known * (1 - np.eye(len(stations)) if others_only else 1)
    total = weights.sum(axis=1)
    return np.where(total > 0, weights @ stations[name].fillna(0).to_numpy() / total.clip(1e-300), np.nan)


def lift(places: pd.DataFrame, height: float | Array, exponent: float | None = None) -> Array:
    """The wind at `height` over that at the standard height. Without an `exponent`, roughness gives it, or else 1/7."""
    by_roughness = np.nan_to_num(
        shear.exponent_from_roughness(np.exp(places["log_roughness"])), nan=_OPEN_COUNTRY_EXPONENT
    )
    return shear.power_law(
        np.ones(len(places)), STANDARD_HEIGHT, height, by_roughness if exponent is None else exponent
    )
