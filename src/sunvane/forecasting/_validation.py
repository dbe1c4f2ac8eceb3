"""Errors on unseen rows, made inside the training rows. Intervals and the ranking of instruments come from them."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.forecasting._features import sources_of
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._splits import dealt
from sunvane.models import GroupMean

_BLOCKS, _FOLDS = 12, 3
_MOST_ROWS, _MOST_RANKING_ROWS = 20_000, 4000
_INSTRUMENTS = dict.fromkeys(("temp_air", "temp_min", "temp_max"), "temperature")
_INSTRUMENTS |= dict.fromkeys(("ghi", "irradiation"), "radiation")


@contextmanager
def quietly() -> Iterator[None]:
    """For fits that the user never sees, whose warnings would mislead."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SunvaneWarning)
        yield


def out_of_sample(fit: Fit, estimator: Any, training: pd.DataFrame) -> pd.Series:
    """Each training row's prediction by a like fit that did not see its block. NaN where there is none."""
    predicted = pd.Series(np.nan, training.index)
    for held in dealt(len(training), _BLOCKS, _FOLDS):
        with quietly():
            try:
                other = Fit.of(fit.task, _settled(estimator, fit), _thinned(training[~held], _MOST_ROWS))
            except SunvaneError:  # too few rows are left
                continue
            predicted[held] = other.predict(training[held])["predicted"]
    return predicted


def rank_instruments(fit: Fit, estimator: Any, training: pd.DataFrame) -> dict[str, float]:
    """The share by which the held-out RMSE rises when the model is fitted again without each instrument."""
    inputs = list(fit.task.inputs or ())
    needs = {name: {_INSTRUMENTS.get(source, source) for source in sources_of(name)} for name in inputs}
    training = training.dropna(subset=inputs)
    instruments = set().union(*needs.values()) - ({"wind_speed"} if fit.task.uses_cubic_law else set())
    if not instruments or len(training) < 3 * _BLOCKS or (fit.task.wavelet and fit.task.wavelet.per_component):
        return {}
    held = dealt(len(training), _BLOCKS, _FOLDS)[1]
    learned, tested = _thinned(training[~held], _MOST_RANKING_ROWS), training[held]

    def rmse(kept: list[str]) -> float:
        model = _settled(estimator, fit, same_inputs=False) if kept else GroupMean()
        with quietly():
            predicted = Fit.of(replace(fit.task, inputs=kept or ["month"]), model, learned).predict(tested)["predicted"]
        return float(np.sqrt(((predicted - tested["observed"]) ** 2).mean()))

    try:
        full = max(rmse(inputs), 1e-12)
        rises = {name: rmse([kept for kept in inputs if name not in needs[kept]]) / full - 1 for name in instruments}
    except SunvaneError:  # settings that are given for each input, or too few rows
        return {}
    return dict(sorted(rises.items(), key=lambda item: (-item[1], item[0])))


def _settled(estimator: Any, fit: Fit, same_inputs: bool = True) -> Any:
    """An ANFIS keeps the rules and penalties that were chosen, which saves most of a fit's time."""
    structure = getattr(fit.estimator, "structure_", None)
    if structure is None:
        return estimator
    settings = {name: structure[name] for name in ("ridge", "premise_penalty")} | fit.estimator._validated_rules
    if estimator.rules == "auto" and structure["n_rules"] == 1:
        settings["rules"] = "kmeans"
    if estimator.polish or not same_inputs:  # a polished swarm ends about where the hybrid tuner does
        settings |= {"tuner": "hybrid", "iterations": None}
    return clone(estimator).set_params(**settings, verbose=False)


def _thinned(rows: pd.DataFrame, most: int) -> pd.DataFrame:
    return rows if len(rows) <= most else rows.sample(most, random_state=0).sort_index()
