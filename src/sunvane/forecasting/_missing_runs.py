"""Say how many forecasts had to do with an older run of the weather model than usual, or with none."""

import pandas as pd

from sunvane._errors import warn
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._task import Task
from sunvane.forecasting.features import NWP_PREFIX, RUN_AGE


def use_of_runs(fit: Fit, rows: pd.DataFrame) -> pd.DataFrame:
    """The `time` of each forecast that needs a run, and its run's age. That is missing if the run lacks an input."""
    if fit.task.nwp is None:
        return pd.DataFrame()
    rows = rows[fit.task.scale(rows) > 0]  # a night needs none
    needed = [name for name in fit.inputs if name.startswith(NWP_PREFIX) and name not in fit.stand_ins]
    has_inputs = rows[needed].notna().all(axis=1)
    return pd.DataFrame({"time": rows["time"], RUN_AGE: rows[RUN_AGE].where(has_inputs)})


def warn_of_missing_runs(task: Task, rows: pd.DataFrame, step_hours: float) -> None:
    """`rows` are from `use_of_runs`."""
    if task.nwp is None:
        return
    has_no_run = rows[RUN_AGE].isna()
    if has_no_run.any():
        stand_in = "the station's own past" if task.horizon else "the calendar"
        warn(
            f"The weather model has no run, or a blank value, for {_describe_rows(rows, has_no_run)}. "
            f"Those forecasts fall back on {stand_in}, with wider bands."
        )
    if task.nwp.interval_h is None:
        return
    is_late = rows[RUN_AGE] >= max(round(task.nwp.interval_h / step_hours), 1)
    if is_late.any():
        warn(
            f"The weather model's latest run is missing, blank or too short for {_describe_rows(rows, is_late)}. "
            "Those forecasts fall back on an older run."
        )


def _describe_rows(rows: pd.DataFrame, is_meant: pd.Series) -> str:
    first_time = rows["time"][is_meant].min()
    return f"{is_meant.sum():,} of {len(rows):,} forecasts, the first at {first_time:%Y-%m-%d %H:%M}"
