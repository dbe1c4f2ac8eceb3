"""What `train` tells about the fitted models: their tuning, their rules, and the instruments that they need."""

import re
from statistics import fmean
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from sunvane.forecasting import Fit, Training, unit_of_input
from sunvane.plots import plot_instruments, plot_memberships
from sunvane.plots._models import plot_convergence
from sunvane.workflows._scores import unit_of
from sunvane.workflows.output import Run

if TYPE_CHECKING:  # a baseline's run does without PyTorch
    from sunvane.models.anfis import ANFISRegressor

_MOST_PLOTTED = 6  # stations
_LEARNED = {
    "clearness": "The prediction is clearness, kept between 0 and 1, times the radiation above the atmosphere.",
    "pattern_factor": "The prediction is pattern_factor times ½ × 1.225 kg/m³ × wind_speed³.",
}


def explain(record: Run, done: Training) -> None:
    model = done.model
    record.result["fits"] = [
        {"station": station or None, "inputs": fit.task.inputs}
        | {key: value for key, value in getattr(fit.estimator, "structure_", {}).items() if key != "validation_rmse"}
        for station, fit in model.fits.items()
    ]
    if rises := _mean_rises(done.instruments):
        record.result["instruments"] = rises
        plot_instruments(rises, record.folder / "instruments.png")
    systems = {name: part for station, fit in model.fits.items() for name, part in _systems(station, fit).items()}
    if not systems:
        return
    if all(hasattr(fit.estimator, "structure_") for fit in model.fits.values()):
        _record_tuning(record, model.fits, unit_of(model))
    output, pages = model.task.learned(model.step), []
    for number, ((station, component), system) in enumerate(systems.items()):
        label = " ".join(filter(None, [station, component]))
        suffix = "" if len(systems) == 1 else re.sub(r"\W+", "_", f"_{number + 1}_{label}", flags=re.ASCII)[:60]
        rows = done.inputs[station][system.feature_names_in_]
        pages.append(_rules_page(label, system, rows, "_".join(filter(None, [output, component]))))
        system.to_fis(record.folder / f"model{suffix}.fis", "_".join(filter(None, [output, component])))
        if system.module_.n_rules > 1 and number < _MOST_PLOTTED:
            plot_memberships(_curves(system), record.folder / f"memberships{suffix}.png")
    preface = "Each rule counts as far as its conditions hold, and the rules' values are averaged with those weights."
    text = "\n\n".join(["\n".join(filter(None, [preface, _LEARNED.get(output)])), *pages])
    (record.folder / "rules.txt").write_text(text + "\n", encoding="utf-8")


def _mean_rises(by_station: dict[str, dict[str, float]]) -> dict[str, float]:
    names = {name for rises in by_station.values() for name in rises}
    means = {name: fmean(rises[name] for rises in by_station.values() if name in rises) for name in sorted(names)}
    return dict(sorted(means.items(), key=lambda item: -item[1]))


def _systems(station: str, fit: Fit) -> dict[tuple[str, str], "ANFISRegressor"]:
    if fit.task.wavelet and fit.task.wavelet.per_component:
        parts = zip(fit.task.wavelet.components, fit.estimator.parts_, strict=True)
        return {(station, component): part for component, part in parts}
    return {(station, ""): fit.estimator} if hasattr(fit.estimator, "structure_") else {}


def _rules_page(label: str, system: "ANFISRegressor", rows: pd.DataFrame, output: str) -> str:
    module = system.module_
    strengths = module.firing_strengths(module.premises.new_tensor(rows.to_numpy()[:: len(rows) // 5000 + 1].copy()))
    shares = strengths.detach().mean(0).tolist()
    sentences = system.describe(output, {name: unit_of_input(name) for name in (*rows.columns, output)})
    lines = [
        f"Rule {n} (weight {share:.0%}). {text}"
        for n, (share, text) in enumerate(zip(shares, sentences, strict=True), 1)
    ]
    return "\n".join(filter(None, [label, *lines]))


def _curves(system: "ANFISRegressor") -> dict[str, Any]:
    from sunvane.models.anfis import System

    before, after = System.of(system.module_, system._untuned_premises), System.of(system.module_)
    curves = {}
    for place, name in enumerate(system.feature_names_in_):
        x = np.linspace(system.input_range_[0, place], system.input_range_[1, place], 200)
        degrees = ([shape.degree(x) for shape in stage.shapes[place]] for stage in (before, after))
        curves[", ".join(filter(None, [name, unit_of_input(name)]))] = (x, *degrees)
    return curves


def _record_tuning(record: Run, by_station: dict[str, Fit], unit: str) -> None:
    """The errors during tuning, in the target's unit."""
    fits = list(by_station.values())
    curves = {name: list(fit.estimator.history_ * fit.error_scale) for name, fit in by_station.items()}
    plot_convergence(curves, unit, record.folder / "convergence.png")

    def pooled(errors: list[float]) -> float:
        return (sum(error**2 for error in errors) / len(errors)) ** 0.5

    steps = range(max(map(len, curves.values())))
    # A tuner that stopped early holds its last error.
    record.metrics["convergence"] = [pooled([curve[: step + 1][-1] for curve in curves.values()]) for step in steps]
    if fits[0].estimator.rmse_before_polish_ is not None:
        before = pooled([fit.estimator.rmse_before_polish_ * fit.error_scale for fit in fits])
        record.result["train_rmse_before_polish"] = record.metrics["train_rmse_before_polish"] = before
