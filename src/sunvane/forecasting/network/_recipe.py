"""What a user chooses of a network model, before it sees any data."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

from sunvane._checks import check_choice, did_you_mean
from sunvane._errors import SunvaneError
from sunvane._wording import spelled
from sunvane.forecasting._recipe import check_interval_and_seed
from sunvane.forecasting.network._baselines import NETWORK_BASELINES, baselines_for
from sunvane.forecasting.network._records import DIRECTION, SPEED
from sunvane.models.tnarx import Settings

NARX_MODEL = "tnarx"


@dataclass
class Recipe:
    """`name` is the model's. `interval` is the share of rows that intervals are to hold."""

    target: str
    name: str
    narx: Settings
    interval: float | None
    seed: int
    device: str

    @classmethod
    def checked(
        cls, task: str, model: str, interval: float | None, seed: int, device: str, settings: Mapping[str, Any]
    ) -> Self:
        """From the arguments of `NetworkForecaster`."""
        _check_task_and_model(task, model)
        check_interval_and_seed(interval, seed)
        return cls(task, model, _narx_settings(model, settings), interval, int(seed), str(device))

    @property
    def is_baseline(self) -> bool:
        return self.name in NETWORK_BASELINES


def _check_task_and_model(task: str, model: str) -> None:
    if task not in (SPEED, DIRECTION):
        raise SunvaneError(
            f"A network predicts wind, not {spelled(f'task={task}', repr(task))}."
            f"{did_you_mean(task, (SPEED, DIRECTION))} Choose the task {SPEED} or {DIRECTION}."
        )
    names = [NARX_MODEL, *baselines_for(task)]
    if model not in names:
        raise SunvaneError(
            f"{spelled(f'model={model}', f'The model {model!r}')} does not predict {task} on a network."
            f"{did_you_mean(model, names)} Choose from {', '.join(names)}."
        )


def _narx_settings(model: str, settings: Mapping[str, Any]) -> Settings:
    for name, value in settings.items():
        if model != NARX_MODEL:
            raise SunvaneError(f"The model {model!r} has no settings. Leave out {name}.")
        if name in [setting.name for setting in fields(Settings)]:
            raise SunvaneError(f"{name} belongs to the NARX network. Give it as narx={{{name!r}: {value!r}}}.")
        check_choice("setting", name, ["narx"])
        if not isinstance(value, Mapping | Settings):
            raise SunvaneError(f"narx must be a dict of settings, such as {{'hidden': 16}}, not {value!r}.")
    return Settings.of(settings.get("narx", {}))
