"""Gradient descent for several systems at once, on the squared error of the mean and the pinball loss of quantiles.

The systems, or *members*, share their rule base and their batches, and are held in one set of tensors. Each rule's
plane is a plane that is common to all rules, plus a penalised part of its own.

Quantiles have no free planes, which would overfit in the tails. Each is the mean's plane plus a mix of a few more,
which shift, widen and skew the distribution. Only the constant of each rule is free at every level.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import torch
from torch import Tensor

from sunvane.models._adam import Adam, cosine_rate
from sunvane.models.anfis._objective import identity
from sunvane.models.anfis._pinball import pinball
from sunvane.models.anfis._rulebase import RuleBase
from sunvane.models.anfis._samples import Samples

_SHAPE_PLANES = 3  # to shift, to widen and to skew
_PINBALL_WEIGHT = 4.0  # against the squared error, when both are in units of the first plane's RMSE
_COMMON_PLANE_SHARE = 0.1  # of the ridge
_WHITENING_FLOOR = 0.1  # Directions of the inputs with less variance than this are not stretched in full.
_PREMISE_PACE = 3.0  # Memberships move this much faster than consequents.
_LEAST_ERROR = 0.01  # in standardised units
_WARM_UP_SHARE = 0.05  # of the steps
_CHECKPOINTS = 10
_ROWS_AT_ONCE = 4096


@dataclass(frozen=True)
class Problem:
    """What all members share. `limits` is (2, outputs) in standardised units, or None."""

    samples: Samples
    rulebase: RuleBase
    premise_inputs: list[int]
    levels: list[float] | None
    limits: Tensor | None
    premise_penalty: float
    tunes_premises: bool


class Schedule(NamedTuple):
    steps: int
    batch_size: int
    learning_rate: float


class Members:
    """Systems that learn together, from `premises` (members, parameters), each with its own entry of `ridges`."""

    def __init__(self, problem: Problem, premises: Tensor, ridges: Tensor) -> None:
        self._problem = problem
        self._anchors = premises
        self._ridges = ridges
        samples = problem.samples
        terms = samples.terms(problem.rulebase.order)
        self._first_plane = samples.fit_plane(problem.rulebase.order)
        errors = samples.targets - terms @ self._first_plane
        # Parameters are in units of the first plane's error, so that one learning rate suits every target.
        self._error_size = (samples.weights @ errors.square()).sqrt().clamp_min(_LEAST_ERROR)
        self._whitening = _whitening(terms, samples.weights)

        levels = problem.levels or []
        self._levels = terms.new_tensor(levels)
        self._mixing = _mixing(levels).to(terms)
        n_members = len(premises)
        n_outputs = samples.targets.shape[1]
        n_planes = self._mixing.shape[1]
        n_rules = problem.rulebase.n_rules
        self._premise_shifts = torch.zeros_like(premises)
        self._common = terms.new_zeros(n_members, n_outputs, n_planes, 1, terms.shape[1])
        self._own = terms.new_zeros(n_members, n_outputs, n_planes, n_rules, terms.shape[1])
        self._level_shifts = terms.new_zeros(n_members, n_outputs, len(levels), n_rules)
        self._first_offsets = _error_quantiles(errors, samples.weights, self._levels)

    @property
    def premises(self) -> Tensor:
        return self._anchors + _PREMISE_PACE * self._premise_shifts

    def consequents(self) -> Tensor:
        """Shaped (members, outputs, 1 + levels, rules, terms). The mean comes before the quantiles."""
        consequents = torch.einsum("lp,moprt->molrt", self._mixing, self._planes())
        consequents[:, :, 1:, :, 0] += self._level_constants()
        return consequents

    def learn(
        self, row_weights: Tensor, schedule: Schedule, seed: int, advance: Callable[[int], None]
    ) -> Iterator[None]:
        """Descend, and pause at the start and at each checkpoint. Each member's `row_weights` add up to 1."""
        samples = self._problem.samples
        parameters = [self._common, self._own]
        if self._problem.levels:
            parameters.append(self._level_shifts)
        if self._problem.tunes_premises:
            parameters.append(self._premise_shifts)
        optimiser = Adam([parameter.requires_grad_() for parameter in parameters], beta2=0.99)
        batches = _batches(len(samples), schedule.batch_size, seed, samples.device)
        steps_between_checkpoints = math.ceil(schedule.steps / _CHECKPOINTS)
        for step in range(schedule.steps):
            if step % steps_between_checkpoints == 0:
                yield
            batch = next(batches)
            weights = row_weights[:, batch] * (len(samples) / len(batch))
            with torch.enable_grad():
                losses = self._losses(samples.inputs[batch], samples.targets[batch])
                cost = (losses * weights).sum() + self._penalty()
            progress = (step + 0.5) / schedule.steps
            warm_up = min(progress / _WARM_UP_SHARE, 1.0)
            optimiser.descend(cost, warm_up * cosine_rate(schedule.learning_rate, progress))
            advance(1)
        yield

    def errors_and_losses(self, samples: Samples) -> tuple[Tensor, Tensor]:
        """The errors of the mean (members, outputs, rows), and the whole loss (members, rows)."""
        errors = []
        losses = []
        for inputs, targets in zip(
            samples.inputs.split(_ROWS_AT_ONCE), samples.targets.split(_ROWS_AT_ONCE), strict=True
        ):
            outputs = self._outputs(inputs)
            errors.append(targets.T - self._clipped(outputs)[:, :, 0])
            losses.append(self._losses(inputs, targets))
        return torch.cat(errors, dim=-1), torch.cat(losses, dim=-1)

    def _planes(self) -> Tensor:
        """Shaped (members, outputs, planes, rules, terms). The first is the mean's."""
        learned = (self._common + self._own) @ self._whitening * self._error_size[:, None, None, None]
        is_mean = identity(self._mixing.shape[1], like=learned)[0]
        return learned + is_mean[:, None, None] * self._first_plane.T[:, None, None]

    def _level_constants(self) -> Tensor:
        """Shaped (members, outputs, levels, rules)."""
        return self._first_offsets[:, :, None] + self._level_shifts * self._error_size[:, None, None]

    def _outputs(self, inputs: Tensor) -> Tensor:
        """Shaped (members, outputs, 1 + levels, rows), before any sorting or clipping."""
        rulebase = self._problem.rulebase
        columns = inputs.T.contiguous()
        strengths = rulebase.firing(self.premises[..., None], columns[self._problem.premise_inputs])
        planes = self._planes()
        by_rule = (planes.flatten(0, -2) @ rulebase.terms(columns)).unflatten(0, planes.shape[:-1])
        by_plane = (by_rule * strengths[:, None, None]).sum(-2)
        if not self._problem.levels:
            return by_plane
        constants = torch.nn.functional.pad(self._level_constants(), (0, 0, 1, 0))
        return self._mixing @ by_plane + constants @ strengths[:, None]

    def _clipped(self, outputs: Tensor) -> Tensor:
        if self._problem.limits is None:
            return outputs
        lowest, highest = self._problem.limits[:, :, None, None]
        return outputs.clamp(lowest, highest)

    def _losses(self, inputs: Tensor, targets: Tensor) -> Tensor:
        """Each member's loss on each row."""
        errors = targets.T[:, None] - self._clipped(self._outputs(inputs))
        mean_errors, quantile_errors = errors.split([1, len(self._levels)], dim=2)
        losses = mean_errors.square().squeeze(2)
        if self._problem.levels:
            pinball_losses = pinball(quantile_errors, self._levels[:, None]).mean(2)
            losses = losses + _PINBALL_WEIGHT * self._error_size[:, None] * pinball_losses
        return losses.sum(1)

    def _penalty(self) -> Tensor:
        own = self._own.square().sum((2, 3, 4)) + self._level_shifts.square().sum((2, 3)) / max(len(self._levels), 1)
        common = _COMMON_PLANE_SHARE * self._common.square().sum((2, 3, 4))
        ridge_cost = self._ridges @ (own + common) @ self._error_size.square()
        return ridge_cost + self._problem.premise_penalty * (self.premises - self._anchors).square().sum()


def _whitening(terms: Tensor, weights: Tensor) -> Tensor:
    """A symmetric matrix that makes the terms less alike. Descent is slow along inputs that move together."""
    covariance = terms.T @ (terms * weights[:, None])
    variances, directions = torch.linalg.eigh(covariance.cpu().double())  # MPS lacks it.
    stretch = (variances.clamp_min(0.0) + _WHITENING_FLOOR).rsqrt()
    return ((directions * stretch) @ directions.T).to(terms)


def _mixing(levels: list[float]) -> Tensor:
    """How much of each plane the mean and each quantile take, shaped (1 + levels, planes)."""
    normal_scores = torch.special.ndtri(torch.tensor(levels, dtype=torch.float64, device="cpu"))
    shapes = [torch.ones_like(normal_scores), normal_scores, (normal_scores.square() - 1) / 2]
    n_shapes = min(len(levels), _SHAPE_PLANES)
    mixing = normal_scores.new_zeros(1 + len(levels), 1 + n_shapes)
    mixing[:, 0] = 1.0
    mixing[1:, 1:] = 0.5 * torch.stack(shapes, dim=1)[:, :n_shapes]
    return mixing


def _error_quantiles(errors: Tensor, weights: Tensor, levels: Tensor) -> Tensor:
    """The weighted quantiles of each output's errors, shaped (outputs, levels)."""
    sorted_errors, order = errors.T.contiguous().sort(dim=1)
    positions = torch.searchsorted(weights[order].cumsum(1), levels.expand(len(order), -1).contiguous())
    return sorted_errors.gather(1, positions.clamp_max(len(errors) - 1))


def _batches(n_rows: int, batch_size: int, seed: int, device: torch.device) -> Iterator[Tensor]:
    generator = torch.Generator().manual_seed(seed)  # It is on the CPU, so that every device sees the same batches.
    while True:
        shuffled = torch.randperm(n_rows, generator=generator, device="cpu").to(device)
        yield from shuffled.tensor_split(math.ceil(n_rows / batch_size))
