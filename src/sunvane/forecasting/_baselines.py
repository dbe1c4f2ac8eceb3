"""Each baseline as a task and an estimator, so that it is trained, scored and saved like any model."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from sunvane.forecasting._tasks import Task
from sunvane.models import BoostedTrees, Echo, GroupMean, Line, Proportion


def baselines(task: Task, columns: Collection[str], step: str) -> dict[str, tuple[Task, Any]]:
    """Those that apply to a task whose rows have these columns."""
    task = replace(task, wavelet=None)
    has_sun = "extraterrestrial" in columns

    def on(*inputs: str, form: str = "physics") -> Task:
        return replace(task, form=form, inputs=list(inputs))

    calendar = [name for name in ("month", "hour") if name in columns]
    found: dict[str, tuple[Task, Any]] = {
        # Climatology may use the sun's path, which is known beforehand, but not the measured wind.
        "climatology": (on(*calendar, form="physics" if has_sun else "raw"), GroupMean()),
        "ridge": (task, Line(penalty=1.0)),
        "boosted_trees": (task, BoostedTrees()),
    }
    if task.horizon:
        return found | {"persistence": (on(f"{task.learned(step)}_last", form=task.form), Echo())}
    if task.name == "wind_power_density":
        # An overwhelming penalty leaves no slope: one pattern factor for all speeds.
        found["cubic_law"] = (on("wind_speed"), Line(penalty=1e30))
    if "sunshine_fraction" in columns:
        found["angstrom_prescott"] = (on("sunshine_fraction"), Line())
    if has_sun and "temp_range_root" in columns and step in ("day", "month"):
        found["hargreaves_samani"] = (on("temp_range_root"), Proportion())
    return found
