"""The Ångström-Prescott equation: the clearness index is a + b × the fraction of possible sunshine."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, TaskOutline
from sunvane.models.catalogue import ridge


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models._baselines import Ridge

    return Ridge(penalty=0.0)


def choose_features(task: TaskOutline) -> Features | None:
    if task.horizon > 0 or "sunshine_fraction" not in task.columns:
        return None
    return Features(["sunshine_fraction"], form="physics")


MODEL = ModelKind(
    "angstrom_prescott",
    build,
    baseline=Baseline(
        position=60,
        features=choose_features,
        command_needs="task=solar, horizon=0, site.latitude and a sunshine column",
        python_needs="task='solar', horizon=0, the site's latitude and a sunshine column",
    ),
    storage=ridge.MODEL.storage,
)
