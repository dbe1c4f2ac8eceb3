"""The steps of a fit whose rules fire on a few inputs, or which has quantiles, categories or several outputs.

The rules are placed on the premise inputs, validation chooses the ridge, and then all members descend together.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import torch
from torch import Tensor

from sunvane._errors import SunvaneError
from sunvane._progress import progress_bar
from sunvane.models._checks import setting_name
from sunvane.models._device import widest_float
from sunvane.models.anfis._descent import Members, Problem, Schedule
from sunvane.models.anfis._fitting import fit_system, place_rules
from sunvane.models.anfis._module import check_coefficient_count
from sunvane.models.anfis._rulebase import RuleBase
from sunvane.models.anfis._runs import assign_folds
from sunvane.models.anfis._samples import Samples
from sunvane.models.anfis._settings import FitSettings
from sunvane.models.anfis._starts import Start

_MEMBERS = 5
_ROWS_PER_RULE = 100
_FEWEST_RULES = 2
_MOST_RULES = 10
_BATCH_SIZE = 512
_LEARNING_RATE = 0.02
_FEWEST_STEPS = 60
_MOST_STEPS = 800
_STEPS_PER_ROOT_ROW = 5.0
_PRIOR_ROWS = (3.0, 30.0, 300.0)  # The ridges that are tried weigh as much as this many rows.
_FOLDS = 3
_FEWEST_VALIDATED_ROWS = 30
_TRIAL_SHARE = 0.4  # of the steps
_PREMISE_PRIOR_ROWS = 1.0
_MAX_HISTORY_ROWS = 2000


class WideFit(NamedTuple):
    """The outcome of a fit. Errors are mean squares in standardised units, with an entry for each output.

    Attributes
    ----------
    starts : each member before its tuning.
    premises, consequents : as `Members` gives them.
    history : the training error of the members' mean, at the start and at each checkpoint.
    validation_mse : None if nothing was validated.
    """

    starts: list[Start]
    premises: Tensor
    consequents: Tensor
    ridge: float
    premise_penalty: float
    history: list[Tensor]
    validation_mse: Tensor | None


def fit_wide(
    settings: FitSettings,
    template: RuleBase,
    samples: Samples,
    premise_inputs: list[int],
    limits: Tensor | None,
    seed: int,
) -> WideFit:
    """`template` describes the premise inputs alone. `limits` is (2, outputs), in standardised units."""
    starts, premises = _first_premises(settings, template, samples, premise_inputs, seed)
    rulebase = starts[0].rulebase
    premise_penalty = settings.premise_penalty
    if premise_penalty is None:
        premise_penalty = _PREMISE_PRIOR_ROWS / len(samples)
    problem = Problem(
        samples,
        rulebase,
        premise_inputs,
        settings.levels,
        limits,
        premise_penalty,
        tunes_premises=not settings.uses_swarm,
    )
    _check_size(problem)
    schedule = _schedule(settings, len(samples))

    ridge = settings.ridge
    validation_mse = None
    if ridge is None:
        ridge, validation_mse = _choose_ridge(problem, premises[0], schedule, seed, settings.verbose)

    members = Members(problem, premises, premises.new_full((len(premises),), ridge))
    watched = samples.sample(_MAX_HISTORY_ROWS)
    history = []
    with progress_bar("Tuning the rules", schedule.steps, settings.verbose) as advance:
        for _ in members.learn(samples.weights.expand(len(premises), -1), schedule, seed, advance):
            errors, _ = members.errors_and_losses(watched)
            history.append(errors.mean(0).square() @ watched.weights)
    consequents = members.consequents()
    if not consequents.isfinite().all():
        raise SunvaneError(f"The tuning diverged. Lower {setting_name('learning_rate')}, or the penalties.")
    return WideFit(starts, members.premises, consequents, ridge, premise_penalty, history, validation_mse)


def _first_premises(
    settings: FitSettings, template: RuleBase, samples: Samples, premise_inputs: list[int], seed: int
) -> tuple[list[Start], Tensor]:
    """Each member's untuned rules, and the premises that descent starts from. A swarm has tuned those already."""
    rows = samples.premise_rows(premise_inputs, template.order, widest_float(samples.device))
    if settings.uses_swarm:
        fitted = fit_system(replace(settings, committee=False), template, rows, seed)
        return [fitted.start], fitted.tuned.premises[None].float()

    if settings.rules == "auto":
        n_rules = min(max(len(samples) // _ROWS_PER_RULE, _FEWEST_RULES), _MOST_RULES)
        settings = replace(settings, rules="kmeans", n_rules=n_rules)
    # Only clusters that depend on the seed give members that differ.
    has_committee = settings.committee is not False and settings.rules in ("kmeans", "fcm")
    n_members = _MEMBERS if has_committee else 1
    starts = [place_rules(settings, template, rows, seed + number) for number in range(n_members)]
    return starts, torch.stack([start.premises for start in starts]).float()


def _check_size(problem: Problem) -> None:
    n_terms = 1 + problem.rulebase.order * problem.samples.inputs.shape[1]
    n_outputs = problem.samples.targets.shape[1] * (1 + len(problem.levels or []))
    check_coefficient_count(problem.rulebase.n_rules * n_terms * n_outputs)


def _schedule(settings: FitSettings, n_rows: int) -> Schedule:
    steps = min(max(round(_STEPS_PER_ROOT_ROW * math.sqrt(n_rows)), _FEWEST_STEPS), _MOST_STEPS)
    if settings.tuner == "adam":
        steps = settings.count_iterations(n_rows) * math.ceil(n_rows / settings.batch_size)
        return Schedule(steps, settings.batch_size, settings.learning_rate)
    if settings.tuner == "hybrid" and settings.iterations is not None:
        steps = settings.iterations
    return Schedule(steps, _BATCH_SIZE, _LEARNING_RATE)


def _choose_ridge(
    problem: Problem, premises: Tensor, schedule: Schedule, seed: int, verbose: bool
) -> tuple[float, Tensor | None]:
    """The ridge with the least held-out loss, and the held-out error with it. Each trial is a member of one batch."""
    samples = problem.samples
    ridges = premises.new_tensor(_PRIOR_ROWS) / len(samples)
    if len(samples) < _FEWEST_VALIDATED_ROWS:
        return float(ridges[len(ridges) // 2]), None

    fold_of_row = assign_folds(len(samples), _FOLDS, samples.device)
    is_held_out = torch.stack([fold_of_row == fold for fold in range(_FOLDS)])
    fitting_weights = samples.weights * ~is_held_out
    fitting_weights = fitting_weights / fitting_weights.sum(1, keepdim=True)
    trials = Members(problem, premises.expand(len(ridges) * _FOLDS, -1), ridges.repeat_interleave(_FOLDS))
    brief = schedule._replace(steps=math.ceil(_TRIAL_SHARE * schedule.steps))
    with progress_bar("Choosing the ridge", brief.steps, verbose) as advance:
        for _ in trials.learn(fitting_weights.repeat(len(ridges), 1), brief, seed, advance):
            pass

    errors, losses = trials.errors_and_losses(samples)
    held_out_weights = samples.weights * is_held_out
    loss_by_ridge = (losses.unflatten(0, (-1, _FOLDS)) * held_out_weights).sum((1, 2))
    best = int(loss_by_ridge.nan_to_num(torch.inf).argmin())
    squared_errors = errors.unflatten(0, (-1, _FOLDS))[best].square()
    return float(ridges[best]), (squared_errors * held_out_weights[:, None]).sum((0, 2))
