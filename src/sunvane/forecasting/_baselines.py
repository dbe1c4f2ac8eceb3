"""What each baseline reads in a task, so that it is trained, scored and saved like any other model."""

from dataclasses import replace

import pandas as pd

from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.forecasting._task import Task
from sunvane.forecasting.nwp import level_features
from sunvane.models import TaskOutline, baseline_kinds, model_kind

_MIN_SHARE_PRESENT = 0.99  # of the rows that a weather model's fullest column has


def baseline_tasks(task: Task, rows: pd.DataFrame, step: str) -> dict[str, Task]:
    """The baselines that apply to these rows, each with the task as that baseline learns it."""
    counts = rows[level_features(rows.columns)].count()
    signals = list(counts.index[counts >= _MIN_SHARE_PRESENT * counts.max()])
    outline = TaskOutline(task.name, task.horizon, step, rows.columns, task.learned(step), signals)
    tasks = {}
    for kind in baseline_kinds():
        assert kind.baseline
        features = kind.baseline.features(outline)
        if features is None:
            continue
        inputs = task.inputs if features.inputs is None else features.inputs
        tasks[kind.name] = replace(task, form=features.form or task.form, inputs=inputs, wavelet=None)
    return tasks


def task_of_baseline(name: str, task: Task, rows: pd.DataFrame, step: str) -> Task:
    """The task as one baseline learns it. If that baseline does not apply, the error says what it needs."""
    tasks = baseline_tasks(task, rows, step)
    if name in tasks:
        return tasks[name]
    baseline = model_kind(name).baseline
    assert baseline
    model = spelled(f"model={name}", f"The model {name!r}")
    raise SunvaneError(f"{model} needs {baseline.needs}. Here, choose anfis or {', '.join(tasks)}.")
