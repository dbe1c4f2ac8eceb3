"""Which models a user has named: those to compare on the site's own record, and those that are fitted already."""

import copy
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from sunvane._checks import check_choice
from sunvane._errors import SunvaneError
from sunvane.forecasting import Forecaster, is_fitted, load_model
from sunvane.models import model_names
from sunvane.weather.completion._settings import RESOURCE_TASKS, SOLAR

if TYPE_CHECKING:
    from sunvane.forecasting.network import NetworkForecaster

# By task, or one list for both. Under a task, a mapping gives the models their labels.
ModelsLike: TypeAlias = Mapping[str, Any] | Sequence[Any] | str | os.PathLike[str]
SavedModel: TypeAlias = "Forecaster | NetworkForecaster"

DEFAULT_MODELS = ("anfis", "boosted_trees", "ridge")

_SOLAR_FORMULAS = ("angstrom_prescott", "hargreaves_samani")


@dataclass
class Candidate:
    """A model to compare. `label` tells it from the others of its task, in the names of a study's steps."""

    label: str
    model: Forecaster

    @property
    def task(self) -> str:
        return self.model.task.name

    @property
    def training_step(self) -> str:
        return training_step_name(self.task, self.label)

    @property
    def cost_step(self) -> str:
        return f"cost_{self.task}_{self.label}"


@dataclass
class ModelChoice:
    """One task's models. `is_own` if the user has named them, and so must be told if they are not used."""

    candidates: list[Candidate] = field(default_factory=list)
    saved: list[SavedModel] = field(default_factory=list)
    is_own: bool = False


def choose_models(
    models: ModelsLike | None, seed: int, defaults: Mapping[str, Any] | None = None
) -> dict[str, ModelChoice]:
    """By task. A task that is not named has its `defaults`, or else the usual ones."""
    if defaults is None:
        defaults = dict.fromkeys(RESOURCE_TASKS, DEFAULT_MODELS)
    by_task = models_by_task(models)
    choices = {}
    for task in RESOURCE_TASKS:
        listed = by_task.get(task)
        choices[task] = _choice_of_task(task, defaults.get(task, ()) if listed is None else listed, seed)
        choices[task].is_own = bool(listed)
    return choices


def training_step_name(task: str, label: str) -> str:
    return f"train_{task}_{_as_word(label)}"


def is_saved_model(model: object) -> bool:
    """Whether it is the path of one. A registered name never is, so a folder called anfis is written ./anfis."""
    if isinstance(model, os.PathLike):
        return True
    if not isinstance(model, str) or model in model_names():
        return False
    return "/" in model or "\\" in model or Path(model).expanduser().is_dir()


def comparison_row(candidate: Candidate, training: Mapping[str, Any], is_picked: bool) -> dict[str, Any]:
    """`training` is the summary of its cross-validation."""
    return {
        "task": candidate.task,
        "model": training["model"],
        "picked": is_picked,
        "validation_rmse": training["validation"]["rmse"],
        "unit": training["unit"],
    }


def models_by_task(models: ModelsLike | None) -> Mapping[str, Any]:
    """Of one list for both tasks, each takes the models that can serve it. Saved ones are loaded to tell that."""
    if isinstance(models, Mapping):
        for task in models:
            check_choice("task in models", task, RESOURCE_TASKS)
        return models
    if models is None:
        return {}
    listed = [_loaded(model) for model in _as_list(models)]
    if not listed:
        return {task: [] for task in RESOURCE_TASKS}
    for model in listed:
        if _task_of(model) not in (None, *RESOURCE_TASKS):
            raise SunvaneError(f"The model {model.name} predicts {_task_of(model)}. Give one of solar or wind_speed.")
    return {task: [model for model in listed if _may_serve(model, task)] or None for task in RESOURCE_TASKS}


def _as_word(label: str) -> str:
    return re.sub(r"\W+", "_", label)


def _as_list(models: Any) -> list[Any]:
    return list(models) if isinstance(models, list | tuple) else [models]


def _loaded(model: Any) -> Any:
    return load_model(model) if is_saved_model(model) else model


def _task_of(model: Any) -> str | None:
    """None for a name or a regressor, which can learn either."""
    if isinstance(model, Forecaster):
        return model.task.name
    return model.task if _is_network(model) else None


def _is_network(model: object) -> bool:
    return type(model).__name__ == "NetworkForecaster"  # importing the class would load PyTorch and the rasters


def _may_serve(model: Any, task: str) -> bool:
    if isinstance(model, str) and model in _SOLAR_FORMULAS:
        return task == SOLAR
    return _task_of(model) in (None, task)


def _choice_of_task(task: str, models: Any, seed: int) -> ModelChoice:
    labelled = models.items() if isinstance(models, Mapping) else [(None, model) for model in _as_list(models)]
    choice = ModelChoice()
    labels: set[str] = set()
    for given_label, given in labelled:
        model = _checked(task, _loaded(given), seed)
        if not isinstance(model, Forecaster) or is_fitted(model):
            choice.saved.append(_named_apart(model, choice.saved))
            continue
        label = _as_word(given_label or model.name)
        if label in labels:
            label = f"{label}_{len(labels) + 1}"
        labels.add(label)
        choice.candidates.append(Candidate(label, model))
    return choice


def _named_apart(model: SavedModel, earlier: Sequence[SavedModel]) -> SavedModel:
    """Two stations' models may have one name, and their values must be told apart."""
    if not isinstance(model, Forecaster) or all(other.name != model.name for other in earlier):
        return model
    renamed = copy.copy(model)
    renamed.name = f"{model.name} {len(earlier) + 1}"
    return renamed


def _checked(task: str, model: Any, seed: int) -> SavedModel:
    if _task_of(model) is None:
        return Forecaster(task, model, seed=seed)
    if _task_of(model) != task:
        raise SunvaneError(f"The model {model.name} is listed under {task}, but its task is {_task_of(model)}.")
    if isinstance(model, Forecaster) and is_fitted(model) and model.task.horizon > 0:
        raise SunvaneError(
            f"The saved model {model.name} forecasts from its target's past, so it cannot stand in for it. "
            "Give one with horizon=0."
        )
    if isinstance(model, Forecaster) and model.task.nwp is not None:
        raise SunvaneError(f"The saved model {model.name} reads a weather model. Give one that reads only a station.")
    return model
