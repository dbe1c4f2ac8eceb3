"""The Hargreaves-Samani equation: the clearness index is k × the square root of the day's temperature range."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, Storage, TaskOutline


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models._baselines import Proportion

    return Proportion()


def choose_features(task: TaskOutline) -> Features | None:
    if task.horizon > 0 or task.step not in ("day", "month"):
        return None
    if "extraterrestrial" not in task.columns or "temp_range_root" not in task.columns:
        return None
    return Features(["temp_range_root"], form="physics")


MODEL = ModelKind(
    "hargreaves_samani",
    build,
    baseline=Baseline(
        position=70,
        features=choose_features,
        command_needs="task=solar, horizon=0, site.latitude, temp_min and temp_max",
        python_needs="task='solar', horizon=0, the site's latitude, temp_min and temp_max",
    ),
    storage=Storage("proportion", "sunvane.models._baselines.Proportion"),
)
