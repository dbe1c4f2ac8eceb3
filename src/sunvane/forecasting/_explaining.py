"""What the ANFIS fits of a model tell about themselves: their rules, their memberships and their tuning."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import Any

import numpy as np
import pandas as pd

from sunvane import plots
from sunvane._errors import quietly
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._trained import TrainedModel
from sunvane.forecasting.features import unit_of_feature

_PREFACE = "Each rule counts as far as its conditions hold, and the rules' values are averaged with those weights."
_CURVE_POINTS = 200
_MAX_SUFFIX_LENGTH = 60


@dataclass
class FuzzySystem:
    """One fitted ANFIS of a model.

    Attributes
    ----------
    label : its station and wavelet component, as far as it has them.
    output : the name of what it predicts.
    file_suffix : tells its files from those of the model's other systems.
    input_sample : None for a model that was loaded.
    is_whole_model : false for the ANFIS of a blend.
    """

    regressor: Any
    label: str
    output: str
    input_sample: pd.DataFrame | None
    is_whole_model: bool
    file_suffix: str = ""

    @property
    def inputs(self) -> list[str]:
        return list(self.regressor.feature_names_in_)

    @property
    def has_fis(self) -> bool:
        """Whether a .fis file can hold it."""
        return self.is_whole_model and self.regressor._why_no_fis is None


def fuzzy_systems(model: TrainedModel) -> list[FuzzySystem]:
    """One for each station and wavelet component. A model that is no ANFIS has none."""
    learned = model.task.learned(model.step)
    systems = []
    for station, fit in model.fits.items():
        for component, estimator in _regressors_by_component(fit).items():
            regressor = getattr(estimator, "anfis_", estimator)  # a blend holds one
            if hasattr(regressor, "to_fis"):
                output = f"{learned}_{component}" if component else learned
                systems.append(
                    FuzzySystem(
                        regressor, f"{station} {component}".strip(), output, fit.input_sample, regressor is estimator
                    )
                )
    if len(systems) > 1:
        for number, system in enumerate(systems, start=1):
            suffix = re.sub(r"\W+", "_", f"_{number}_{system.label}", flags=re.ASCII)
            system.file_suffix = suffix[:_MAX_SUFFIX_LENGTH]
    return systems


def rules_text(model: TrainedModel) -> str:
    """A sentence for each rule of each system, in the data's own units."""
    preface = _PREFACE
    if model.task.physics:
        preface += f"\n{model.task.physics.explanation}"
    if any(hasattr(fit.estimator, "anfis_") for fit in model.fits.values()):
        preface += "\nThese rules are only the ANFIS's part of a blend with boosted trees."
    pages = [_rules_page(system) for system in fuzzy_systems(model)]
    return "\n\n".join([preface, *pages])


def membership_curves(system: FuzzySystem) -> dict[str, "plots.MembershipCurves"]:
    """Each premise input's membership functions, before and after tuning."""
    from sunvane.models.anfis import System  # it imports PyTorch

    regressor = system.regressor
    module = regressor.module_
    untuned = System.of(module, regressor._untuned_premises)
    tuned = System.of(module)
    curves = {}
    for position in module.premise_inputs:
        name = regressor._input_names[position]
        lowest, highest = regressor.input_range_[:, position]
        values = np.linspace(lowest, highest, _CURVE_POINTS)
        unit = unit_of_feature(name)
        label = f"{name}, {unit}" if unit else name
        curves[label] = plots.MembershipCurves(
            values,
            before=[shape.degree(values) for shape in untuned.shapes[position]],
            after=[shape.degree(values) for shape in tuned.shapes[position]],
        )
    return curves


def describe_fits(model: TrainedModel) -> list[dict[str, Any]]:
    """Each station's inputs and, for an ANFIS, the rules and penalties that were chosen."""
    descriptions = []
    for station, fit in model.fits.items():
        structure = dict(getattr(fit.estimator, "structure_", {}))
        structure.pop("validation_rmse", None)  # it is of the ratio, and would be taken for the target's
        descriptions.append({"station": station or None, "inputs": fit.inputs} | structure)
    return descriptions


def tuning_curves(model: TrainedModel) -> dict[str, list[float]]:
    """By station, the training RMSE after each step of the tuner, in the target's unit."""
    return {station: (fit.estimator.history_ * fit.error_scale).tolist() for station, fit in _tuned_fits(model).items()}


def pooled_tuning_curve(model: TrainedModel) -> list[float]:
    """One curve for all stations. A tuner that stopped early holds its last error."""
    curves = tuning_curves(model).values()
    step_count = max((len(curve) for curve in curves), default=0)
    padded_curves = [curve + [curve[-1]] * (step_count - len(curve)) for curve in curves]
    return [_pooled(rmses) for rmses in zip(*padded_curves, strict=True)]


def rmse_before_polish(model: TrainedModel) -> float | None:
    """The training RMSE at the end of a swarm's search, in the target's unit. None without a swarm."""
    rmses = []
    for fit in _tuned_fits(model).values():
        if fit.estimator.rmse_before_polish_ is not None:
            rmses.append(fit.estimator.rmse_before_polish_ * fit.error_scale)
    return _pooled(rmses) if rmses else None


def _regressors_by_component(fit: Fit) -> dict[str, Any]:
    if fit.task.target_components:
        return dict(zip(fit.task.target_components, fit.estimator.parts_, strict=True))
    return {"": fit.estimator}


def _tuned_fits(model: TrainedModel) -> dict[str, Fit]:
    return {station: fit for station, fit in model.fits.items() if hasattr(fit.estimator, "structure_")}


def _rules_page(system: FuzzySystem) -> str:
    units = {name: unit_of_feature(name) for name in (*system.inputs, system.output)}
    sentences = system.regressor.describe(system.output, units)
    weights = _rule_weights(system)
    lines = [system.label] if system.label else []
    if system.regressor.quantile_module_ is not None:
        lines.append("These are the formulas of the mean. The quantiles have the same conditions, and other formulas.")
    for position, sentence in enumerate(sentences):
        weight = f" (weight {weights[position]:.0%})" if weights else ""
        lines.append(f"Rule {position + 1}{weight}. {sentence}")
    return "\n".join(lines)


def _rule_weights(system: FuzzySystem) -> list[float] | None:
    """Each rule's mean firing strength in the training rows."""
    if system.input_sample is None:
        return None
    with quietly():  # the sample may have rows that had no weight in the fit
        return system.regressor._rule_weights(system.input_sample[system.inputs])


def _pooled(rmses: Iterable[float]) -> float:
    return math.sqrt(fmean(rmse**2 for rmse in rmses))
