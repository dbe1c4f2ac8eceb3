"""What training leaves behind: everything that is needed to predict from a new table."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane._wording import reader_option, spelled
from sunvane.forecasting._altitude import at_learned_altitude
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._placement import as_written_in, for_learned_calendar, is_own_site, located
from sunvane.forecasting._requirements import require_column
from sunvane.forecasting._rows import ROW_LABELS, feature_rows
from sunvane.forecasting._task import Task
from sunvane.forecasting.features import RADIATION, sources_of
from sunvane.timeseries import Site, Table, by_station, select_rows, step_numbers, step_times


@dataclass
class TrainedModel:
    """The fits of one task, and the facts of the data that they learned from.

    Attributes
    ----------
    site : its `utc_offset` is the clock that the model learned on.
    data_hash : the digest of the training table. It is empty for a .fis file.
    fits : by station, or one fit under the name "" for data without stations.
    shorter_fits : by station, a forecaster's fits for leads below its horizon.
    wind_height : of the training table's wind, in m.
    validation : predictions of training rows by fits that did not see them.
    """

    name: str
    task: Task
    step: str
    site: Site
    data_hash: str
    fits: dict[str, Fit]
    shorter_fits: dict[str, list[Fit]] = field(default_factory=dict)
    wind_height: float | None = None
    validation: pd.DataFrame | None = None

    @property
    def target(self) -> str:
        return self.task.target(self.step)

    @property
    def unit(self) -> str:
        return self.task.unit(self.step)

    @property
    def title(self) -> str:
        ahead = f", {self.task.horizon} step(s) ahead" if self.task.horizon else ""
        return f"{self.name}: {self.target} by {self.step}{ahead}, in {self.unit}"

    def describe(self, table: Table) -> dict[str, Any]:
        """The keys of result.json by which other commands make sense of its predictions for a located table."""
        return {
            "task": self.task.name,
            "target": self.target,
            "unit": self.unit,
            "step": self.step,
            "site": asdict(table.site),
            "data_hash": table.digest(),
            "model": self.name,
            "horizon": self.task.horizon,
            "wind_height": self._height_of_predictions(table),
        }

    def fitted_station(self, station: str) -> str:
        """The station whose fit serves for `station`. A lone fit serves for any."""
        if len(self.fits) == 1:
            return next(iter(self.fits))
        if station not in self.fits:
            named = repr(station) if station else "no station"
            remedy = spelled("data.station=NAME", "table.at_station(NAME)")
            raise SunvaneError(
                f"The model has a fit for each of {', '.join(self.fits)}, but the rows name {named}. "
                f"Give them a station column with those names, or train on one station with {remedy}."
            )
        return station

    def predict(self, table: Table) -> tuple[pd.DataFrame, Table]:
        """The predictions, and the table with the site and the clock that it was taken to have."""
        stated_site = table.site
        table = located(table, self.site)
        prepared = self.task.prepare(for_learned_calendar(table, self.site), self.step)
        if prepared.step != self.step:
            raise SunvaneError(
                f"The model's step is {self.step!r}, but that of the data is {prepared.step!r}. "
                f"Average the data with {reader_option('step', self.step)}, or train a model on their step."
            )
        parts = []
        for station, frame in by_station(prepared.frame).items():
            parts.append(self._predict_station(station, select_rows(prepared, frame.index), stated_site))
        predictions = pd.concat(parts, ignore_index=True)
        predictions["time"] = as_written_in(table, predictions["time"])
        self._warn_of_blanks(predictions, station_count=len(parts))
        return predictions, table

    def _predict_station(self, station: str, table: Table, stated_site: Site) -> pd.DataFrame:
        fitted_station = self.fitted_station(station)
        fit = self.fits[fitted_station]
        for column in self._columns_read_by(fit):
            require_column(table, column, "The model")
        if self.task.horizon:
            return self._forecast(fit, self.shorter_fits.get(fitted_station, []), table)

        rows = feature_rows(fit.task, table)
        is_own = is_own_site(stated_site, station, self.site, fitted_station)
        if fit.pressures and not is_own:
            rows = at_learned_altitude(rows, fit.pressures, self.step, is_elsewhere=is_own is not None)
        return rows.filter(ROW_LABELS).join(fit.predict(rows))

    def _forecast(self, fit: Fit, shorter_fits: list[Fit], table: Table) -> pd.DataFrame:
        """Forecasts of the table's rows, and of every step up to the horizon past its last measurement."""
        table = table.measured()
        issue_time = self._last_measured_time(table.frame)
        table = _with_coming_steps(table, issue_time, self.task.horizon)
        rows = feature_rows(fit.task, table)
        forecasts = rows.filter(ROW_LABELS).join(fit.predict(rows)).assign(lead=self.task.horizon)

        steps_ahead = step_numbers(rows["time"], self.step) - step_numbers(pd.Series([issue_time]), self.step)
        # The shortest lead comes last, and so has the last word on the nearest steps.
        for shorter_fit in sorted(shorter_fits, key=lambda fit: fit.task.horizon, reverse=True):
            lead = shorter_fit.task.horizon
            near_rows = feature_rows(shorter_fit.task, table)[(steps_ahead > 0) & (steps_ahead <= lead)]
            fresher_forecasts = shorter_fit.predict(near_rows).assign(lead=lead)
            forecasts.update(fresher_forecasts.dropna(subset="predicted"))
        return forecasts

    def _last_measured_time(self, frame: pd.DataFrame) -> pd.Timestamp:
        if self.target in frame and frame[self.target].notna().any():
            frame = frame.dropna(subset=self.target)
        return frame["time"].max()

    def _columns_read_by(self, fit: Fit) -> list[str]:
        sources = {source for name in fit.inputs for source in sources_of(name)}
        return sorted(self.target if source == RADIATION else source for source in sources)

    def _height_of_predictions(self, table: Table) -> float | None:
        """Wind that is predicted from wind is at the table's height. From anything else, it is at the learned one."""
        if not self.task.kind.depends_on_height:
            return table.wind_height
        is_from_wind = self.task.horizon > 0 or "wind_speed" not in self.task.kind.gives_away
        if is_from_wind:
            return table.wind_height or self.wind_height
        return self.wind_height or table.wind_height

    def _warn_of_blanks(self, predictions: pd.DataFrame, station_count: int) -> None:
        warm_up_steps = self.task.warm_up_steps
        blank_count = predictions["predicted"].isna().sum()
        if blank_count <= warm_up_steps * station_count and blank_count < len(predictions):
            return
        message = f"{blank_count} of {len(predictions)} rows lack an input of the model, and have no prediction."
        if warm_up_steps:
            message += f" It needs the {warm_up_steps} step(s) before a row, too."
        warn(message)


def _with_coming_steps(table: Table, issue_time: pd.Timestamp, horizon: int) -> Table:
    """One station's table, with an empty row for each coming step that it lacks."""
    times = step_times(issue_time, np.arange(1, horizon + 1), table.step)
    coming_rows = pd.DataFrame({"time": times[~times.isin(table.frame["time"])]})
    if table.stations:
        coming_rows["station"] = table.stations[0]
    frame = pd.concat([table.frame, coming_rows]).sort_values("time", ignore_index=True)
    return replace(table, frame=frame)
