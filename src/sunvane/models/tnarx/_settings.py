"""The network's size and training."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.models._checks import check_choice, check_count, check_not_negative, check_positive, setting_name
from sunvane.models._limits import MAX_DELAYS, MAX_HIDDEN_UNITS, MAX_ITERATIONS, MAX_POPULATION, check_candidates

# Each activation is gain × logistic(gain × x) - (gain - 1). The logistic is up to three times as quick as tanh.
ACTIVATION_GAINS = {"tanh": 2.0, "logistic": 1.0}
_DEFAULT_ITERATIONS = {"adam": 600, "lion": 100}
_FORMS = ("anomaly", "paper")
_FEWEST_LIONS = 5


@dataclass
class Settings:
    """The settings of the NARX network, which a command has under `model.narx`.

    Attributes
    ----------
    hidden : the units in the hidden layer.
    activation : "tanh" or "logistic".
    delays : how many earlier outputs are fed back, on a network of stations.
    trainer : "adam", or "lion" for the Lion Optimization Algorithm.
    iterations : updates of Adam, or generations of lions. None is 600 updates, or 100 generations.
    learning_rate : Adam's first rate.
    weight_decay : Adam's. None is 1 at one site, and 30 on a network, which has few stations to learn from.
    population : the number of lions.
    lion : the lions' own options, as for `sunvane.optimize.minimize`.
    form : on a network, "anomaly", or "paper" for Lawan's nine inputs.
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
        check_choice(setting_name("narx.activation"), self.activation, ACTIVATION_GAINS)
        check_choice(setting_name("narx.trainer"), self.trainer, _DEFAULT_ITERATIONS)
        check_choice(setting_name("narx.form"), self.form, _FORMS)
        check_count(setting_name("narx.hidden"), self.hidden, 1, MAX_HIDDEN_UNITS)
        check_count(setting_name("narx.delays"), self.delays, 0, MAX_DELAYS)
        check_count(setting_name("narx.population"), self.population, _FEWEST_LIONS, MAX_POPULATION)
        check_count(setting_name("narx.iterations"), self.n_iterations, 1, MAX_ITERATIONS)
        check_positive(setting_name("narx.learning_rate"), self.learning_rate)
        if self.weight_decay is not None:
            check_not_negative(setting_name("narx.weight_decay"), self.weight_decay)
        if self.trainer == "lion":
            check_candidates(self.population, self.n_iterations, section="narx.")

    @classmethod
    def of(cls, given: "Settings | Mapping[str, Any]") -> "Settings":
        """From a dict of some of the settings, or from settings that are already made."""
        if isinstance(given, Settings):
            return given
        if not isinstance(given, Mapping):
            raise SunvaneError(f"narx must be a dict of settings, such as {{'hidden': 16}}, not {given!r}.")
        for name in given:
            check_choice("setting of narx", name, [setting.name for setting in fields(cls)])
        return cls(**given)

    @property
    def n_iterations(self) -> int:
        """`iterations`, or the trainer's default."""
        if self.iterations is None:
            return _DEFAULT_ITERATIONS[self.trainer]
        return self.iterations
