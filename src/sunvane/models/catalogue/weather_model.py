"""A weather model's own forecast of the target, as it is."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, TaskOutline
from sunvane.models.catalogue import persistence

FEATURE = "weather_model_forecast"


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    return persistence.build(settings, seed, device)


def choose_features(task: TaskOutline) -> Features | None:
    if FEATURE not in task.columns:
        return None
    return Features([FEATURE])


MODEL = ModelKind(
    "weather_model",
    build,
    baseline=Baseline(
        position=46,
        features=choose_features,
        command_needs="nwp.path, with a column of the target's own quantity",
        python_needs="a weather model's runs, with a column of the target's own quantity",
    ),
    storage=persistence.MODEL.storage,
)
