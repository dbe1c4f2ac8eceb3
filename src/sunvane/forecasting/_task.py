"""A task with the user's choices: what is predicted, from what, and how far ahead."""

import math
import re
from dataclasses import dataclass, field

import pandas as pd

from sunvane._checks import check_choice, check_number, check_whole_number
from sunvane._errors import SunvaneError
from sunvane._wording import reader_option, spelled
from sunvane.forecasting._requirements import require_column
from sunvane.forecasting.features import (
    Feature,
    features_beside_nwp,
    forecast_features,
    is_made_from,
    lead_features,
    sources_of,
)
from sunvane.forecasting.nwp import NwpPlan
from sunvane.forecasting.tasks import Physics, TaskKind, task_kind, task_names
from sunvane.models import Wavelet
from sunvane.timeseries import QUANTITIES, Table, hours_of, quantity

MAX_HORIZON_STEPS = 100_000
MAX_LEADS = 1000

_HEIGHT = re.compile(r"_[\d.]+m(?![a-z])")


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
    column : the column to predict, for a task that takes any.
    capacity : a plant's rating, in the target's unit. If it is None, a fit takes the highest value that it sees.
    all_leads : whether one model forecasts every lead from 1 to the horizon.
    lowest : a bound that a fit found in its rows, for a target that has none by nature.
    own_columns : the user's own columns in the training table, with their units as far as those are known.
    nwp : how a weather model's runs are read. None without one.
    """

    name: str
    form: str = "physics"
    inputs: list[str] | None = None
    step: str | None = None
    horizon: int = 0
    wavelet: Wavelet | None = None
    column: str | None = None
    capacity: float | None = None
    all_leads: bool = False
    lowest: float | None = None
    own_columns: dict[str, str] = field(default_factory=dict)
    nwp: NwpPlan | None = None

    def __post_init__(self) -> None:
        check_choice("task", self.name, task_names())
        check_choice(task_setting("form"), self.form, ("physics", "raw"))
        check_whole_number("horizon", self.horizon, lowest=0, highest=MAX_HORIZON_STEPS)
        self.horizon = int(self.horizon)  # JSON cannot hold NumPy's integers
        self._check_step()
        self._check_column()
        self._check_capacity()
        self._check_all_leads()
        self._check_inputs()

    @property
    def kind(self) -> TaskKind:
        return task_kind(self.name)

    @property
    def label(self) -> str:
        """The task as the user would ask for it."""
        return spelled(f"task={self.name}", f"task={self.name!r}")

    @property
    def looks_ahead(self) -> bool:
        """Whether it predicts steps that have not been measured yet."""
        return self.horizon > 0 or self.nwp is not None

    @property
    def physics(self) -> Physics | None:
        """The physics that is in use. None where the target is learned as it is."""
        physics = self.kind.physics
        if physics is None or self.form == "raw":
            return None
        if self.looks_ahead and not physics.is_known_ahead:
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

    @property
    def named_columns(self) -> list[str]:
        """The names that may be headers of the user's own, and that a reader should keep if it finds them."""
        names = list(self.inputs or ())
        if self.kind.takes_any_column:
            names.insert(0, self.column or self.kind.target)
        return names

    def target(self, step: str) -> str:
        """The column to predict."""
        if self.column:
            return self.column
        if self.kind.subdaily_target and hours_of(step) < 24:
            return self.kind.subdaily_target
        return self.kind.target

    def unit(self, step: str) -> str:
        """It is empty for a column of the user's own whose header states none."""
        target = self.target(step)
        if target in self.own_columns:
            return self.own_columns[target]
        return quantity(target).unit

    def learned(self, step: str) -> str:
        """What the estimator itself predicts."""
        return self.physics.ratio if self.physics else self.target(step)

    def gives_away(self, name: str) -> bool:
        """Whether a measurement of the same step, under this name, would hold the answer."""
        columns = list(self.kind.gives_away)
        if self.kind.takes_any_column:
            columns.append(self.column or self.kind.target)
        if name in self.own_columns:
            return name in columns
        return any(is_made_from(_HEIGHT.sub("", name), column) or name == column for column in columns)

    def sources_of(self, feature: str, step: str) -> tuple[str, ...]:
        """The table's columns behind a feature."""
        if self.kind.takes_any_column and is_made_from(feature, self.learned(step)):
            return (self.target(step),)
        return sources_of(feature, self.own_columns)

    def default_features(self, step: str) -> tuple[Feature, ...]:
        """All but those of a weather model, which are chosen by what it has."""
        features = self._forecast_features(step) if self.looks_ahead else self._estimate_features()
        for column in self.own_columns:
            if column != self.target(step):
                features += (Feature(f"{column}_last" if self.horizon else column),)
        if self.horizon:
            return features
        return tuple(feature for feature in features if not self.gives_away(feature.name))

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

    def ratio_bounds(self) -> tuple[float, float]:
        """The limits of what is learned, as far as they are the same for all rows."""
        if self.physics:
            return 0.0, self.physics.highest_ratio
        lowest = self.kind.lowest if self.lowest is None else self.lowest
        highest = min(self.kind.highest, self.capacity or math.inf)
        if self.column in QUANTITIES:
            limits = QUANTITIES[self.column]
            return max(lowest, limits.lowest), min(highest, limits.highest)
        return lowest, highest

    def ceiling(self, rows: pd.DataFrame) -> pd.Series:
        """Each row's highest possible value, in the target's unit."""
        scale = self.scale(rows)
        ceiling = (scale * self.ratio_bounds()[1]).mask(scale == 0, 0.0).clip(upper=self.capacity)
        if self.physics is None and self.kind.ceiling in rows.columns:
            return ceiling.clip(upper=rows[self.kind.ceiling])
        if self.kind.follows_sun and "extraterrestrial" in rows:
            return ceiling.mask(rows["extraterrestrial"] == 0, 0.0)
        return ceiling

    def _estimate_features(self) -> tuple[Feature, ...]:
        if self.form == "raw" and self.kind.raw_features:
            return self.kind.raw_features
        return self.kind.features

    def _forecast_features(self, step: str) -> tuple[Feature, ...]:
        learned = self.learned(step)
        features = forecast_features(learned, step)
        if self.nwp:
            features = features_beside_nwp(learned, step, self.horizon)
        if self.all_leads:
            features += lead_features(learned)
        if self.kind.forecast_features and hours_of(step) <= 24:
            shortest_lead = 1 if self.all_leads else self.horizon
            features += self.kind.forecast_features(learned, shortest_lead * hours_of(step))
        return features

    def _check_step(self) -> None:
        if self.step is None:
            return
        if not self.kind.periods:
            remedy = spelled("use data.step", f"read them with {reader_option('step', 'STEP')}")
            raise SunvaneError(f"{task_setting('step')} has no effect on {self.label}. To average data, {remedy}.")
        check_choice(task_setting("step"), self.step, self.kind.periods)

    def _check_column(self) -> None:
        if self.column is None:
            return
        setting = task_setting("target")
        if not isinstance(self.column, str) or self.column in ("", "time", "station"):
            raise SunvaneError(f"{setting} must be the header of a column of values, not {self.column!r}.")
        if not self.kind.takes_any_column:
            predicted = self.kind.subdaily_target or self.kind.target
            mapping = spelled(f"data.columns.{predicted}={self.column}", f"columns={{{predicted!r}: {self.column!r}}}")
            raise SunvaneError(
                f"{self.label} always predicts {predicted}, so {setting} has no effect. If {self.column!r} holds "
                f"that, read the data with {mapping}. To predict it as it is, choose the task custom."
            )

    def _check_capacity(self) -> None:
        if self.capacity is None:
            return
        setting = task_setting("capacity")
        if not self.kind.has_capacity:
            raise SunvaneError(f"{setting} has no effect on {self.label}. It is the rating of a PV plant or wind farm.")
        check_number(setting, self.capacity, lowest=0)
        if self.capacity == 0:
            raise SunvaneError(f"{setting} must be above 0. It is the plant's rating, in the unit of the target.")
        self.capacity = float(self.capacity)

    def _check_all_leads(self) -> None:
        if not isinstance(self.all_leads, bool):
            raise SunvaneError(f"all_leads must be true or false, not {self.all_leads!r}.")
        if self.all_leads and not 1 <= self.horizon <= MAX_LEADS:
            raise SunvaneError(
                f"all_leads forecasts every lead from 1 to the horizon, which must be from 1 to {MAX_LEADS} steps, "
                f"not {self.horizon}. Add horizon=24, for example."
            )
        if self.wavelet and (self.all_leads or self.nwp):
            raise SunvaneError(
                "Wavelets are for one lead from a station's own past, not for all_leads or a weather model. "
                "Choose a model without them, such as anfis."
            )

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
            if self.gives_away(name):
                raise SunvaneError(f"{name} gives the target of {self.label} away. Remove it from {setting}.")


def task_setting(name: str) -> str:
    """One of a task's settings as the user writes it: "task.inputs" in a command, and "inputs" in Python."""
    return spelled(f"task.{name}", name)
