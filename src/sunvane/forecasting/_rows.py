"""From a table to the rows that a model learns from: every feature on offer, and the target as `observed`."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane.forecasting._task import Task
from sunvane.forecasting._timeline import Timeline, knows_sun
from sunvane.forecasting.features import ROW_LABELS, Leads, same_step_features
from sunvane.timeseries import Table, by_station


def feature_rows(task: Task, table: Table) -> pd.DataFrame:
    """A row for each row of a prepared table, with the same index. It is for one lead, and no weather model."""
    if task.horizon or task.wavelet:
        parts = []
        for station in measured_stations(task, table).values():
            timeline = Timeline(task, station)
            rows = timeline.rows(Leads.fixed(timeline.recorded_steps, task.horizon))
            parts.append(rows.set_axis(station.frame.index))
        return pd.concat(parts)
    table = _without_echoes_of_target(task, table)
    rows = same_step_features(table, knows_sun(task, table))
    rows["observed"] = table.measured().frame.get(task.target(table.step), np.nan)
    return rows


def measured_stations(task: Task, table: Table) -> dict[str, Table]:
    """Each station's rows under the table's index. A filled value is no truth, and it was filled from the future."""
    measured = _without_echoes_of_target(task, table).measured()
    return {station: replace(measured, frame=frame) for station, frame in by_station(measured.frame).items()}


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
