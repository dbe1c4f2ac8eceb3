"""The model of a network, as users hold it."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from sunvane._checks import SMALLEST_POSITIVE, check_number
from sunvane._errors import SunvaneError, quietly, warn
from sunvane.forecasting._model_files import write_model_files
from sunvane.forecasting.network._leave_out import USUAL_TEST_SHARE, train_and_test
from sunvane.forecasting.network._mapping import map_wind
from sunvane.forecasting.network._model import TrainedNetwork
from sunvane.forecasting.network._network import assemble_network
from sunvane.forecasting.network._places import STANDARD_HEIGHT_M, check_height, check_shear
from sunvane.forecasting.network._recipe import Recipe
from sunvane.forecasting.network._records import DIRECTION
from sunvane.forecasting.network._storage import from_state, to_state
from sunvane.forecasting.network._wind_map import WindMap
from sunvane.readers.places import RasterPaths, StationList
from sunvane.resource import MAX_ROUGHNESS_M
from sunvane.results import json_values, publishing
from sunvane.timeseries import Site, Table, written_offset


class NetworkForecaster:
    """Predicts the wind at a place without a station, from a network of stations and the terrain.

    Parameters
    ----------
    task : "wind_speed", in m/s, or "wind_direction", in degrees.
    model : "tnarx", or a baseline: "nearest_station", "inverse_distance" or, for speed, "terrain_regression".
    interval : the share of values between `lower` and `upper`. None saves the work of testing the intervals.
    seed : the same seed gives the same model.
    device : "auto", "cpu", "cuda", "cuda:N" or "mps".
    settings : for "tnarx", `narx={...}` with the keys of the command's `model.narx`, such as `hidden`.

    Examples
    --------
    >>> from sunvane.readers.places import read_stations
    >>> stations = read_stations("malaysia").assign(roughness=0.03)
    >>> model = sv.NetworkForecaster("wind_speed", "inverse_distance").fit(sv.read_builtin("malaysia"), stations)
    >>> wind = model.predict(site=sv.Site(4.0, 103.3, altitude=20), height=30, roughness=0.03)
    >>> list(wind.columns), len(wind), wind.attrs["wind_height"]
    (['time', 'predicted', 'lower', 'upper'], 132, 30.0)
    """

    def __init__(
        self,
        task: str = "wind_speed",
        model: str = "tnarx",
        *,
        interval: float | None = 0.9,
        seed: int = 0,
        device: str = "auto",
        **settings: Any,
    ) -> None:
        self._recipe = Recipe.checked(task, model, interval, seed, device, settings)
        self._trained: TrainedNetwork | None = None

    @property
    def name(self) -> str:
        """The model's name, such as "tnarx"."""
        return self._recipe.name

    @property
    def task(self) -> str:
        """The quantity that it predicts."""
        return self._recipe.target

    @property
    def step(self) -> str:
        """The step of its records and its predictions, such as "day"."""
        return self._require_trained().records.step

    @property
    def stations(self) -> pd.DataFrame:
        """Its reference stations: latitude and longitude in degrees; elevation, height and roughness in m."""
        places = self._require_trained().fit.stations
        stations = places[["latitude", "longitude", "elevation", "height"]]
        return stations.assign(roughness=np.exp(places["log_roughness"]))

    @property
    def data_hash(self) -> str:
        """A hash of the records that it learned from."""
        return self._require_trained().data_hash

    @property
    def network_hash(self) -> str:
        """A hash of the stations and the terrain that it learned from."""
        return self._require_trained().network_hash

    def fit(
        self,
        records: Table | pd.DataFrame,
        stations: StationList,
        dem: RasterPaths | None = None,
        land_cover: RasterPaths | None = None,
        classes: Mapping[Any, float] | None = None,
    ) -> Self:
        """Learn from all stations and times, and return the model itself.

        The intervals come from leaving out each station in turn, so this takes as long as `cross_validate_network`.

        Parameters
        ----------
        records : with a `station` column, the wind, and any of temperature, pressure and humidity.
        stations : a DataFrame or a file with `station`, `latitude` and `longitude`, and optionally `elevation`,
            `height` and `roughness` in m. "malaysia" gives the stations of the built-in records.
        dem : elevations in m, as GeoTIFF or SRTM tiles: a file, a folder, a pattern or a list.
        land_cover : rasters of ESA WorldCover, of roughness lengths in m, or of other classes.
        classes : the roughness length in m of each class of `land_cover`.
        """
        network = assemble_network(self.task, records, stations, dem, land_cover, classes)
        self._trained, _ = train_and_test(self._recipe, network, USUAL_TEST_SHARE)
        return self

    def predict(
        self,
        data: Table | pd.DataFrame | None = None,
        *,
        site: Site,
        height: float = 10.0,
        roughness: float | None = None,
        shear: float | None = None,
    ) -> pd.DataFrame:
        """The wind at `site`, for every time of the records.

        Parameters
        ----------
        data : other records of the same stations, in place of those that it learned from.
        site : its latitude and longitude, and its altitude if that is known.
        height : above the ground, in m.
        roughness : the place's roughness length in m. None takes that of the land cover, or of the stations near it.
        shear : the power law's exponent. None takes it from the roughness, or else 1/7.

        Returns
        -------
        The columns `time`, `predicted`, `lower` and `upper`, in m/s or degrees. Its `attrs` hold the `target`, the
        `site` as a dict, and the `wind_height` in m.
        """
        trained = self._require_trained()
        if not isinstance(site, Site):
            raise SunvaneError(f"site must be a Site, as in site=Site(47.5, 7.6), not {site!r}.")
        check_height(height)
        check_shear(shear)
        if roughness is not None:
            check_number("The roughness length in m", roughness, lowest=SMALLEST_POSITIVE, highest=MAX_ROUGHNESS_M)
        if self.task == DIRECTION and (height != STANDARD_HEIGHT_M or shear is not None):
            warn("The predicted direction is the same at every height, so height and shear have no effect on it.")
        predictions = trained.predict(data, site, height, roughness, shear)
        clock = Site(utc_offset=written_offset(predictions["time"]))
        # Only plain values, since pandas writes attrs as JSON into a Parquet file.
        place = json_values(asdict(site.filled_from(clock)))
        predictions.attrs = {"target": self.task, "site": place, "wind_height": float(height)}
        return predictions

    def map(
        self,
        heights: Sequence[float] = (10, 20, 30, 40),
        *,
        bounds: Sequence[float] | None = None,
        cells: int = 100_000,
        shear: float | None = None,
        within_step: float | None = None,
    ) -> WindMap:
        """The mean speed, its uncertainty and the power density over a region. It needs "tnarx" of "wind_speed".

        Parameters
        ----------
        heights : above the ground, in m.
        bounds : west, south, east and north, in degrees. None maps the ground around the stations.
        cells : about how many the map is to have.
        shear : the power law's exponent. None takes it from the roughness, or else 1/7.
        within_step : the mean cube of hourly speeds over that of a step's means. None is 1.2 for days, 1.6 for months.

        Examples
        --------
        >>> import warnings
        >>> model = sv.NetworkForecaster(narx={"iterations": 10})
        >>> with warnings.catch_warnings(action="ignore"):  # these stations come without terrain
        ...     wind_map = model.fit(sv.read_builtin("malaysia"), "malaysia").map([30], cells=400)
        >>> list(wind_map.layers)
        ['wind_speed_30m', 'power_density_30m', 'uncertainty_30m']
        """
        return map_wind(self._require_trained(), heights, bounds, cells, shear, within_step)

    def save(self, folder: str | os.PathLike[str]) -> Path:
        """Write the model into `folder`, and return its path. `load_model` and the commands read it.

        The files hold the stations' records and the terrain too.
        """
        self._require_trained()
        target = Path(folder).expanduser()
        with publishing(target) as draft:
            self._write_files(draft)
        return target

    def __repr__(self) -> str:
        if self._trained is None:
            return f"<NetworkForecaster {self.name}: {self.task}, not fitted>"
        return f"<NetworkForecaster {self.name}: {self.task} by {self.step}, from {len(self.stations)} stations>"

    def _write_files(self, folder: Path) -> None:
        write_model_files(folder, *to_state(self._require_trained()))

    def _require_trained(self) -> TrainedNetwork:
        if self._trained is None:
            raise SunvaneError("The model is not fitted yet. Call fit(records, stations) first.")
        return self._trained


def likely_bias_at(model: NetworkForecaster, site: Site) -> float | None:
    """How far its mean speed at `site` may be off, as a share. None for a baseline."""
    with quietly():  # a prediction for the same site gives the same warnings
        return model._require_trained().likely_bias(site)


def forecaster_of(trained: TrainedNetwork) -> NetworkForecaster:
    forecaster = NetworkForecaster()
    forecaster._recipe = trained.fit.recipe
    forecaster._trained = trained
    return forecaster


def load_network(settings: dict[str, Any], arrays: dict[str, np.ndarray], device: str) -> NetworkForecaster:
    """From what `read_model_files` returns."""
    return forecaster_of(from_state(settings, arrays, device))
