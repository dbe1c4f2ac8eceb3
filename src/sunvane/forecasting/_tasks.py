"""What is predicted, from what, and how much of it physics already gives."""

import warnings
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.forecasting._features import CALENDAR, features, monthly_wind
from sunvane.readers import Table
from sunvane.resource import air

# "a|b" is a if the data have it, else b.
_INPUTS = {
    ("solar", "physics"): "sunshine_fraction cloud_cover temp_range temp_max|temp_air relative_humidity "
    "extraterrestrial",
    ("solar", "raw"): "temp_min temp_max|temp_air relative_humidity sunshine|cloud_cover",
    ("wind_speed", "physics"): "temp_air|temp_max temp_range relative_humidity pressure cloud_cover "
    "irradiation|ghi|sunshine season_sin season_cos hour_sin hour_cos",
    ("wind_speed", "raw"): "irradiation|ghi temp_min temp_max|temp_air pressure relative_humidity",
    ("wind_power_density", "physics"): "wind_speed season_sin season_cos",
    ("wind_power_density", "raw"): "wind_speed",
}
_GIVES_AWAY = {
    "solar": ("irradiation", "ghi"),
    "wind_speed": ("wind_speed", "wind_power_density"),
    "wind_power_density": ("wind_power_density",),
}
_LEAST_PRESENT = 0.8  # a column with more gaps than this would cost more rows than it is worth


@dataclass
class Task:
    """A quantity to estimate from the other measurements of the same step.

    Attributes
    ----------
    name : "solar", "wind_speed" or "wind_power_density".
    form : "physics" learns the ratio of the target to `scale`. "raw" learns the target from plain measurements.
    inputs : the model's inputs. None takes those of the form that the data have.
    """

    name: str = "wind_power_density"
    form: str = "physics"
    inputs: list[str] | None = None

    def __post_init__(self) -> None:
        if self.name not in _GIVES_AWAY:
            raise SunvaneError(f"Unknown task {self.name!r}. Choose from {', '.join(_GIVES_AWAY)}.")
        if (self.name, self.form) not in _INPUTS:
            raise SunvaneError(f"Unknown task.form {self.form!r}. Choose from physics, raw.")
        if leaks := [name for name in self.inputs or () if name in _GIVES_AWAY[self.name]]:
            raise SunvaneError(f"{leaks[0]} gives the target of task={self.name} away. Remove it from task.inputs.")

    @property
    def uses_sun(self) -> bool:
        return self.name == "solar" and self.form == "physics"

    def target(self, step: str) -> str:
        """The column to predict."""
        if self.name != "solar":
            return self.name
        return "irradiation" if step in ("day", "month") else "ghi"

    def prepare(self, table: Table, step: str | None = None) -> Table:
        """The table at the step to model, which for a fitted model is its `step`."""
        if self.name != "wind_power_density":
            return table
        require(table, "wind_speed", f"task={self.name}")
        monthly = step == "month" if step else self.name not in table.frame
        return monthly_wind(table.measured()) if monthly and table.step != "month" else table

    def rows(self, table: Table) -> pd.DataFrame:
        """The features of a prepared table, with its target as `observed`."""
        rows = features(table, self.uses_sun)
        if (
            self.name == "solar"
            and not self.inputs
            and any(o.from_radiation for o in table._provenance.origins.values())
        ):
            rows = rows.drop(columns=["sunshine", "sunshine_fraction"], errors="ignore")
        rows["observed"] = table.measured().frame.get(self.target(table.step), np.nan)  # filled values are no truth
        return rows

    def choose_inputs(self, training: pd.DataFrame) -> list[str]:
        """The inputs that were asked for, or else those that vary and are mostly present in the training rows."""
        if self.inputs:
            offered = training.columns.drop(["time", "station", "observed", *_GIVES_AWAY[self.name]], errors="ignore")
            if unknown := [name for name in self.inputs if name not in offered]:
                raise SunvaneError(f"task.inputs names {unknown[0]!r}, but the data offer {', '.join(offered)}.")
            return list(dict.fromkeys(self.inputs))
        wanted = [choice.split("|") for choice in _INPUTS[self.name, self.form].split()]
        usable = ([name for name in names if _is_usable(training, name)] for names in wanted)
        chosen = [names[0] for names in usable if names]
        if not chosen:
            listed = ", ".join(name for names in wanted for name in names)
            raise SunvaneError(f"task={self.name} in {self.form} form needs one of {listed}, with values that vary.")
        if set(chosen) <= set(CALENDAR):
            message = f"The data hold no other measurement that task={self.name} reads, so only the calendar is used."
            warnings.warn(message, SunvaneWarning, stacklevel=2)
        return chosen

    def scale(self, rows: pd.DataFrame) -> pd.Series:
        """What the learned ratio multiplies, in the target's unit."""
        if self.uses_sun:
            return rows["extraterrestrial"]  # the ratio is the clearness index
        if self.name == "wind_power_density" and self.form == "physics":
            # The ratio is the energy pattern factor.
            return pd.Series(air.wind_power_density(rows["wind_speed"]), rows.index)
        return pd.Series(1.0, rows.index)

    def bounded(self, ratio: pd.Series) -> pd.Series:
        """No target is negative, and the ground gets no more sun than the top of the atmosphere."""
        return ratio.clip(0, 1 if self.uses_sun else None)


def require(table: Table, column: str, needed_by: str) -> None:
    """Stop with a plain message unless the table has values in `column`."""
    if column not in table.frame or table.frame[column].isna().all():
        present = ", ".join(name for name in table.frame if table.frame[name].notna().any())
        raise SunvaneError(f"{needed_by} needs values in a column {column!r}, but the data have only {present}.")


def _is_usable(training: pd.DataFrame, name: str) -> bool:
    if name not in training:
        return False
    if (present := training[name].notna().mean()) < _LEAST_PRESENT:
        message = f"Column {name!r} is not used: over 20 % of its training values are missing. task.inputs overrides."
        warnings.warn(message, SunvaneWarning, stacklevel=2)
    return present >= _LEAST_PRESENT and training[name].nunique() > 1
