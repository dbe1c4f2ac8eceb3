"""Each baseline as a task and an estimator, so that it is trained, scored and saved like any model."""

from collections.abc import Collection
from typing import Any

from sunvane.forecasting._tasks import Task
from sunvane.models._baselines import GroupMean, Line

NEEDS = {
    "climatology": "nothing",
    "ridge": "nothing",
    "cubic_law": "task=wind_power_density",
    "angstrom_prescott": "task=solar in physics form, and a sunshine column",
}


def baselines(task: Task, columns: Collection[str]) -> dict[str, tuple[Task, Any]]:
    """Those that apply to a task whose rows have these columns."""
    calendar = [name for name in ("month", "hour") if name in columns]
    found = {
        # Climatology may use the sun's path, which is known beforehand, but not the measured wind.
        "climatology": (Task(task.name, "physics" if task.uses_sun else "raw", calendar), GroupMean()),
        "ridge": (task, Line(penalty=1.0)),
    }
    if task.name == "wind_power_density":
        # An overwhelming penalty leaves no slope: one pattern factor for all speeds.
        found["cubic_law"] = (Task(task.name, "physics", ["wind_speed"]), Line(penalty=1e30))
    if "sunshine_fraction" in columns:
        found["angstrom_prescott"] = (Task(task.name, "physics", ["sunshine_fraction"]), Line())
    return found
