"""The hybrid tuner: least squares for the consequents, and Levenberg-Marquardt steps for the premises."""

from collections.abc import Callable
from typing import NamedTuple

import torch
from torch import Tensor

from sunvane.models.anfis._objective import FLOAT32_MSE_FLOOR, Objective, Solution, Tuned, identity

USUAL_STEPS = 30
_FIRST_DAMPING = 1.0  # as a share of the mean curvature
_DAMPING_RISE = 5  # after a step that fails
_DAMPING_FALL = 3  # after a step that gains
_TRIES_PER_STEP = 8
_STALLS_TO_STOP = 2
# On many rows a step is aimed in float32, which is twice as fast, unless the ridge or the error is too small for it.
_MANY_ROWS = 20_000
_FLOAT32_RIDGE_FLOOR = 1e-7


class _Step(NamedTuple):
    """Where a step ended, and the damping for the next one."""

    premises: Tensor
    solution: Solution
    cost: float
    damping: float


def tune_hybrid(
    objective: Objective,
    premises: Tensor,
    steps: int,
    advance: Callable[[int], None] = lambda steps: None,
    tolerance: float = 1e-4,
) -> Tuned:
    """Descend from `premises`, until two steps in a row each gain less than the share `tolerance` of the cost."""
    solution = objective.solve(premises[None])
    current = _Step(premises, solution, float(solution.cost), _FIRST_DAMPING)
    history = [float(solution.mse)]
    stalls = 0
    for _ in range(steps):
        better = _step_downhill(objective, current)
        if better is None:
            break
        if current.cost - better.cost < tolerance * current.cost:
            stalls += 1
        else:
            stalls = 0
        current = better
        history.append(float(current.solution.mse))
        advance(1)
        if stalls == _STALLS_TO_STOP:
            break
    return Tuned(current.premises, current.solution.consequents[0], history)


def _step_downhill(objective: Objective, current: _Step) -> _Step | None:
    """Raise the damping, which shortens the step, until the cost falls. None if it never does."""
    curvature, descent = _gauss_newton(objective, current.premises, current.solution)
    unit_damping = curvature.diagonal().mean() * identity(len(curvature), like=curvature)
    damping = current.damping
    for _ in range(_TRIES_PER_STEP):
        cholesky, _ = torch.linalg.cholesky_ex(curvature + damping * unit_damping)
        premises = current.premises + torch.cholesky_solve(descent[:, None], cholesky).squeeze(1)
        solution = objective.solve(premises[None])
        cost = float(solution.cost)
        if cost < current.cost:
            return _Step(premises, solution, cost, damping / _DAMPING_FALL)
        damping *= _DAMPING_RISE
    return None


def _gauss_newton(objective: Objective, premises: Tensor, solution: Solution) -> tuple[Tensor, Tensor]:
    """The curvature and the downhill direction in the premises, given that the consequents will follow them."""
    products = _jacobian_products(objective, premises, solution)
    sizes = [len(premises), objective.rulebase.n_consequents, 1]
    with_premises, with_consequents, with_residuals = products.split(sizes, dim=1)
    # Solving the consequents again absorbs a part of any change in the premises (a Schur complement).
    absorbed = torch.linalg.solve_triangular(solution.cholesky[0], with_consequents.T, upper=False)
    curvature = with_premises - absorbed.T @ absorbed
    curvature.diagonal().add_(objective.premise_penalty)
    descent = with_residuals.squeeze(1) - objective.premise_penalty * (premises - objective.anchor)
    return curvature, descent


def _jacobian_products(objective: Objective, premises: Tensor, solution: Solution) -> Tensor:
    """The premises' Jacobian times itself, times the consequents' Jacobian, and times the residuals, side by side."""
    rulebase = objective.rulebase
    dtype = _aiming_precision(objective, solution)
    consequents = solution.consequents[0].to(dtype)
    n_columns = len(premises) + rulebase.n_consequents + 1
    products = premises.new_zeros(len(premises), n_columns)
    for exact_chunk in objective.rows.chunks(elements_per_row=n_columns):
        chunk = exact_chunk.to(dtype)
        terms = rulebase.terms(chunk.inputs)
        root_weights = chunk.weights.sqrt()
        # With a copy of the premises for each row, one backward pass gives the whole Jacobian.
        copies = premises.to(dtype)[:, None].expand(-1, len(chunk)).requires_grad_()
        with torch.enable_grad():
            strengths = rulebase.firing(copies, chunk.inputs)
            output = (strengths * (consequents @ terms)).sum(0)
            total = output @ root_weights
        (premise_jacobian,) = torch.autograd.grad(total, copies)
        consequent_jacobian = (strengths[:, None] * (terms * root_weights)).flatten(0, 1)
        residuals = (chunk.target - output) * root_weights
        products += premise_jacobian @ torch.cat([premise_jacobian, consequent_jacobian, residuals[None]]).T
    return products


def _aiming_precision(objective: Objective, solution: Solution) -> torch.dtype:
    has_many_rows = len(objective.rows) > _MANY_ROWS
    if has_many_rows and objective.ridge >= _FLOAT32_RIDGE_FLOOR and solution.mse > FLOAT32_MSE_FLOOR:
        return torch.float32
    return objective.anchor.dtype
