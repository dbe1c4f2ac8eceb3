"""The network's size and training."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.models._checks import check_choice

# Each is gain × logistic(gain × x) - (gain - 1). The logistic function is up to three times as quick as tanh.
ACTIVATIONS = {"tanh": 2.0, "logistic": 1.0}
ITERATIONS = {"adam": 600, "lion": 100}


@dataclass
class Settings:
    """`iterations` are updates of "adam" (600) or generations of "lion" (100), whose own options are in `lion`.

    `weight_decay` None is 30 on a network, which has few stations to learn from, and 1 at one site.
    """

    hidden: int = 32
    activation: str = "tanh"
    delays: int = 2
    trainer: str = "adam"
    iterations: int | None = None
    learning_rate: float = 0.002
    weight_decay: float | None = None
    population: int = 50
    lion: dict[str, Any] = field(default_factory=dict)
    form: str = "anomaly"

    def __post_init__(self) -> None:
        for name, choices in (("activation", ACTIVATIONS), ("trainer", ITERATIONS), ("form", ("anomaly", "paper"))):
            if getattr(self, name) not in choices:
                raise SunvaneError(
                    f"Unknown model.narx.{name} {getattr(self, name)!r}. Choose from {', '.join(choices)}."
                )
        least = {"hidden": 1, "delays": 0, "iterations": 1, "learning_rate": 1e-9, "weight_decay": 0, "population": 5}
        for name, lowest in least.items():
            if (value := getattr(self, name)) is not None and not value >= lowest:
                raise SunvaneError(f"model.narx.{name} must be at least {lowest:g}, not {value:g}.")

    @classmethod
    def of(cls, given: "Settings | Mapping[str, Any]") -> "Settings":
        """From a dict of some of the settings, or from settings that are already made."""
        if isinstance(given, Settings):
            return given
        for name in given:
            check_choice("setting of narx", name, [setting.name for setting in fields(cls)])
        return cls(**given)
