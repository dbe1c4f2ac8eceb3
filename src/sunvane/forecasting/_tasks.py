"""What is predicted, and how much of it physics already gives."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError
from sunvane.forecasting._features import CALENDAR, features, wind_by_period
from sunvane.forecasting._history import other_history, own_history
from sunvane.forecasting._inputs import GIVES_AWAY, decomposable
from sunvane.models import Wavelet
from sunvane.resource import air
from sunvane.timeseries import Table, by_station, hours_of, step_numbers, step_times


@dataclass
class Task:
    """A quantity to estimate or forecast.

    Attributes
    ----------
    name : "solar", "wind_speed" or "wind_power_density".
    form : "physics" learns the ratio of the target to `scale`. "raw" learns the target from plain measurements.
    inputs : the model's inputs. None takes those of the form that the data have.
    step : "week" or "month", over which power density is built from shorter steps.
    horizon : 0 reads the other measurements of the same step; h, only what was known h steps earlier.
    wavelet : adds the inputs' causal wavelet components.
    """

    name: str = "wind_power_density"
    form: str = "physics"
    inputs: list[str] | None = None
    step: str | None = None
    horizon: int = 0
    wavelet: Wavelet | None = None

    def __post_init__(self) -> None:
        if self.name not in GIVES_AWAY:
            raise SunvaneError(f"Unknown task {self.name!r}. Choose from {', '.join(GIVES_AWAY)}.")
        if self.form not in ("physics", "raw"):
            raise SunvaneError(f"Unknown task.form {self.form!r}. Choose from physics, raw.")
        if self.horizon < 0:
            raise SunvaneError(f"horizon must be 0 or more steps, not {self.horizon}.")
        if self.step not in ((None, "week", "month") if self.name == "wind_power_density" else (None,)):
            raise SunvaneError(
                "task.step is week or month, for task=wind_power_density. To average data, use data.step."
            )
        leaks = [name for name in self.inputs or () if name.startswith(GIVES_AWAY[self.name])]
        if leaks and self.horizon == 0:
            raise SunvaneError(f"{leaks[0]} gives the target of task={self.name} away. Remove it from task.inputs.")

    @property
    def uses_sun(self) -> bool:
        return self.name == "solar" and self.form == "physics"

    @property
    def uses_cubic_law(self) -> bool:
        return self.name == "wind_power_density" and self.form == "physics" and self.horizon == 0

    def target(self, step: str) -> str:
        """The column to predict."""
        if self.name != "solar":
            return self.name
        return "irradiation" if hours_of(step) >= 24 else "ghi"

    def learned(self, step: str) -> str:
        """What the estimator itself predicts."""
        return "clearness" if self.uses_sun else "pattern_factor" if self.uses_cubic_law else self.target(step)

    def prepare(self, table: Table, step: str | None = None) -> Table:
        """The table at the step to model, which for a fitted model is its `step`."""
        if self.name != "wind_power_density":
            return table
        step = step or self.step or (None if self.name in table.frame else "month")
        if self.horizon == 0 or self.name not in table.frame:
            require(table, "wind_speed", f"task={self.name}")
        if step not in ("week", "month") or step == table.step:
            return table
        if table.step_hours > 24:
            raise SunvaneError(f"Power density by {step} needs daily or shorter steps, not rows by {table.step}.")
        require(table, "wind_speed", f"task={self.name} by {step}")
        return wind_by_period(table, step)

    def rows(self, table: Table) -> pd.DataFrame:
        """What a model may read for each row of a prepared table, and the target as `observed`."""
        if self.name == "solar" and not self.inputs:
            derived = [name for name, origin in table._provenance.origins.items() if origin.from_radiation]
            table = replace(table, frame=table.frame.drop(columns=derived, errors="ignore"))
        measured = table.measured()  # a filled value is no truth, and it was filled from the future
        if self.horizon or self.wavelet:
            parts = [self._with_history(rows, measured) for rows in by_station(measured.frame).values()]
            return pd.concat(parts)
        rows = features(table, self._knows_sun(table))
        return rows.assign(observed=measured.frame.get(self.target(table.step), np.nan))

    def scale(self, rows: pd.DataFrame) -> pd.Series:
        """What the learned ratio multiplies, in the target's unit."""
        if self.uses_sun:
            return rows["extraterrestrial"]
        if self.uses_cubic_law:
            return pd.Series(air.wind_power_density(rows["wind_speed"]), rows.index)
        return pd.Series(1.0, rows.index)

    def bounded(self, ratio: pd.Series, rows: pd.DataFrame) -> pd.Series:
        """No target is negative, and the ground gets no more sun than the top of the atmosphere."""
        return ratio.clip(lower=0).clip(upper=1 if self.uses_sun else rows.get("extraterrestrial"))

    def _knows_sun(self, table: Table) -> bool:
        site = table.site
        is_located = site.latitude is not None and (site.longitude is not None or table.step_hours >= 24)
        return self.uses_sun or (self.name == "solar" and is_located)

    def _with_history(self, frame: pd.DataFrame, table: Table) -> pd.DataFrame:
        """Worked out on a row for every step, so that no lag reaches across a gap."""
        step, target = table.step, self.target(table.step)
        places = step_numbers(frame["time"], step)
        places = places - places[0]
        grid = frame.set_axis(places).reindex(range(places[-1] + 1))
        grid["time"] = step_times(frame["time"].iloc[0], np.arange(len(grid)), step)
        rows = features(replace(table, frame=grid), self._knows_sun(table))
        rows["observed"] = rows.get(target, np.nan)
        if self.horizon:
            scale = rows["extraterrestrial"] if self.uses_sun else None
            history = own_history(self.learned(step), rows["observed"], scale, step, self.horizon)
            history |= other_history(rows, target, step, self.horizon)
            rows = rows.filter(["time", "station", "observed", *CALENDAR]).assign(**history)
        if self.wavelet:
            series = {name: rows[name] for name in decomposable(self, rows.columns, step)}
            if self.wavelet.per_component:
                divisor = self.scale(rows)
                series["observed"] = (rows["observed"] / divisor.where(divisor > 0)).mask(divisor == 0, 0.0)
            parts = [self.wavelet.decompose(values).add_prefix(f"{name}_") for name, values in series.items()]
            rows = pd.concat([rows, *parts], axis=1)
        return rows.iloc[places].set_axis(frame.index)


def require(table: Table, column: str, needed_by: str) -> None:
    """Stop with a plain message unless the table has values in `column`."""
    if column not in table.frame or table.frame[column].isna().all():
        present = ", ".join(name for name in table.frame if table.frame[name].notna().any())
        raise SunvaneError(f"{needed_by} needs values in a column {column!r}, but the data have only {present}.")
