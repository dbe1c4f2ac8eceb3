"""A trained model: everything needed to predict from a new table."""

import warnings
from dataclasses import dataclass, replace

import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.forecasting._features import CALENDAR, SOURCES
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._tasks import Task, require
from sunvane.readers import Site, Table
from sunvane.readers._read import read_frame


@dataclass
class Model:
    """A fit for each station, or one fit under the name "" for data without stations."""

    name: str
    task: Task
    step: str
    site: Site
    data_hash: str
    fits: dict[str, Fit]

    def predict(self, data: Table | pd.DataFrame) -> pd.DataFrame:
        """Columns `time`, `station` (if any), `observed`, `predicted`, `lower` and `upper`; NaN where unknown.

        A DataFrame has the columns of a tidy CSV file. Rows come back sorted by station and time. Data without a
        latitude or longitude are taken to come from the model's own site.
        """
        table = data if isinstance(data, Table) else read_frame(data.reset_index(drop="time" in data), self.step)
        table = self.task.prepare(self.located(table), self.step)
        if table.step != self.step:
            raise SunvaneError(
                f"The model's step is {self.step!r}, but that of the data is {table.step!r}. "
                "Resample the data, or train a model on their step."
            )
        parts = []
        for station, rows in by_station(self.task.rows(table)):
            fit = self.fit_for(station)
            for name in fit.task.inputs or ():
                for column in () if name in CALENDAR else SOURCES.get(name, (name,)):
                    require(table, column, "The model")
            parts.append(labelled(rows, fit.predict(rows)))
        predictions = pd.concat(parts, ignore_index=True)
        if blank := predictions["predicted"].isna().sum():
            message = f"{blank} of {len(predictions)} rows lack an input, and have no prediction."
            warnings.warn(message, SunvaneWarning, stacklevel=2)
        return predictions

    def located(self, table: Table) -> Table:
        """The table, at the model's site unless it names its own."""
        if table.site.latitude is not None or table.site.longitude is not None:
            return table
        if table.frame["time"].dt.tz is not None:  # its hours are then read on the clock that the model learned
            return replace(table, site=self.site.filled_from(table.site))
        return replace(table, site=table.site.filled_from(self.site))

    def fit_for(self, station: str) -> Fit:
        if len(self.fits) == 1:
            return next(iter(self.fits.values()))
        if station not in self.fits:
            raise SunvaneError(
                f"The model has a fit for each of {', '.join(self.fits)}, but the rows name "
                f"{repr(station) if station else 'no station'}. Give them a station column with those names."
            )
        return self.fits[station]


def by_station(rows: pd.DataFrame) -> list[tuple[str, pd.DataFrame]]:
    return [(str(name), part) for name, part in rows.groupby("station")] if "station" in rows else [("", rows)]


def labelled(rows: pd.DataFrame, predictions: pd.DataFrame) -> pd.DataFrame:
    return rows.filter(["time", "station", "observed"]).join(predictions)
