"""Wind power density as the cube of the mean speed, times one energy pattern factor."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, TaskOutline
from sunvane.models.catalogue import ridge

_OVERWHELMING_PENALTY = 1e30  # It leaves no slope, so that all speeds share one factor.


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models._baselines import Ridge

    return Ridge(penalty=_OVERWHELMING_PENALTY)


def choose_features(task: TaskOutline) -> Features | None:
    if task.horizon > 0 or task.name != "wind_power_density":
        return None
    return Features(["wind_speed"], form="physics")


MODEL = ModelKind(
    "cubic_law",
    build,
    baseline=Baseline(
        position=50,
        features=choose_features,
        command_needs="task=wind_power_density and horizon=0",
        python_needs="task='wind_power_density' and horizon=0",
    ),
    storage=ridge.MODEL.storage,
)
