"""Least squares for the consequents, Levenberg-Marquardt for the premises."""

from collections.abc import Callable

import torch
from torch import Tensor

from sunvane.models.anfis._objective import FLOAT32_MSE_FLOOR, Objective, Solution, Tuned

_FIRST_DAMPING = 1.0  # as a share of the mean curvature
_RETRIES = 8
# On many rows a step is aimed in float32, which is twice as fast, unless the ridge or the error is too small for it.
_MANY_ROWS, _FLOAT32_RIDGE_FLOOR = 20_000, 1e-7


def tune_hybrid(
    objective: Objective,
    premises: Tensor,
    steps: int,
    advance: Callable[[int], None] = lambda steps: None,
    tolerance: float = 1e-4,
) -> Tuned:
    """Descend from `premises` until two steps in a row each gain less than `tolerance` of the cost."""
    current = objective.solve(premises[None])
    cost, history = float(current.cost), [float(current.mse)]
    identity = torch.eye(len(premises), device=premises.device, dtype=premises.dtype)
    damping, stalls = _FIRST_DAMPING, 0
    for _ in range(steps):
        curvature, descent = _gauss_newton(objective, premises, current)
        unit = curvature.diagonal().mean() * identity
        for _ in range(_RETRIES):
            cholesky, _ = torch.linalg.cholesky_ex(curvature + damping * unit)
            trial_premises = premises + torch.cholesky_solve(descent[:, None], cholesky)[:, 0]
            trial = objective.solve(trial_premises[None])
            if (trial_cost := float(trial.cost)) < cost:
                break
            damping *= 5
        else:
            break
        stalls = stalls + 1 if cost - trial_cost < tolerance * cost else 0
        premises, current, cost, damping = trial_premises, trial, trial_cost, damping / 3
        history.append(float(current.mse))
        advance(1)
        if stalls == 2:
            break
    return Tuned(premises, current.consequents[0], history)


def _gauss_newton(objective: Objective, premises: Tensor, solution: Solution) -> tuple[Tensor, Tensor]:
    """Curvature and downhill direction in the premises, allowing for the consequents following them."""
    rulebase, consequents, n_premises = objective.rulebase, solution.consequents[0], len(premises)
    products = premises.new_zeros(n_premises, n_premises + consequents.numel() + 1)
    is_rough = len(objective.rows) > _MANY_ROWS and objective.ridge >= _FLOAT32_RIDGE_FLOOR
    dtype = torch.float32 if is_rough and solution.mse > FLOAT32_MSE_FLOOR else premises.dtype
    for chunk in (rows.to(dtype) for rows in objective.rows.chunks(products.shape[1])):
        terms, root_weights = rulebase.terms(chunk.x), chunk.weights.sqrt()
        # With its own copy of the premises for each row, one backward pass gives the whole Jacobian.
        copies = premises.to(dtype)[:, None].expand(-1, len(chunk)).requires_grad_()
        with torch.enable_grad():
            strengths = rulebase.firing(copies, chunk.x)
            output = (strengths * (consequents.to(dtype) @ terms)).sum(0)
            total = output @ root_weights
        (jacobian,) = torch.autograd.grad(total, copies)
        design = (strengths[:, None] * (terms * root_weights)).flatten(0, 1)
        residuals = (chunk.y - output) * root_weights
        products += jacobian @ torch.cat([jacobian, design, residuals[None]]).T
    own, shared, descent = products.split([n_premises, consequents.numel(), 1], dim=1)
    absorbed = torch.linalg.solve_triangular(solution.cholesky[0], shared.T, upper=False)
    curvature = own - absorbed.T @ absorbed
    curvature.diagonal().add_(objective.premise_penalty)
    return curvature, descent[:, 0] - objective.premise_penalty * (premises - objective.anchor)
