"""Errors on unseen rows, made inside the training rows. Intervals and the ranking of instruments come from them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from sklearn.base import clone

from sunvane._errors import SunvaneError, quietly
from sunvane.forecasting._blocks import Mask, inner_folds
from sunvane.forecasting._fit import Fit
from sunvane.forecasting._fitting import fit_estimator
from sunvane.forecasting.features import RADIATION
from sunvane.models import GroupMean

_MAX_VALIDATION_FIT_ROWS = 20_000
_MAX_RANKING_FIT_ROWS = 4000
_MIN_RANKING_ROWS = 36
_RANKING_FOLD = 1  # the middle one, which has training rows on both sides
_NEGLIGIBLE_RMSE = 1e-12
# Any other column is an instrument by itself.
_INSTRUMENT_OF_COLUMN = {
    "temp_air": "temperature",
    "temp_min": "temperature",
    "temp_max": "temperature",
    "ghi": RADIATION,
    "irradiation": RADIATION,
}


def predict_out_of_sample(fit: Fit, estimator: Any, training: pd.DataFrame, folds: Sequence[Mask]) -> pd.DataFrame:
    """Each training row's ratios, as `Fit.predict_ratios` gives them, by a like fit that did not see its fold.

    They are NaN where there is no such fit.
    """
    ratios = fit.predict_ratios(training.iloc[:0]).reindex(training.index)
    like_estimator = _with_chosen_structure(estimator, fit, same_inputs=True)
    for is_held_out in folds:
        other_rows = _thinned(training[~is_held_out], _MAX_VALIDATION_FIT_ROWS)
        with quietly():
            try:
                inner_fit = fit_estimator(fit.task, like_estimator, other_rows)
            except SunvaneError:  # too few rows are left
                continue
            ratios.loc[is_held_out] = inner_fit.predict_ratios(training[is_held_out])
    return ratios


def rank_instruments(fit: Fit, estimator: Any, training: pd.DataFrame, step: str) -> dict[str, float]:
    """Feature importance: the share by which the validation RMSE rises when each instrument is left out."""
    training = training.fillna(fit.stand_ins).dropna(subset=fit.inputs)
    instruments = _dispensable_instruments(fit, step)
    if not instruments or len(training) < _MIN_RANKING_ROWS or fit.task.target_components:
        return {}
    is_held_out = inner_folds(training, step)[_RANKING_FOLD]
    other_rows = _thinned(training[~is_held_out], _MAX_RANKING_FIT_ROWS)
    held_out = training[is_held_out]

    rises = {}
    try:
        full_rmse = max(_rmse_with_inputs(fit.inputs, fit, estimator, other_rows, held_out), _NEGLIGIBLE_RMSE)
        for instrument in instruments:
            other_inputs = [name for name in fit.inputs if instrument not in _instruments_of(fit, name, step)]
            rises[instrument] = _rmse_with_inputs(other_inputs, fit, estimator, other_rows, held_out) / full_rmse - 1
    except (ValueError, KeyError):  # a setting or a pipeline names each input, or the rows are too few
        return {}
    return rises


def _instruments_of(fit: Fit, feature: str, step: str) -> set[str]:
    return {_INSTRUMENT_OF_COLUMN.get(column, column) for column in fit.task.sources_of(feature, step)}


def _dispensable_instruments(fit: Fit, step: str) -> list[str]:
    """Those behind the inputs, but for any that the task's scale is made from."""
    instruments: set[str] = set()
    for name in fit.inputs:
        instruments |= _instruments_of(fit, name, step)
    if fit.task.physics:
        instruments -= set(fit.task.physics.sources)
    return sorted(instruments)


def _rmse_with_inputs(
    inputs: list[str], fit: Fit, estimator: Any, training: pd.DataFrame, held_out: pd.DataFrame
) -> float:
    if inputs:
        estimator = _with_chosen_structure(estimator, fit, same_inputs=False)
    else:  # only the mean of each month is left to know
        inputs = ["month"]
        estimator = GroupMean()
    with quietly():
        reduced_fit = fit_estimator(replace(fit.task, inputs=inputs), estimator, training)
        errors = reduced_fit.predict(held_out)["predicted"] - held_out["observed"]
    return float(np.sqrt((errors**2).mean()))


def _with_chosen_structure(estimator: Any, fit: Fit, same_inputs: bool) -> Any:
    """An ANFIS keeps the rules and penalties that were chosen, which saves most of a fit's time."""
    if not hasattr(fit.estimator, "_settings_for_refit"):
        return estimator
    return clone(estimator).set_params(**fit.estimator._settings_for_refit(same_inputs))


def _thinned(rows: pd.DataFrame, max_rows: int) -> pd.DataFrame:
    if len(rows) <= max_rows:
        return rows
    return rows.sample(max_rows, random_state=0).sort_index()
