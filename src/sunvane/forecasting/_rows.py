"""From a table to the rows that a model learns from: every feature on offer, and the target as `observed`."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane.forecasting._inputs import wavelet_sources
from sunvane.forecasting._task import Task
from sunvane.forecasting.features import CALENDAR, instrument_history, same_step_features, target_history
from sunvane.timeseries import Table, by_station, step_numbers, step_times

ROW_LABELS = ("time", "station", "observed")  # the columns that are no features


def feature_rows(task: Task, table: Table) -> pd.DataFrame:
    """A row for each row of a prepared table, with the same index."""
    table = _without_echoes_of_target(task, table)
    measured = table.measured()  # a filled value is no truth, and it was filled from the future
    if task.horizon or task.wavelet:
        stations = by_station(measured.frame).values()
        return pd.concat([_rows_with_history(task, replace(measured, frame=frame)) for frame in stations])
    rows = same_step_features(table, _knows_sun(task, table))
    rows["observed"] = measured.frame.get(task.target(table.step), np.nan)
    return rows


def with_labels(rows: pd.DataFrame, predictions: pd.DataFrame) -> pd.DataFrame:
    """The predictions that are not missing, in the order of `rows`, beside their time, station and observation."""
    predictions = predictions.dropna(subset="predicted").sort_index()
    return rows.filter(ROW_LABELS).loc[predictions.index].join(predictions)


def _without_echoes_of_target(task: Task, table: Table) -> Table:
    """Some providers compute sunshine from radiation. A model of radiation reads that only if it is asked to."""
    if task.inputs or "ghi" not in task.kind.gives_away:
        return table
    echoes = [name for name, origin in table._provenance.origins.items() if origin.from_radiation]
    return replace(table, frame=table.frame.drop(columns=echoes, errors="ignore"))


def _knows_sun(task: Task, table: Table) -> bool:
    """The raw form does without the sun's position, but is bounded by it where the site is known."""
    if task.uses_sun:
        return True
    if not task.kind.follows_sun or table.site.latitude is None:
        return False
    return table.step_hours >= 24 or table.site.longitude is not None


def _rows_with_history(task: Task, station: Table) -> pd.DataFrame:
    """They are worked out on a row for every step, so that no lag reaches across a gap."""
    frame = station.frame
    steps = step_numbers(frame["time"], station.step)
    positions = steps - steps[0]
    every_step = frame.set_axis(positions).reindex(range(positions[-1] + 1))
    every_step["time"] = step_times(frame["time"].iloc[0], np.arange(len(every_step)), station.step)

    rows = same_step_features(replace(station, frame=every_step), _knows_sun(task, station))
    rows["observed"] = rows.get(task.target(station.step), np.nan)
    if task.horizon:
        rows = _known_when_issued(task, rows, station.step)
    if task.wavelet:
        rows = _with_wavelet_components(task, rows, station.step)
    return rows.iloc[positions].set_axis(frame.index)


def _known_when_issued(task: Task, rows: pd.DataFrame, step: str) -> pd.DataFrame:
    """Only the calendar is known for the row's own time. Any other input that is known ahead must be kept here."""
    scale = task.scale(rows) if task.physics else None
    history = target_history(task.learned(step), rows["observed"], scale, step, task.horizon)
    history |= instrument_history(rows, task.target(step), step, task.horizon)
    return rows.filter([*ROW_LABELS, *CALENDAR]).assign(**history)


def _with_wavelet_components(task: Task, rows: pd.DataFrame, step: str) -> pd.DataFrame:
    assert task.wavelet
    signals = {name: rows[name] for name in wavelet_sources(task, rows.columns, step)}
    if task.target_components:
        scale = task.scale(rows)
        signals["observed"] = (rows["observed"] / scale.where(scale > 0)).mask(scale == 0, 0.0)
    components = [task.wavelet.decompose(signal).add_prefix(f"{name}_") for name, signal in signals.items()]
    return pd.concat([rows, *components], axis=1)
