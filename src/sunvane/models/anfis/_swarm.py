"""PSO, GA and DE over an ANFIS, with each generation scored as tensors."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from sunvane._errors import SunvaneError
from sunvane.models.anfis._objective import FLOAT32_MSE_FLOOR, Objective, Tuned
from sunvane.optimize import minimize

# Half-widths of the box around the starting system, in scaled units.
_PREMISE_REACH = 1.5
_CONSEQUENT_REACH = 2.0
_COMPILED_KINDS = {"bell", "gaussian"}
_COMPILED_MSE_FLOOR = 1e-7
_MOST_COMPILED_ELEMENTS = 2**24  # the kernel keeps every row's term pairs


class _Scorer:
    """Scores populations for `minimize`, and remembers the error, without penalties, of the best member."""

    def __init__(self, objective: Objective, first_mse: float, solves: bool) -> None:
        self.exact, self.solves, self.objective = objective, solves, _quickest(objective, first_mse, solves)
        self.best_cost = self.best_mse = np.inf

    def __call__(self, population: NDArray[np.float64]) -> NDArray[np.float64]:
        anchor, rulebase = self.objective.anchor, self.objective.rulebase
        members = torch.as_tensor(population, dtype=anchor.dtype, device=anchor.device)
        size = max(self.objective.rows.batch_elements // (rulebase.n_rules * rulebase.n_terms) ** 2, 1)
        costs, errors = torch.cat([self._score(group) for group in members.split(size)], dim=1).cpu().numpy()
        best = costs.argmin()
        if costs[best] < self.best_cost:
            self.best_cost, self.best_mse = costs[best], float(errors[best])
            if anchor.dtype != self.exact.anchor.dtype and self.best_mse <= FLOAT32_MSE_FLOOR:
                self.objective = _quickest(self.exact, self.best_mse, self.solves)
        return costs

    def _score(self, members: Tensor) -> Tensor:
        n_premises = len(self.objective.anchor)
        if members.shape[1] == n_premises:
            solution = self.objective.solve(members)
            return torch.stack([solution.cost, solution.mse])
        premises = members[:, :n_premises]
        consequents = members[:, n_premises:].unflatten(1, (self.objective.rulebase.n_rules, -1))
        mse = self.objective.mse(premises, consequents)
        return torch.stack([mse + self.objective.penalty(premises, consequents), mse])


def _quickest(objective: Objective, mse: float, solves: bool) -> Objective:
    """The same objective, as roughly as a scaled error of `mse` allows."""
    dtype = torch.float32 if mse > FLOAT32_MSE_FLOOR else objective.anchor.dtype
    kind, rulebase, rows = Objective, objective.rulebase, objective.rows.to(dtype)
    suits_the_kernel = set(rulebase.kinds) <= _COMPILED_KINDS and mse > _COMPILED_MSE_FLOOR
    if solves and suits_the_kernel and rows.x.is_cpu and len(rows) * rulebase.n_terms**2 <= _MOST_COMPILED_ELEMENTS:
        from sunvane.models.anfis._compiled import CompiledObjective  # only now, since it imports numba

        kind = CompiledObjective
    return kind(rulebase, rows, objective.anchor.to(dtype), objective.ridge, objective.premise_penalty)


def tune_swarm(
    objective: Objective,
    method: str,
    population: int,
    iterations: int,
    search_consequents: bool,
    options: Mapping[str, Any] | None,
    seed: int,
    advance: Callable[[int], None],
) -> Tuned:
    """Search a box around the starting system, which is itself the first member."""
    anchor = objective.anchor
    start = objective.solve(anchor[None])
    centre, reach = anchor.cpu().numpy(), np.full(len(anchor), _PREMISE_REACH)
    if search_consequents:
        centre = np.concatenate([centre, start.consequents.flatten().cpu().numpy()])
        reach = np.concatenate([reach, np.full(start.consequents.numel(), _CONSEQUENT_REACH)])
    # Members start from near to far: in many dimensions, an even draw from the box holds no good system.
    rng = np.random.default_rng([seed, 1])
    distance = np.linspace(0.0, 1.0, population)[:, None]
    initial = centre + distance * reach * rng.uniform(-1.0, 1.0, (population, len(centre)))

    history = [float(start.mse)]
    scorer = _Scorer(objective, history[0], solves=not search_consequents)

    def record(_cost: float) -> None:
        history.append(scorer.best_mse)
        advance(1)

    try:
        result = minimize(
            scorer,
            centre - reach,
            centre + reach,
            method=method,
            population=population,
            iterations=iterations,
            seed=seed,
            initial=initial,
            options=options,
            callback=record,
        )
    except ValueError as error:
        raise SunvaneError(f"The {method} tuner stopped. {error}") from error
    best = torch.as_tensor(result.x, dtype=anchor.dtype, device=anchor.device)
    premises = best[None, : len(anchor)]
    if search_consequents:
        consequents = best[len(anchor) :].view(start.consequents.shape)
    else:
        consequents = objective.solve(premises).consequents
    history[-1] = float(objective.mse(premises, consequents))
    return Tuned(premises[0], consequents[0], history)
