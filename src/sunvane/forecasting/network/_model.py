"""A trained network with its reference records: all that it takes to predict at a new place."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting.network._clock import on_network_clock
from sunvane.forecasting.network._fit import Elevation, NetworkFit
from sunvane.forecasting.network._locating import locate_site
from sunvane.forecasting.network._margins import Margins
from sunvane.forecasting.network._places import distances_m, height_factors, neighbour_distances_m
from sunvane.forecasting.network._records import SPEED, Mask, Records
from sunvane.timeseries import Site, Table, as_table, fixed_zone, written_offset

_FAR_GAPS = 1.5  # times the widest gap between neighbouring stations
_SPREADS_FOR_NINE_IN_TEN = 1.645  # standard deviations of a normal distribution
_MAX_STRANGENESS = 0.5  # standard deviations outside the stations' range


@dataclass(eq=False)
class TrainedNetwork:
    """`data_hash` is that of the records, and `network_hash` that of the stations and the terrain."""

    fit: NetworkFit
    records: Records
    margins: dict[Elevation, Margins]
    data_hash: str
    network_hash: str

    @property
    def unsurveyed_elevation(self) -> Elevation:
        """Where the elevation of a place is from, if the user gives none."""
        return Elevation.RASTER if self.fit.region.has_relief else Elevation.SURVEYED

    def predict(
        self,
        data: Table | pd.DataFrame | None,
        site: Site,
        height_m: float,
        roughness_m: float | None,
        shear: float | None,
    ) -> pd.DataFrame:
        """Columns `time`, `predicted`, `lower` and `upper`."""
        target = self.fit.recipe.target
        records = self.records if data is None else self._other_records(data, site.utc_offset)
        place = locate_site(site, roughness_m, self.fit.region, self.fit.stations)
        elevation = self.unsurveyed_elevation if site.altitude is None else Elevation.SURVEYED
        for doubt, applies in self.doubts(place, elevation).items():
            if applies.any():
                warn(f"The place is {doubt}, so the error may be larger than the interval.")

        predicted = self.fit.predict_place(records, place, elevation)
        lower, upper = self.margins[elevation].interval(target, predicted)
        predictions = pd.DataFrame({"predicted": predicted, "lower": lower, "upper": upper})
        if target == SPEED:
            predictions *= height_factors(place, height_m, shear).item()
        times = records.times
        if times.tz is not None and site.utc_offset is not None:
            times = times.tz_convert(fixed_zone(site.utc_offset))
        predictions.insert(0, "time", times)
        return predictions

    def likely_bias(self, site: Site) -> float | None:
        """Of the mean speed at a place, as a share that nine places in ten stay within. A baseline does not know it."""
        if self.fit.recipe.is_baseline:
            return None
        place = locate_site(site, None, self.fit.region, self.fit.stations)
        elevation = self.unsurveyed_elevation if site.altitude is None else Elevation.SURVEYED
        log_spread = self.fit.site_mean(elevation).predict(place).log_spreads.item()
        return float(_SPREADS_FOR_NINE_IN_TEN * log_spread * self.margins[elevation].doubt)

    def doubts(self, places: pd.DataFrame, elevation: Elevation) -> dict[str, Mask]:
        """Reasons to distrust a prediction, and the places that each applies to."""
        stations = self.fit.stations
        far_m = _FAR_GAPS * neighbour_distances_m(stations).max()
        is_far = distances_m(places, stations).min(axis=1) > far_m
        strangeness = self.fit.site_mean(elevation).strangeness(places)
        is_strange = strangeness.max(axis=1).to_numpy() > _MAX_STRANGENESS
        return {
            f"far from every station (over {far_m / 1000:.0f} km)": is_far,
            f"unlike every station (in {strangeness.max().idxmax()})": is_strange,
        }

    def _other_records(self, data: Table | pd.DataFrame, site_offset_h: float | None) -> Records:
        """Other records of the same stations, on the site's clock if it is given, and else on the network's."""
        table = as_table(data)
        self._check_fits_network(table)
        network_clock = Site(utc_offset=written_offset(self.records.times))
        clock = Site(utc_offset=site_offset_h).filled_from(network_clock)
        if self.records.times.tz is not None and table.frame["time"].dt.tz is None:
            # The model reads hours on a fixed UTC offset, so these times need one too.
            times = as_table(table, table.site.filled_from(clock)).zoned_times()
            table = replace(table, frame=table.frame.assign(time=times))
        table = on_network_clock(as_table(table, clock), self.fit.stations)
        return Records.from_table(table, self.fit.stations)

    def _check_fits_network(self, table: Table) -> None:
        if not table.stations:
            raise SunvaneError("A network reads records with a station column. Add one, or give no other records.")
        unknown = np.setdiff1d(table.stations, self.fit.stations.index)
        if len(unknown):
            raise SunvaneError(f"Station {unknown[0]} is not in the model's network. Leave it out, or train again.")
        target = self.fit.recipe.target
        if table.step != self.records.step or target not in table.frame:
            raise SunvaneError(f"The model needs {target} by {self.records.step}, which these records lack.")
