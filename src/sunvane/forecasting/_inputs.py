"""Which inputs a model reads."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.forecasting._features import CALENDAR, sources_of
from sunvane.timeseries import hours_of

if TYPE_CHECKING:
    from sunvane.forecasting._tasks import Task

# "a|b" is a if the data have it, else b. The most telling come first.
_ESTIMATES = {
    ("solar", "physics"): "sunshine_fraction sunshine_root cloud_cover temp_range temp_max|temp_air relative_humidity "
    "extraterrestrial spring hour_sin",
    ("solar", "raw"): "temp_min temp_max|temp_air relative_humidity sunshine|cloud_cover",
    ("wind_speed", "physics"): "pressure temp_air|temp_max temp_range relative_humidity cloud_cover "
    "irradiation|ghi sunshine season_sin season_cos hour_sin hour_cos",
    ("wind_speed", "raw"): "irradiation|ghi temp_min temp_max|temp_air pressure relative_humidity",
    ("wind_power_density", "physics"): "wind_speed season_sin season_cos",
    ("wind_power_density", "raw"): "wind_speed",
}
_WEATHER = "pressure_change pressure_anomaly temp_air_last temp_air_change temp_range_last relative_humidity_last "
_WEATHER += "sunshine_fraction_last|sunshine_last|cloud_cover_last|ghi_last wind_from_east wind_from_north"
_OWN = "{0}_last {0}_before {0}_recent {0}_usual {0}_cycle_last {0}_cycle_usual"
_FORECASTS = {
    "hours": f"{_OWN} {{0}}_lately {_WEATHER} pressure_day_change extraterrestrial "
    "hour_sin hour_cos half_day_sin half_day_cos",
    "days": f"{_OWN} {_WEATHER} season_sin season_cos",
    "longer": "{0}_last {0}_usual {0}_cycle_usual season_sin season_cos",  # few rows bear few inputs
}
GIVES_AWAY = {
    "solar": ("irradiation", "ghi"),
    "wind_speed": ("wind_speed", "wind_power_density"),
    "wind_power_density": ("wind_power_density",),
}
_LEAST_PRESENT = 0.8  # a column with more gaps than this would cost more rows than it is worth


def choose_inputs(task: "Task", training: pd.DataFrame, step: str) -> list[str]:
    """The inputs that were asked for, or else those that vary and are mostly present in the training rows."""
    chosen = _asked(task, training.columns, step) if task.inputs else _usable(task, training, step)
    if task.wavelet is None:
        return chosen
    measured = [name for name in chosen if name not in CALENDAR]
    if not measured:
        raise SunvaneError("Wavelets need a measured input, but there is only the calendar. Choose model=anfis.")
    if task.wavelet.per_component:
        return [f"{name}_{component}" for component in task.wavelet.components for name in measured]
    # The input itself is there, so its details hold all that the smooth would add.
    return [*chosen, *(f"{measured[0]}_{component}" for component in task.wavelet.components[:-1])]


def decomposable(task: "Task", columns: Collection[str], step: str) -> list[str]:
    """The columns whose wavelet components the task may come to need."""
    assert task.wavelet
    wanted = task.inputs or [name for names in _defaults(task, step) for name in names]
    for component in task.wavelet.components:  # a fitted task lists the components themselves
        wanted = [name.removesuffix(f"_{component}") for name in wanted]
    names = dict.fromkeys(_as_known(task, name, columns, step) for name in wanted)
    return [name for name in names if name in columns and name not in CALENDAR]


def _defaults(task: "Task", step: str) -> list[list[str]]:
    hours = hours_of(step)
    span = "hours" if hours < 24 else "days" if hours == 24 else "longer"
    text = _FORECASTS[span].format(task.learned(step)) if task.horizon else _ESTIMATES[task.name, task.form]
    return [choice.split("|") for choice in text.split()]


def _as_known(task: "Task", name: str, columns: Collection[str], step: str) -> str:
    """In a forecast, a measurement's name stands for its last known value."""
    if not task.horizon or name in columns:
        return name
    last = f"{task.learned(step) if name == task.target(step) else name}_last"
    return last if last in columns else name


def _asked(task: "Task", columns: pd.Index, step: str) -> list[str]:
    barred = ("time", "station", "observed", *(() if task.horizon else GIVES_AWAY[task.name]))
    offered = [name for name in columns if not name.startswith(barred)]
    inputs = [_as_known(task, name, offered, step) for name in task.inputs or ()]
    if unknown := [name for name in inputs if name not in offered]:
        raise SunvaneError(f"task.inputs names {unknown[0]!r}, but the data offer {', '.join(offered)}.")
    return list(dict.fromkeys(inputs))


def _usable(task: "Task", training: pd.DataFrame, step: str) -> list[str]:
    wanted = _defaults(task, step)
    if task.horizon:  # the first rows have no past, through no fault of an instrument
        training = training[training[wanted[0][0]].notna()]
    chosen = [name for names in wanted if (name := next((n for n in names if _is_usable(training, n)), None))]
    if not chosen:
        listed = ", ".join(name for names in wanted for name in names)
        raise SunvaneError(f"task={task.name} in {task.form} form needs one of {listed}, with values that vary.")
    if set(chosen) <= set(CALENDAR):
        warn(f"The data hold no other measurement that task={task.name} reads, so only the calendar is used.")
    return list(dict.fromkeys(chosen))


def _is_usable(training: pd.DataFrame, name: str) -> bool:
    if name not in training:
        return False
    if (present := training[name].notna().mean()) < _LEAST_PRESENT:
        columns = " or ".join(map(repr, sources_of(name)))
        warn(f"Column {columns} is not used: over 20 % of its training values are missing. task.inputs overrides.")
    return present >= _LEAST_PRESENT and training[name].nunique() > 1
