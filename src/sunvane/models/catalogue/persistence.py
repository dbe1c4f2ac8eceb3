"""The last known value. For the sun, that is the last clearness index."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, Storage, TaskOutline


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models._baselines import Persistence

    return Persistence()


def choose_features(task: TaskOutline) -> Features | None:
    if task.horizon == 0:
        return None
    return Features([f"{task.learned}_last"])


MODEL = ModelKind(
    "persistence",
    build,
    baseline=Baseline(
        position=40,
        features=choose_features,
        command_needs="horizon=1 or more, since an estimate never reads the target's history",
        python_needs="horizon=1 or more, since an estimate never reads the target's history",
    ),
    storage=Storage(
        "echo",
        class_path="sunvane.models._baselines.Persistence",
        predictor_path="sunvane.models._light_predictor.LinearPredictor",
    ),
)
