"""The registry of tasks.

Each task is one file in this folder, NAME.py, which sets `TASK = TaskKind(...)`. The file `conf/task/NAME.yaml`, with
the line `name: NAME`, offers it to the commands. No other code may switch on a task's name. This is a whole task::

    from sunvane.forecasting.features import Feature
    from sunvane.forecasting.tasks import TaskKind

    TASK = TaskKind(
        name="humidity",
        target="relative_humidity",
        features=(Feature("temp_range"), Feature("temp_air"), Feature("season_cos")),
        gives_away=("relative_humidity",),
        highest=100,
    )
"""

import pkgutil
from functools import cache
from importlib import import_module
from pathlib import Path

from sunvane._checks import check_choice
from sunvane.forecasting.tasks._kind import TaskKind


def task_names() -> list[str]:
    """The names of all tasks, in alphabetical order."""
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    return sorted(module.name for module in modules if not module.name.startswith("_"))


@cache
def task_kind(name: str) -> TaskKind:
    """The task of that name. An unknown name raises a `SunvaneError` that lists the choices."""
    check_choice("task", name, task_names())
    return import_module(f"{__package__}.{name}").TASK
