"""A curve on one column of a weather model that has no forecast of the target itself, such as a power curve."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, TaskOutline
from sunvane.models.catalogue import weather_model


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models._curve import ResponseCurve

    return ResponseCurve()


def choose_features(task: TaskOutline) -> Features | None:
    if not task.nwp_signals or weather_model.FEATURE in task.columns:
        return None
    return Features(list(task.nwp_signals))


MODEL = ModelKind(
    "weather_model_curve",
    build,
    baseline=Baseline(
        position=48,
        features=choose_features,
        command_needs="nwp.path, without a column of the target's own quantity",
        python_needs="a weather model's runs, without a column of the target's own quantity",
    ),
)
