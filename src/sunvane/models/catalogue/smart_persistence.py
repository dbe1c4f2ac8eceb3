"""The last clear-sky index, times what a clear sky would give: the clouds stay, and only the sun moves."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, TaskOutline
from sunvane.models.catalogue import persistence


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    return persistence.build(settings, seed, device)


def choose_features(task: TaskOutline) -> Features | None:
    feature = f"{task.learned}_persisted"
    if feature not in task.columns:
        return None
    return Features([feature])


MODEL = ModelKind(
    "smart_persistence",
    build,
    baseline=Baseline(
        position=44,
        features=choose_features,
        command_needs="task=solar or pv_power in the physics form, steps under a day, and horizon=1 or more",
        python_needs="the task solar or pv_power in the physics form, steps under a day, and horizon=1 or more",
    ),
    storage=persistence.MODEL.storage,
)
