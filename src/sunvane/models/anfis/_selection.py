"""Choosing rules and penalties by validation inside the training rows.

Folds are runs of neighbouring rows: in a time series, shuffled folds would reward memorising the weather.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import torch

from sunvane.models.anfis._hybrid import tune_hybrid
from sunvane.models.anfis._objective import Objective
from sunvane.models.anfis._rows import Rows
from sunvane.models.anfis._starts import Start

_SAMPLE_ROWS = 4000  # validation sees no more, so its cost does not grow with the data
_RIDGES = (1e-10, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1e-1, 1.0, 10.0)
# The premise penalty is stiffness × noise variance / rows: a normal prior with variance 1 / stiffness.
_STIFFNESSES = (100.0, 10.0, 1.0, 0.1)
_TRIAL_STEPS, _TRIAL_TOLERANCE = 6, 3e-3
_REQUIRED_GAIN = 0.005  # share of the validation MSE that more rules or looser premises must save
_PATIENCE = 2  # larger rule counts that may fail before the search ends
_UNVALIDATED_RIDGE, _UNVALIDATED_PREMISE_PENALTY = 0.1, 0.1


class Choice(NamedTuple):
    start: Start
    ridge: float
    premise_penalty: float
    validation_mse: float | None


def choose_structure(ladders: list[Iterator[Start]], rows: Rows, ridge: float | None, penalty: float | None) -> Choice:
    """Climb each ladder of ever larger systems while that pays. Penalties that are given stay as they are."""
    if not _can_validate(rows):
        return choose_penalties(next(ladders[0]), rows, ridge, penalty)
    validator = _Validator(rows, ridge, penalty)
    trials: list[_Trial] = []
    for ladder in ladders:
        lowest, misses = torch.inf, 0
        for start in ladder:
            trials.append(trial := validator.tuned(start))
            misses = 0 if trial.mse < lowest * (1 - _REQUIRED_GAIN) else misses + 1
            lowest = min(lowest, trial.mse)
            if misses == _PATIENCE:
                break
    good_enough = min(trial.mse for trial in trials) * (1 + _REQUIRED_GAIN)
    smallest = min((t for t in trials if t.mse <= good_enough), key=lambda t: (t.start.rulebase.n_rules, t.mse))
    return validator.for_all_rows(smallest)


def choose_penalties(start: Start, rows: Rows, ridge: float | None, penalty: float | None) -> Choice:
    """Validate whichever penalties are not given, for rules that are already settled."""
    if _can_validate(rows) and (ridge is None or penalty is None):
        validator = _Validator(rows, ridge, penalty)
        return validator.for_all_rows(validator.tuned(start))
    return Choice(
        start,
        _UNVALIDATED_RIDGE if ridge is None else ridge,
        _UNVALIDATED_PREMISE_PENALTY if penalty is None else penalty,
        None,
    )


def _can_validate(rows: Rows) -> bool:
    return len(rows) >= max(15, 3 * (len(rows.x) + 1))


class _Trial(NamedTuple):
    start: Start
    ridge: float
    premise_penalty: float
    mse: float


class _Validator:
    def __init__(self, rows: Rows, ridge: float | None, premise_penalty: float | None) -> None:
        self.given_ridge, self.given_penalty = ridge, premise_penalty
        self.ridges = _RIDGES if ridge is None else (ridge,)
        sample = rows.thinned(_SAMPLE_ROWS)
        self.sample_rows, self.all_rows = len(sample), len(rows)
        n_folds = 5 if len(sample) < 400 else 3
        fold_of_row = torch.arange(len(sample), device=rows.x.device) * n_folds // len(sample)
        held_out = [fold_of_row == fold for fold in range(n_folds)]
        self.folds = [(sample.take(~held), sample.take(held), sample.weights[held].sum()) for held in held_out]

    def tuned(self, start: Start) -> _Trial:
        """Tune briefly on each fold, loosening the premises for as long as that lowers the held-out error."""
        premises = [start.premises] * len(self.folds)
        ridge, mse = self._best_ridge(start, premises)
        if start.rulebase.n_rules == 1:
            return _Trial(start, ridge, 0.0, mse)
        trials: list[_Trial] = []
        for stiffness in _STIFFNESSES:
            penalty = stiffness * mse / self.sample_rows if self.given_penalty is None else self.given_penalty
            for fold, (fitting, _, _) in enumerate(self.folds):
                objective = Objective(start.rulebase, fitting, start.premises, ridge, penalty)
                premises[fold] = tune_hybrid(
                    objective, premises[fold], _TRIAL_STEPS, tolerance=_TRIAL_TOLERANCE
                ).premises
            previous_mse, (ridge, mse) = mse, self._best_ridge(start, premises)
            trials.append(_Trial(start, ridge, penalty, mse))
            if mse > previous_mse * (1 - _REQUIRED_GAIN) or self.given_penalty is not None:
                break
        return min(trials, key=lambda trial: trial.mse)

    def for_all_rows(self, trial: _Trial) -> Choice:
        """A prior weighs less against more rows than the sample had."""
        share = self.sample_rows / self.all_rows
        return Choice(
            trial.start,
            trial.ridge * share if self.given_ridge is None else self.given_ridge,
            trial.premise_penalty * share if self.given_penalty is None else self.given_penalty,
            trial.mse,
        )

    def _best_ridge(self, start: Start, premises_by_fold: Iterable[torch.Tensor]) -> tuple[float, float]:
        """The ridge with the least held-out error, and that error. One Gram matrix a fold serves every ridge."""
        errors = start.premises.new_zeros(len(self.ridges))
        for (fitting, held_out, share), premises in zip(self.folds, premises_by_fold, strict=True):
            objective = Objective(start.rulebase, fitting, start.premises, 0.0, 0.0)
            equations = objective.normal_equations(premises[None])
            unit = objective.unit_ridge_matrix
            consequents = [objective.solve_normal_equations(*equations, ridge * unit)[0] for ridge in self.ridges]
            errors += share * replace(objective, rows=held_out).mse(premises[None], torch.cat(consequents))
        mse, best = errors.nan_to_num(torch.inf).min(0)
        return self.ridges[int(best)], float(mse)
