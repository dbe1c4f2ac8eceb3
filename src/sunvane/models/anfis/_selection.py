"""Choosing the rules and the penalties by cross-validation inside the training rows.

Folds are runs of neighbouring rows. In a time series, shuffled folds would reward memorising the weather.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import torch
from torch import Tensor

from sunvane.models.anfis._hybrid import tune_hybrid
from sunvane.models.anfis._objective import Objective
from sunvane.models.anfis._rows import Rows
from sunvane.models.anfis._starts import ROWS_PER_COEFFICIENT, Start

_FEWEST_ROWS = 15
_MAX_SAMPLE_ROWS = 4000  # Validation sees no more, so its cost does not grow with the data.
_SMALL_SAMPLE_ROWS = 400
_SMALL_SAMPLE_FOLDS = 5
_USUAL_FOLDS = 3

_RIDGES = (1e-10, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0, 10.0)
# The premise penalty is stiffness × noise variance / rows. That is a normal prior with a variance of 1 / stiffness.
_STIFFNESSES = (100.0, 10.0, 1.0, 0.1)
_UNVALIDATED_RIDGE = 0.1
_UNVALIDATED_PREMISE_PENALTY = 0.1

_TRIAL_STEPS = 6
_TRIAL_TOLERANCE = 3e-3
_REQUIRED_GAIN = 0.005  # the share of the validation MSE that more rules, or looser premises, must save
_PATIENCE = 2  # The search of a family ends when this many larger systems in a row have failed.


class Choice(NamedTuple):
    """An untuned system and its penalties. `validation_mse` is None if nothing was validated."""

    start: Start
    ridge: float
    premise_penalty: float
    validation_mse: float | None

    def objective(self, rows: Rows) -> Objective:
        return Objective(self.start.rulebase, rows, self.start.premises, self.ridge, self.premise_penalty)


def choose_structure(
    families: list[Iterator[Start]], rows: Rows, ridge: float | None, premise_penalty: float | None
) -> Choice:
    """The smallest system that validates about as well as the best. Penalties that are given stay as they are."""
    if not _can_validate(rows):
        simplest = next(families[0])
        return choose_penalties(simplest, rows, ridge, premise_penalty)
    validator = _Validator(rows, ridge, premise_penalty)
    trials = []
    for family in families:
        trials += _try_while_it_pays(family, validator)
    good_enough_mse = min(trial.mse for trial in trials) * (1 + _REQUIRED_GAIN)
    good_trials = [trial for trial in trials if trial.mse <= good_enough_mse]
    smallest = min(good_trials, key=lambda trial: (trial.start.rulebase.n_rules, trial.mse))
    return validator.choice_for_all_rows(smallest)


def choose_penalties(start: Start, rows: Rows, ridge: float | None, premise_penalty: float | None) -> Choice:
    """Validate whichever penalties are None, for rules that are already settled."""
    if _can_validate(rows) and (ridge is None or premise_penalty is None):
        validator = _Validator(rows, ridge, premise_penalty)
        return validator.choice_for_all_rows(validator.try_out(start))
    if ridge is None:
        ridge = _UNVALIDATED_RIDGE
    if premise_penalty is None:
        premise_penalty = _UNVALIDATED_PREMISE_PENALTY
    return Choice(start, ridge, premise_penalty, validation_mse=None)


def _can_validate(rows: Rows) -> bool:
    coefficients_of_a_plane = len(rows.inputs) + 1
    return len(rows) >= max(_FEWEST_ROWS, ROWS_PER_COEFFICIENT * coefficients_of_a_plane)


class _Trial(NamedTuple):
    """A system's best penalties on the sample, and its held-out error with them."""

    start: Start
    ridge: float
    premise_penalty: float
    mse: float


class _Fold(NamedTuple):
    fitting: Rows
    held_out: Rows
    held_out_share: Tensor


class _Validator:
    """Tries systems out on the folds of one sample. A penalty that is None is searched for."""

    def __init__(self, rows: Rows, ridge: float | None, premise_penalty: float | None) -> None:
        self._given_ridge = ridge
        self._given_premise_penalty = premise_penalty
        self._ridges = _RIDGES if ridge is None else (ridge,)
        sample = rows.sample(_MAX_SAMPLE_ROWS)
        self._n_sample_rows = len(sample)
        self._n_all_rows = len(rows)
        self._folds = _make_folds(sample)

    def try_out(self, start: Start) -> _Trial:
        """Tune briefly on each fold, and loosen the premises for as long as that lowers the held-out error."""
        premises_by_fold = [start.premises] * len(self._folds)
        ridge, mse = self._best_ridge(start, premises_by_fold)
        if start.rulebase.n_rules == 1:
            return _Trial(start, ridge, premise_penalty=0.0, mse=mse)
        trials = []
        for stiffness in _STIFFNESSES:
            premise_penalty = self._given_premise_penalty
            if premise_penalty is None:
                premise_penalty = stiffness * mse / self._n_sample_rows
            premises_by_fold = self._tune_briefly(start, premises_by_fold, ridge, premise_penalty)
            previous_mse = mse
            ridge, mse = self._best_ridge(start, premises_by_fold)
            trials.append(_Trial(start, ridge, premise_penalty, mse))
            if mse > previous_mse * (1 - _REQUIRED_GAIN) or self._given_premise_penalty is not None:
                break
        return min(trials, key=lambda trial: trial.mse)

    def choice_for_all_rows(self, trial: _Trial) -> Choice:
        """Lower the penalties that were searched for, since a prior weighs less against more rows."""
        sampled_share = self._n_sample_rows / self._n_all_rows
        ridge = trial.ridge
        if self._given_ridge is None:
            ridge *= sampled_share
        premise_penalty = self._given_premise_penalty
        if premise_penalty is None:
            premise_penalty = trial.premise_penalty * sampled_share
        return Choice(trial.start, ridge, premise_penalty, trial.mse)

    def _tune_briefly(
        self, start: Start, premises_by_fold: list[Tensor], ridge: float, premise_penalty: float
    ) -> list[Tensor]:
        tuned_by_fold = []
        for fold, premises in zip(self._folds, premises_by_fold, strict=True):
            objective = Objective(start.rulebase, fold.fitting, start.premises, ridge, premise_penalty)
            tuned = tune_hybrid(objective, premises, _TRIAL_STEPS, tolerance=_TRIAL_TOLERANCE)
            tuned_by_fold.append(tuned.premises)
        return tuned_by_fold

    def _best_ridge(self, start: Start, premises_by_fold: list[Tensor]) -> tuple[float, float]:
        """The ridge with the least held-out error, and that error. One Gram matrix a fold serves every ridge."""
        mse_by_ridge = start.premises.new_zeros(len(self._ridges))
        for fold, premises in zip(self._folds, premises_by_fold, strict=True):
            fitting = Objective(start.rulebase, fold.fitting, start.premises, ridge=0.0, premise_penalty=0.0)
            gram, moment = fitting.normal_equations(premises[None])
            consequents = [
                fitting.solve_normal_equations(gram, moment, ridge * fitting.unit_ridge_matrix).consequents
                for ridge in self._ridges
            ]
            held_out = replace(fitting, rows=fold.held_out)
            mse_by_ridge += fold.held_out_share * held_out.mse(premises[None], torch.cat(consequents))
        least_mse, best = mse_by_ridge.nan_to_num(torch.inf).min(0)
        return self._ridges[int(best)], float(least_mse)


def _make_folds(sample: Rows) -> list[_Fold]:
    n_folds = _SMALL_SAMPLE_FOLDS if len(sample) < _SMALL_SAMPLE_ROWS else _USUAL_FOLDS
    fold_of_row = torch.arange(len(sample), device=sample.device) * n_folds // len(sample)
    folds = []
    for number in range(n_folds):
        is_held_out = fold_of_row == number
        folds.append(_Fold(sample.take(~is_held_out), sample.take(is_held_out), sample.weights[is_held_out].sum()))
    return folds


def _try_while_it_pays(family: Iterator[Start], validator: _Validator) -> list[_Trial]:
    trials = []
    least_mse = math.inf
    failures = 0
    for start in family:
        trial = validator.try_out(start)
        trials.append(trial)
        if trial.mse < least_mse * (1 - _REQUIRED_GAIN):
            failures = 0
        else:
            failures += 1
        least_mse = min(least_mse, trial.mse)
        if failures == _PATIENCE:
            break
    return trials
