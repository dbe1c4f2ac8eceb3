"""A MATLAB .fis file as a model."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._inputs import choose_inputs
from sunvane.forecasting._model import Model
from sunvane.forecasting._tasks import Task
from sunvane.models.anfis import ANFISRegressor, read_fis
from sunvane.timeseries import Table

_OUTPUTS = {
    "clearness": ("solar", "physics"),
    "pattern_factor": ("wind_power_density", "physics"),
    "irradiation": ("solar", "raw"),
    "ghi": ("solar", "raw"),
    "wind_speed": ("wind_speed", "raw"),
    "wind_power_density": ("wind_power_density", "raw"),
}


def model_from_fis(
    path: Path, table: Table, inputs: list[str] | None, output: str | None, horizon: int, device: str
) -> Model:
    """For rows like those of `table`. `inputs` and `output` take the place of the names in the file."""
    fis = read_fis(path)
    if (output := output or fis.output) not in _OUTPUTS:
        raise SunvaneError(f"{path} gives {output!r}. Say what that is with fis.output={'|'.join(_OUTPUTS)}.")
    if len(inputs := inputs or fis.inputs) != len(fis.inputs):
        raise SunvaneError(f"{path} has {len(fis.inputs)} inputs, but fis.inputs names {len(inputs)}.")
    task = Task(*_OUTPUTS[output], inputs, horizon=horizon)
    prepared = task.prepare(table)
    try:
        task = replace(task, inputs=choose_inputs(task, task.rows(prepared), prepared.step))
    except SunvaneError as error:
        if "task.inputs" not in str(error):
            raise
        cause = str(error).replace("task.inputs", str(path))
        raise SunvaneError(f"{cause} List its inputs in order as fis.inputs=[A,B], or give its fis.horizon.") from None
    estimator = ANFISRegressor._of_fis(fis, device)
    estimator.feature_names_in_ = np.array(task.inputs, dtype=object)
    return Model(path.name, task, prepared.step, table.site, "", {"": Fit(task, estimator, pd.Timestamp.min, 1.0)})
