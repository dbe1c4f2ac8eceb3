"""A trained model: everything needed to predict from a new table."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting._features import sources_of
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._tasks import Task, require
from sunvane.readers import read_frame
from sunvane.timeseries import Site, Table, step_numbers, step_times


@dataclass
class Model:
    """A fit for each station, or one fit under the name "" for data without stations.

    A forecaster also has `shorter` fits, for leads below its horizon.
    """

    name: str
    task: Task
    step: str
    site: Site
    data_hash: str
    fits: dict[str, Fit]
    shorter: dict[str, list[Fit]] = field(default_factory=dict)

    def predict(self, data: Table | pd.DataFrame) -> pd.DataFrame:
        """Columns `time`, `station` (if any), `observed`, `predicted`, `lower` and `upper`; NaN where unknown.

        A DataFrame has the columns of a tidy CSV file. Rows come back sorted by station and time. Data without a
        latitude or longitude are taken to come from the model's own site.

        A forecaster adds every step up to its horizon past the last measurement, and a column `lead`: how many steps
        before each row its forecast was issued.
        """
        table = data if isinstance(data, Table) else read_frame(data.reset_index(drop="time" in data), self.step)
        table = self.task.prepare(self.located(table), self.step)
        if table.step != self.step:
            raise SunvaneError(
                f"The model's step is {self.step!r}, but that of the data is {table.step!r}. "
                "Average the data with data.step, or train a model on their step."
            )
        stations = table.stations or [""]
        parts = [self._predict_station(name, table.at_station(name) if name else table) for name in stations]
        predictions = pd.concat(parts, ignore_index=True)
        without_past = self.task.horizon + (self.task.wavelet.warm_up if self.task.wavelet else 0)
        blank = predictions["predicted"].isna().sum()
        if blank > without_past * len(stations) or blank == len(predictions):
            past = f" It needs the {without_past} step(s) before a row, too." if without_past else ""
            warn(f"{blank} of {len(predictions)} rows lack an input of the model, and have no prediction.{past}")
        return predictions

    def located(self, table: Table) -> Table:
        """The table, at the model's site unless it names its own."""
        if table.site.latitude is not None or table.site.longitude is not None:
            return table
        if table.frame["time"].dt.tz is not None:  # its hours are then read on the clock that the model learned
            return replace(table, site=self.site.filled_from(table.site))
        return replace(table, site=table.site.filled_from(self.site))

    def fit_for(self, station: str) -> Fit:
        return self.fits[self._key(station)]

    def _key(self, station: str) -> str:
        if len(self.fits) == 1:
            return next(iter(self.fits))
        if station not in self.fits:
            raise SunvaneError(
                f"The model has a fit for each of {', '.join(self.fits)}, but the rows name "
                f"{repr(station) if station else 'no station'}. Give them a station column with those names, or "
                "train on one station with data.station=NAME."
            )
        return station

    def _predict_station(self, station: str, table: Table) -> pd.DataFrame:
        fit, target, horizon = self.fit_for(station), self.task.target(self.step), self.task.horizon
        for source in {source for name in fit.task.inputs or () for source in sources_of(name)}:
            require(table, target if source == "radiation" else source, "The model")
        if horizon == 0:
            rows = fit.at_its_altitude(fit.task.rows(table))
            return rows.filter(["time", "station", "observed"]).join(fit.predict(rows))
        frame = table.measured().frame
        known = frame.dropna(subset=target) if target in frame and frame[target].count() else frame
        origin = known["time"].max()
        ahead = pd.DataFrame({"time": step_times(origin, np.arange(1, horizon + 1), self.step)})
        ahead = ahead[~ahead["time"].isin(frame["time"])].assign(**({"station": station} if station else {}))
        extended = replace(table.measured(), frame=pd.concat([frame, ahead]).sort_values("time", ignore_index=True))
        rows = fit.task.rows(extended)
        predictions = rows.filter(["time", "station", "observed"]).join(fit.predict(rows)).assign(lead=horizon)
        steps = step_numbers(rows["time"], self.step) - step_numbers(pd.Series([origin]), self.step)[0]
        for shorter in sorted(self.shorter.get(self._key(station), []), key=lambda fit: -fit.task.horizon):
            near = (steps > 0) & (steps <= shorter.task.horizon)
            fresher = shorter.predict(shorter.task.rows(extended)[near]).assign(lead=shorter.task.horizon)
            predictions.update(fresher.dropna(subset="predicted"))
        return predictions


def labelled(rows: pd.DataFrame, predictions: pd.DataFrame) -> pd.DataFrame:
    """The rows that have a prediction, in their own order."""
    made = predictions.dropna(subset="predicted").sort_index()
    return rows.filter(["time", "station", "observed"]).loc[made.index].join(made)
