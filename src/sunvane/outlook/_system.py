"""The power system that an outlook is for, with its arguments checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from sunvane import sizing
from sunvane._checks import check_number
from sunvane._errors import SunvaneError, warn
from sunvane.forecasting import Forecaster
from sunvane.sizing import Case, Design
from sunvane.timeseries import Site, Table, TableLike, at_wind_height, hours_of

_TASKS_OF_A_SYSTEM = ("solar", "wind_speed", "pv_power", "wind_power", "load")
_COLUMNS_OF_TASKS_IN_KW = {"pv_power": "pv_kw", "wind_power": "wind_kw", "load": "load_kw"}
_COLUMNS_OF_A_SYSTEM = ("pv_kw", "wind_kw", "load_kw", "soc", "generator_kw", "unmet_kw", "shortfall_chance")


@dataclass(frozen=True, eq=False)
class System:
    """A case and a design.

    Attributes
    ----------
    load : records that take the place of the case's profile.
    soc : the battery's state of charge as the first step starts, from its `min_soc` up. It is 0 without a battery.
    models : those that bear on the system, by their tasks' names.
    """

    case: Case
    design: Design
    load: Table | None
    soc: float
    models: dict[str, Forecaster]


def prepare_system(
    case: Case,
    design: Design | Mapping[str, Any] | None,
    load: TableLike | None,
    soc: float | None,
    models: Sequence[Forecaster],
) -> System:
    case = sizing.checked_copy(case)
    sizing.refuse_worst_month(case)
    design = sizing.as_design(case, design)
    sizing.warn_if_cut_off(case, design)
    if sizing.has_random_outages(case):
        warn("The chance of running short leaves out the case's random outages: nothing fails in the coming hours.")
    step = models[0].step
    if hours_of(step) >= 24:
        raise SunvaneError(
            f"The models are by {step}, and a {step}'s mean does not tell whether a battery lasts the night. "
            "Train them on hours or shorter steps, or leave out the case."
        )
    by_task = _models_by_task(models)
    if "load" not in by_task:
        return System(case, design, sizing.demand_table(case, load), _start_soc(case, design, soc), by_task)
    if load is not None:
        warn("The records of load have no effect, as a model forecasts the load.")
    return System(case, design, None, _start_soc(case, design, soc), by_task)


def located_steps(system: System, table: Table | None, times: pd.DatetimeIndex, step: str, site: Site) -> Table:
    """The coming steps as a table on the site's clock, with the height of the forecast wind.

    As for any weather, the case gives only the parts of the site, and the height, that are still unknown.
    """
    frame = pd.DataFrame({"time": times, "wind_speed": 0.0})
    steps = Table(frame, step, site)
    if table is not None:  # it knows whether its clock was given, or only inferred
        steps = replace(table.measured(), frame=frame, step=step, site=site)
    return sizing.locate_weather(system.case, at_wind_height(steps, _wind_height(system, table)))


def _wind_height(system: System, table: Table | None) -> float | None:
    """Wind that is forecast from measured wind is at the height of the data, and any other at the learned height."""
    model = system.models.get("wind_speed")
    if model is None:
        return None
    measured_height = None if table is None else table.wind_height
    if model.task.horizon:
        return measured_height or model.wind_height
    return model.wind_height or measured_height


def _models_by_task(models: Sequence[Forecaster]) -> dict[str, Forecaster]:
    by_task: dict[str, Forecaster] = {}
    for model in models:
        task = model.task.name
        if model.target in _COLUMNS_OF_A_SYSTEM and model.target != _COLUMNS_OF_TASKS_IN_KW.get(task):
            raise SunvaneError(
                f"A model of the task {task} forecasts {model.target}, which is also a column of a case's forecast. "
                "Train it on a column of another name, or run it without the case."
            )
        if task not in _TASKS_OF_A_SYSTEM:
            continue
        if task in by_task:
            raise SunvaneError(
                f"The models of {by_task[task].target} and {model.target} both forecast {task}, and a case has only "
                "one. Train a model of their sum, or leave out the case."
            )
        by_task[task] = model
    return by_task


def _start_soc(case: Case, design: Design, soc: float | None) -> float:
    if soc is not None:
        check_number("soc", soc, lowest=0, highest=1)
    if case.battery is None or design.batteries == 0:
        if soc is not None:
            warn("soc has no effect, as the design has no battery.")
        return 0.0
    min_soc = case.battery.min_soc
    if soc is None:
        return (min_soc + 1) / 2
    if soc < min_soc:
        warn(f"soc={soc:g} is under the battery's min_soc, so the battery starts at {min_soc:g}, with nothing to give.")
    return max(soc, min_soc)
