"""A MATLAB .fis file as a trained model."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._inputs import UnknownInputError, choose_inputs
from sunvane.forecasting._rows import feature_rows
from sunvane.forecasting._task import Task
from sunvane.forecasting._trained import TrainedModel
from sunvane.forecasting.tasks import task_kind, task_names
from sunvane.models import anfis
from sunvane.timeseries import Table


def model_from_fis(
    path: Path, table: Table, inputs: list[str] | None, output: str | None, horizon: int, device: str
) -> TrainedModel:
    """For rows like those of `table`. `inputs` and `output` take the place of the names in the file."""
    fis = anfis.read_fis(path)
    inputs = inputs or fis.inputs
    if len(inputs) != len(fis.inputs):
        raise SunvaneError(f"{path} has {len(fis.inputs)} inputs, but {_setting('inputs')} names {len(inputs)}.")
    task = replace(_task_of_output(output or fis.output, path), inputs=inputs, horizon=horizon)
    table = table.on_site_clock()
    prepared = task.prepare(table)
    try:
        task = replace(task, inputs=choose_inputs(task, feature_rows(task, prepared), prepared.step))
    except UnknownInputError as error:
        example = spelled("fis.inputs=[A,B]", "inputs=['A', 'B']")
        raise SunvaneError(
            f"{path} {error.fault} List its inputs in order as {example}, or give its {_setting('horizon')}."
        ) from None

    estimator = anfis.ANFISRegressor._of_fis(fis, device)
    estimator.feature_names_in_ = np.array(task.inputs, dtype=object)
    fit = Fit(task, estimator, last_time=pd.Timestamp.min, error_scale=1.0)
    return TrainedModel(path.name, task, prepared.step, table.site, data_hash="", fits={"": fit})


def _task_of_output(output: str, path: Path) -> Task:
    """The task, in the form in which an estimator predicts `output`."""
    tasks = {}
    for name in task_names():
        kind = task_kind(name)
        if kind.physics:
            tasks[kind.physics.ratio] = Task(name, form="physics")
        for target in (kind.target, kind.subdaily_target):
            if target:
                tasks[target] = Task(name, form="raw")
    if output not in tasks:
        raise SunvaneError(f"{path} gives {output!r}. Say what that is with {_setting('output')}={'|'.join(tasks)}.")
    return tasks[output]


def _setting(name: str) -> str:
    return spelled(f"fis.{name}", name)
