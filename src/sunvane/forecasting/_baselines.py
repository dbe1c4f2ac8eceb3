"""What each baseline reads in a task, so that it is trained, scored and saved like any other model."""

from collections.abc import Collection
from dataclasses import replace

from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.forecasting._task import Task
from sunvane.models import TaskOutline, baseline_kinds, model_kind


def baseline_tasks(task: Task, columns: Collection[str], step: str) -> dict[str, Task]:
    """The baselines that apply to rows with these columns, each with the task as that baseline learns it."""
    outline = TaskOutline(name=task.name, horizon=task.horizon, step=step, columns=columns, learned=task.learned(step))
    tasks = {}
    for kind in baseline_kinds():
        assert kind.baseline
        features = kind.baseline.features(outline)
        if features is None:
            continue
        inputs = task.inputs if features.inputs is None else features.inputs
        tasks[kind.name] = replace(task, form=features.form or task.form, inputs=inputs, wavelet=None)
    return tasks


def task_of_baseline(name: str, task: Task, columns: Collection[str], step: str) -> Task:
    """The task as one baseline learns it. If that baseline does not apply, the error says what it needs."""
    tasks = baseline_tasks(task, columns, step)
    if name in tasks:
        return tasks[name]
    baseline = model_kind(name).baseline
    assert baseline
    model = spelled(f"model={name}", f"The model {name!r}")
    raise SunvaneError(f"{model} needs {baseline.needs}. Here, choose anfis or {', '.join(tasks)}.")
