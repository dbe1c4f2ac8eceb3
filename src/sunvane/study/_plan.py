"""All that a study needs, checked before its first step, so that a slip in the last does not cost the others' time."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from sunvane._checks import check_choice, check_whole_number
from sunvane._errors import SunvaneError, warn
from sunvane._wording import spelled
from sunvane.forecasting import Forecaster
from sunvane.sizing import (
    Case,
    case_weather,
    case_weather_name,
    changed_synthesis_keys,
    check_weather,
    checked_copy,
    example_weather,
    locate_weather,
    monthly_means,
    refuse_worst_month,
)
from sunvane.timeseries import Site, Table, as_table, one_station
from sunvane.weather import YearsSettings

Options = Mapping[str, Any]  # keyword arguments of a step's function
Models = Sequence[Any] | Mapping[str, Any]  # names, regressors or Forecasters; as a mapping, under their labels

DEFAULT_MODELS = {"solar": ("anfis", "boosted_trees"), "wind_speed": ("anfis", "boosted_trees")}

_YEARS_OPTIONS = ("years", "residuals", "block_days")
_WEATHER_OPTIONS = (*_YEARS_OPTIONS, "wind_height", "solar", "wind", "power_density")
_OPTIONS = {
    "train": ("split", "rank_instruments"),
    "export": (*_WEATHER_OPTIONS, "only_tested"),
    "size": ("search", "enumerate_up_to", "refine"),
    "cost": (*_WEATHER_OPTIONS, "search"),
    "sensitivity": ("vary", "factors", "two_way", "search"),
}
_DEFAULT_OPTIONS: dict[str, Options] = {
    "train": {"split": "blocks", "rank_instruments": False},
    "sensitivity": {"factors": (0.8, 1, 1.2)},
}


@dataclass
class Candidate:
    """A model to compare. `label` tells it from the others of its task, in the names of its steps."""

    label: str
    model: Forecaster

    @property
    def task(self) -> str:
        return self.model.task.name

    @property
    def training_step(self) -> str:
        return f"train_{self.task}_{self.label}"

    @property
    def cost_step(self) -> str:
        return f"cost_{self.task}_{self.label}"


@dataclass
class StudyPlan:
    """The checked arguments of `run_study`.

    Attributes
    ----------
    records : at the case's site and wind height where they state none, and on the site's clock.
    source : what the records are called, such as their file.
    is_from_means : whether the records are only the case's twelve monthly means.
    candidates : the models of the tasks that the case needs.
    options : by command, the arguments of the steps that are to run.
    """

    name: str
    case: Case
    records: Table
    source: str
    is_from_means: bool
    load: Table | pd.DataFrame | None
    candidates: list[Candidate]
    options: dict[str, dict[str, Any]]
    seed: int

    def step_commands(self) -> dict[str, str]:
        """The name of each step that will run, with its command."""
        steps = {"read": "inspect"} | {candidate.training_step: "train" for candidate in self.candidates}
        if self.candidates:
            steps["export"] = "export"
        steps["size"] = "size"
        if "cost" in self.options:
            steps |= {candidate.cost_step: "cost" for candidate in self.candidates}
        if "sensitivity" in self.options:
            steps["sensitivity"] = "sensitivity"
        return steps


def make_plan(
    data: Table | pd.DataFrame | None,
    case: Case | None,
    *,
    models: Mapping[str, Models] | None,
    options: Mapping[str, Options | bool | None],
    load: Table | pd.DataFrame | None,
    site: Site | None,
    wind_height: float | None,
    name: str | None,
    seed: int,
    source: str | None = None,
) -> StudyPlan:
    """`options` holds each step's own, by command: True for the defaults, and False or None to skip it."""
    case = Case.example("village") if case is None else checked_copy(case)
    refuse_worst_month(case)
    check_whole_number("seed", seed, lowest=0)
    is_from_means = data is None and bool(monthly_means(case.weather))
    if data is None:
        data = case_weather(case) or example_weather(case)
        source = case_weather_name(case)
    records = locate_weather(case, one_station(as_table(data, site, wind_height)))
    _check_records(case, records)

    candidates = _candidates(case, models, seed)
    if is_from_means and candidates:
        warn("The case's twelve monthly means are too few to learn from, so they are sized on as they are.")
        candidates = []
    checked_options = {
        command: _checked_options(command, given) for command, given in options.items() if given not in (None, False)
    }
    for command in ("export", "cost"):
        if not candidates and checked_options.get(command):
            warn(f"No model is trained, so the settings of {command} have no effect.")
    return StudyPlan(
        name=name or study_name(case, source),
        case=case,
        records=records,
        source=source or ("The case's monthly means" if is_from_means else "The site's records"),
        is_from_means=is_from_means,
        load=load,
        candidates=candidates,
        options=checked_options,
        seed=seed,
    )


def study_name(case: Case, source: str | None) -> str:
    """The case's name, with that of the file or the built-in record that it is sized on."""
    if source is None:
        return case.name
    return f"{case.name} at {Path(source).stem}"


def _check_records(case: Case, records: Table) -> None:
    with_values = Table(records.frame.dropna(axis="columns", how="all"), records.step, records.site)
    check_weather(case, with_values)
    may_suit_its_own_weather = bool(case.weather.path or monthly_means(case.weather))
    idle_keys = changed_synthesis_keys(case)
    if idle_keys and records.step_hours < 24 and not may_suit_its_own_weather:
        raise SunvaneError(
            f"case.{next(iter(idle_keys))} says how hours are made from daily or monthly means, but the data have "
            "hours of their own. Leave it out."
        )


def _candidates(case: Case, models: Mapping[str, Models] | None, seed: int) -> list[Candidate]:
    if not isinstance(models, Mapping | None):
        raise SunvaneError(f"models must map tasks to lists, as in {{'solar': ['anfis', 'ridge']}}, not {models!r}.")
    for task in models or {}:
        check_choice("task in models", task, DEFAULT_MODELS)
    chosen: dict[str, Models] = {**DEFAULT_MODELS, **(models or {})}
    candidates = []
    for task, models_of_task in chosen.items():
        if needs_task(case, task):
            candidates += _candidates_of_task(task, models_of_task, seed)
        elif models_of_task and not _are_default_models(task, models_of_task):
            warn(f"No component of the case needs the task {task}, so its models are not trained.")
    return candidates


def needs_task(case: Case, task: str) -> bool:
    component = case.pv if task == "solar" else case.turbine
    return component is not None


def _are_default_models(task: str, models: Models) -> bool:
    return isinstance(models, list | tuple) and tuple(models) == DEFAULT_MODELS[task]


def _candidates_of_task(task: str, models: Models, seed: int) -> list[Candidate]:
    if isinstance(models, Mapping):
        labelled = [(label, _as_forecaster(task, model, seed)) for label, model in models.items()]
    else:
        listed = models if isinstance(models, list | tuple) else [models]
        forecasters = [_as_forecaster(task, model, seed) for model in listed]
        labelled = [(forecaster.name, forecaster) for forecaster in forecasters]
    candidates: dict[str, Candidate] = {}
    for label, forecaster in labelled:
        label = re.sub(r"\W+", "_", label)
        if label in candidates:
            label = f"{label}_{len(candidates) + 1}"
        candidates[label] = Candidate(label, forecaster)
    return list(candidates.values())


def _as_forecaster(task: str, model: Any, seed: int) -> Forecaster:
    if not isinstance(model, Forecaster):
        return Forecaster(task, model, seed=seed)
    if model.task.name != task:
        raise SunvaneError(f"The model {model.name} is listed under {task}, but its task is {model.task.name}.")
    return model


def _checked_options(command: str, given: Options | bool | None) -> dict[str, Any]:
    if given is True:
        given = {}
    if not isinstance(given, Mapping):
        raise SunvaneError(f"{command} must map that step's arguments to their values, not {given!r}.")
    for name in given:
        check_choice(spelled(f"key of {command}", f"argument in {command}"), name, _OPTIONS[command])
    YearsSettings(**{name: given[name] for name in _YEARS_OPTIONS if name in given})  # which checks them
    return {**_DEFAULT_OPTIONS.get(command, {}), **given}
