"""What follows from a task's settings: its target, its features, its scale and its bounds."""

import math
from dataclasses import dataclass

import pandas as pd

from sunvane.forecasting._requirements import require_column
from sunvane.forecasting._task_settings import TaskSettings
from sunvane.forecasting.features import (
    Feature,
    features_beside_nwp,
    forecast_features,
    is_made_from,
    lead_features,
    sources_of,
    steps_read_by,
)
from sunvane.forecasting.tasks import Physics
from sunvane.timeseries import QUANTITIES, Table, hours_of, quantity


@dataclass
class Task(TaskSettings):
    """A quantity to estimate or forecast."""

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

    @property
    def needed_columns(self) -> list[str]:
        """Those that it cannot learn without. It makes do with the other inputs that a table has."""
        return [self.kind.target, *self.named_columns]

    def look_back_steps(self, step: str, years: int | None = None) -> int:
        """How many steps a fitted task's inputs read, up to and with the last measured one.

        A mean at this time of year is counted as one of so many `years`, or for None of all that it can hold.
        """
        steps = 1
        if self.horizon:
            steps = steps_read_by(self.inputs or (), step, self.uses_sun, years)
        if self.wavelet:
            steps += self.wavelet.warm_up
        return steps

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
