"""The mean of the same month and hour."""

from typing import Any

from sunvane.models._kinds import Baseline, Features, ModelKind, ModelSettings, Storage, TaskOutline


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models._baselines import GroupMean

    return GroupMean()


def choose_features(task: TaskOutline) -> Features:
    calendar = [name for name in ("month", "hour") if name in task.columns]
    # Climatology may use the sun's path, which is known beforehand, but not the measured wind.
    if "extraterrestrial" in task.columns:
        return Features(calendar, form="physics")
    return Features(calendar, form="raw")


MODEL = ModelKind(
    "climatology",
    build,
    baseline=Baseline(position=10, features=choose_features),
    storage=Storage("group_mean", "sunvane.models._baselines.GroupMean"),
)
