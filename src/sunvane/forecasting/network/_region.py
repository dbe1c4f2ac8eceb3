"""The ground that a network stands on, and what it says about a place."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane.readers.places import to_degrees
from sunvane.resource import Array, Terrain


@dataclass(eq=False)
class Region:
    """The projection that places are in, and the terrain, if there is any."""

    crs: str
    terrain: Terrain | None

    @property
    def has_relief(self) -> bool:
        return self.terrain is not None and self.terrain.elevation is not None

    def elevation_at(self, x: Array, y: Array) -> Array:
        """The raster's elevation in m, or NaN."""
        if self.terrain is None:
            return np.full(len(x), np.nan)
        return self.terrain.elevation_at(x, y)

    def places(self, x: Array, y: Array, elevation_m: Array, roughness_m: Array) -> pd.DataFrame:
        """A row for each place, with its position and its terrain. The land cover gives a roughness that is NaN."""
        latitude, longitude = to_degrees(self.crs, x, y)
        columns = {
            "x": x,
            "y": y,
            "latitude": latitude,
            "longitude": longitude,
            "elevation": elevation_m,
            "log_roughness": np.log(roughness_m),
        }
        terrain = self.terrain
        if terrain is not None and terrain.elevation is not None:
            columns |= terrain.relief(x, y, elevation_m)
        if terrain is not None and terrain.log_roughness is not None:
            from_cover = terrain.log_roughness_at(x, y)
            columns["log_roughness"] = np.where(np.isnan(roughness_m), from_cover, columns["log_roughness"])
            columns["roughness_change"] = terrain.roughness_change(x, y)
        return pd.DataFrame(columns)

    def at_raster_elevation(self, places: pd.DataFrame) -> pd.DataFrame:
        """The same places, as a map would know them."""
        x = places["x"].to_numpy()
        y = places["y"].to_numpy()
        roughness_m = np.exp(places["log_roughness"].to_numpy())
        return self.places(x, y, self.elevation_at(x, y), roughness_m).set_axis(places.index)
