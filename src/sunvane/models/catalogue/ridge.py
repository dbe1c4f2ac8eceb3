"""Ridge regression on the task's own inputs."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, Storage, TaskOutline


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models._baselines import Ridge

    return Ridge(penalty=1.0)


def choose_features(task: TaskOutline) -> Features:
    return Features()


MODEL = ModelKind(
    "ridge",
    build,
    baseline=Baseline(position=20, features=choose_features),
    storage=Storage(
        "line",
        class_path="sunvane.models._baselines.Ridge",
        predictor_path="sunvane.models._light_predictor.LinearPredictor",
    ),
)
