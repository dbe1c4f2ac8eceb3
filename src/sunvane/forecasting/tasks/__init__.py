"""A file for each quantity that can be predicted. `_registry.py` says how to add one."""

from typing import TYPE_CHECKING

from sunvane._lazy import lazy_imports

if TYPE_CHECKING:
    from sunvane.forecasting.tasks._kind import Physics, TaskKind
    from sunvane.forecasting.tasks._registry import task_kind, task_names
else:
    __getattr__, __dir__ = lazy_imports(__name__)
