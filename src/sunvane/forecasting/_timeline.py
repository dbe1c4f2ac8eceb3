"""One station's record with a row for every step, from which the features of any step at any lead are made."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane.forecasting._inputs import wavelet_sources
from sunvane.forecasting._run_rows import StationRuns
from sunvane.forecasting._task import Task
from sunvane.forecasting.features import (
    CALENDAR,
    Leads,
    TargetHistory,
    clear_sky_history,
    fading_features,
    instrument_history,
    same_step_features,
)
from sunvane.timeseries import Table, WeatherRuns, step_numbers, step_times


class Timeline:
    """Steps are counted from the record's first. With a row for each, no lag reaches across a gap.

    Parameters
    ----------
    station : its measurements, prepared for the task.
    nwp : the station's runs, at the same step and on the same clock.
    last_time : if it is later than the record, blank steps are added up to it.

    Attributes
    ----------
    recorded_steps : those of the station's own rows.
    same_step : what each step says by itself, with the target as `observed`.
    runs : None unless the task reads a weather model.
    """

    def __init__(
        self, task: Task, station: Table, nwp: WeatherRuns | None = None, last_time: pd.Timestamp | None = None
    ) -> None:
        self._task = task
        self._step = station.step
        self._first_time = station.frame["time"].iloc[0]
        self.recorded_steps = self.steps_of(station.frame["time"])
        last_step = self.recorded_steps[-1]
        if last_time is not None:
            last_step = max(last_step, self.step_of(last_time))

        frame = station.frame.set_axis(self.recorded_steps).reindex(range(last_step + 1))
        frame["time"] = self.times_of(frame.index.to_numpy())
        if station.stations:
            frame["station"] = station.stations[0]
        self.same_step = same_step_features(replace(station, frame=frame), knows_sun(task, station))
        self.same_step["observed"] = frame.get(task.target(self._step), np.nan)
        self.runs = None
        if task.nwp and nwp is not None:
            self.runs = StationRuns(task, nwp, station, self._first_time)

    @property
    def first_step_number(self) -> int:
        """Of the first step, in a count that is the same for every record."""
        return int(step_numbers(pd.Series([self._first_time]), self._step)[0])

    def steps_of(self, times: pd.Series) -> np.ndarray:
        return step_numbers(times, self._step) - self.first_step_number

    def step_of(self, time: pd.Timestamp) -> int:
        """The step that holds this time, which need not be its start."""
        near = int(self.steps_of(pd.Series([time]))[0]) + np.array([-1, 0, 1])
        return int(near[self.times_of(near) <= time][-1])

    def times_of(self, steps: np.ndarray) -> pd.DatetimeIndex:
        return step_times(self._first_time, steps, self._step)

    def rows(self, wanted: Leads, runs_known_at: np.ndarray | None = None) -> pd.DataFrame:
        """A row of features for each wanted forecast, numbered from 0.

        Runs are read as they were known at the forecasts' issue, or else at the steps `runs_known_at`.
        """
        if self._task.wavelet:
            return self._rows_with_wavelets().iloc[wanted.steps].reset_index(drop=True)
        return self._plain_rows(wanted, wanted.issues if runs_known_at is None else runs_known_at)

    def _plain_rows(self, wanted: Leads, runs_known_at: np.ndarray) -> pd.DataFrame:
        rows = self.same_step
        features: dict[str, pd.Series] = {}
        telling_steps = None
        if self._task.horizon:
            # Only the calendar is known for the row's own time.
            rows = rows.filter(["time", "station", "observed", *CALENDAR])
            features, telling_steps = self._history(wanted)
        rows = rows.iloc[wanted.steps].reset_index(drop=True)
        if self._task.all_leads:
            features["issued"] = pd.Series(self.times_of(wanted.issues))
            features["lead"] = pd.Series(wanted.leads)
        if self.runs:
            features |= self.runs.features(rows, wanted.steps, runs_known_at, telling_steps)
        # Plants and loads change under the same weather, by outages, dirt and growth. The weather itself does not.
        if self.runs and self._task.horizon and self._task.kind.takes_any_column:
            features |= self.runs.past_month(self.same_step, wanted.issues)
        if not features:
            return rows
        return pd.concat([rows.drop(columns=list(features), errors="ignore"), pd.DataFrame(features)], axis=1)

    def _history(self, wanted: Leads) -> tuple[dict[str, pd.Series], np.ndarray]:
        """The features of the past, and the steps that the target's last value is from."""
        task = self._task
        learned = task.learned(self._step)
        scale = task.scale(self.same_step) if task.physics else None
        history = TargetHistory(learned, self.same_step["observed"], scale, self._step, task.ratio_bounds()[1])
        if task.all_leads or task.nwp:  # these can go on through a gap in the measurements
            wanted = history.last_known(wanted)
        features = history.lags(wanted)
        features |= instrument_history(self.same_step, task.target(self._step), task.own_columns, self._step, wanted)
        if task.physics and task.target(self._step) == "ghi":
            features |= clear_sky_history(self.same_step, self._step, wanted)
        elif task.physics and "sun_up" in self.same_step:
            features[f"{learned}_persisted"] = history.persisted(wanted)

        telling_steps = history.last_telling(wanted)
        if task.all_leads:
            features["log_lead"] = pd.Series(np.log(wanted.leads.clip(max=task.horizon)))
            # The sun's last value is worth most once it is carried along the sun's path.
            last = features.get(f"{learned}_persisted", features[f"{learned}_last"])
            fading = {f"{learned}_last": last, f"{learned}_usual": features[f"{learned}_usual"]}
            features |= fading_features(fading, ages=wanted.steps - telling_steps)
        return features, telling_steps

    def _rows_with_wavelets(self) -> pd.DataFrame:
        """For every step, as a component is made from the steps before it."""
        task = self._task
        assert task.wavelet
        every_step = Leads.fixed(np.arange(len(self.same_step)), task.horizon)
        rows = self._plain_rows(every_step, every_step.issues)
        signals = {name: rows[name] for name in wavelet_sources(task, rows.select_dtypes("number").columns, self._step)}
        if task.target_components:
            scale = task.scale(rows)
            signals["observed"] = (rows["observed"] / scale.where(scale > 0)).mask(scale == 0, 0.0)
        components = [task.wavelet.decompose(signal).add_prefix(f"{name}_") for name, signal in signals.items()]
        return pd.concat([rows, *components], axis=1)


def knows_sun(task: Task, table: Table) -> bool:
    """The raw form does without the sun's position, but is bounded by it where the site is known."""
    if task.uses_sun:
        return True
    if not task.kind.follows_sun or table.site.latitude is None:
        return False
    return table.step_hours >= 24 or table.site.longitude is not None
