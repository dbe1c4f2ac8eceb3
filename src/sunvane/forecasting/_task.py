"""A task with the user's choices: what is predicted, from what, and how far ahead."""

from dataclasses import dataclass

import pandas as pd

from sunvane._checks import check_choice, check_whole_number
from sunvane._errors import SunvaneError
from sunvane._wording import reader_option, spelled
from sunvane.forecasting._requirements import require_column
from sunvane.forecasting.features import Feature, forecast_features
from sunvane.forecasting.tasks import Physics, TaskKind, task_kind, task_names
from sunvane.models import Wavelet
from sunvane.timeseries import Table, hours_of, quantity

MAX_HORIZON_STEPS = 100_000


@dataclass
class Task:
    """A quantity to estimate or forecast. A saved model holds these fields, so a new one needs a default.

    Attributes
    ----------
    name : that of a registered task, such as "solar".
    form : "physics" learns the ratio of the target to `scale`. "raw" learns the target from plain measurements.
    inputs : the model's inputs. None takes those of the form that the data have.
    step : the period over which the target is built from shorter steps, such as "week" for power density.
    horizon : 0 reads the other measurements of the same step; h, only what was known h steps earlier.
    wavelet : adds the inputs' causal wavelet components.
    """

    name: str
    form: str = "physics"
    inputs: list[str] | None = None
    step: str | None = None
    horizon: int = 0
    wavelet: Wavelet | None = None

    def __post_init__(self) -> None:
        check_choice("task", self.name, task_names())
        check_choice(task_setting("form"), self.form, ("physics", "raw"))
        check_whole_number("horizon", self.horizon, lowest=0, highest=MAX_HORIZON_STEPS)
        self.horizon = int(self.horizon)  # JSON cannot hold NumPy's integers
        self._check_step()
        self._check_inputs()

    @property
    def kind(self) -> TaskKind:
        return task_kind(self.name)

    @property
    def label(self) -> str:
        """The task as the user would ask for it."""
        return spelled(f"task={self.name}", f"task={self.name!r}")

    @property
    def physics(self) -> Physics | None:
        """The physics that is in use. None where the target is learned as it is."""
        physics = self.kind.physics
        if physics is None or self.form == "raw":
            return None
        if self.horizon > 0 and not physics.is_known_ahead:
            return None
        return physics

    @property
    def uses_sun(self) -> bool:
        """Whether it cannot do without the sun's position, and so without the site."""
        return self.kind.follows_sun and self.form == "physics"

    @property
    def target_components(self) -> list[str]:
        """The wavelet components that each get a model of their own, if any."""
        if self.wavelet and self.wavelet.per_component:
            return self.wavelet.components
        return []

    @property
    def warm_up_steps(self) -> int:
        """How many steps must come before a row, for it to have every input."""
        if self.wavelet:
            return self.horizon + self.wavelet.warm_up
        return self.horizon

    def target(self, step: str) -> str:
        """The column to predict."""
        if self.kind.subdaily_target and hours_of(step) < 24:
            return self.kind.subdaily_target
        return self.kind.target

    def unit(self, step: str) -> str:
        return quantity(self.target(step)).unit

    def learned(self, step: str) -> str:
        """What the estimator itself predicts."""
        return self.physics.ratio if self.physics else self.target(step)

    def default_features(self, step: str) -> tuple[Feature, ...]:
        if self.horizon:
            return forecast_features(self.learned(step), step)
        if self.form == "raw" and self.kind.raw_features:
            return self.kind.raw_features
        return self.kind.features

    def prepare(self, table: Table, step: str | None = None) -> Table:
        """The table at the step to model, which for a fitted model is its `step`."""
        if self.physics:
            for column in self.physics.sources:
                require_column(table, column, self.label)
        if self.kind.prepare is None:
            return table
        return self.kind.prepare(table, step or self.step)

    def scale(self, rows: pd.DataFrame) -> pd.Series:
        """What the learned ratio multiplies, in the target's unit."""
        if self.physics:
            return self.physics.scale(rows)
        return pd.Series(1.0, rows.index)

    def bounded(self, ratio: pd.Series, rows: pd.DataFrame) -> pd.Series:
        """What was learned, kept within what is possible."""
        if self.physics:
            return ratio.clip(0, self.physics.highest_ratio)
        ratio = ratio.clip(self.kind.lowest, self.kind.highest)
        if self.kind.ceiling in rows.columns:
            return ratio.clip(upper=rows[self.kind.ceiling])
        return ratio

    def _check_step(self) -> None:
        if self.step is None:
            return
        if not self.kind.periods:
            remedy = spelled("use data.step", f"read them with {reader_option('step', 'STEP')}")
            raise SunvaneError(f"{task_setting('step')} has no effect on {self.label}. To average data, {remedy}.")
        check_choice(task_setting("step"), self.step, self.kind.periods)

    def _check_inputs(self) -> None:
        if self.inputs is None:
            return
        setting = task_setting("inputs")
        if not isinstance(self.inputs, list | tuple) or not all(isinstance(name, str) for name in self.inputs):
            raise SunvaneError(f"{setting} must be a list of names, such as ['temp_range'], not {self.inputs!r}.")
        self.inputs = list(self.inputs)
        if self.horizon > 0:  # a forecast reads only the target's past
            return
        for name in self.inputs:
            if name.startswith(self.kind.gives_away):
                raise SunvaneError(f"{name} gives the target of {self.label} away. Remove it from {setting}.")


def task_setting(name: str) -> str:
    """One of a task's settings as the user writes it: "task.inputs" in a command, and "inputs" in Python."""
    return spelled(f"task.{name}", name)
