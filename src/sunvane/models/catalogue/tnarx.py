"""A nonlinear autoregressive neural network with exogenous inputs (NARX)."""

from dataclasses import asdict
from typing import Any

from sunvane.models._kinds import ModelKind, ModelSettings, Storage
from sunvane.models.tnarx import Settings


def build(settings: ModelSettings, seed: int, device: str) -> Any:
    from sunvane.models.tnarx import NARXRegressor

    return NARXRegressor(Settings.of(settings["narx"]), seed, device)


MODEL = ModelKind(
    "tnarx",
    build,
    defaults={"narx": asdict(Settings())},
    uses_torch=True,
    storage=Storage("narx", "sunvane.models.tnarx._estimator.NARXRegressor"),
)
