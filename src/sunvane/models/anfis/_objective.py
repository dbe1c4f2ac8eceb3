"""What every tuner minimises. For given premises the consequents are solved by ridge regression (variable projection).

Most methods take many *candidates* at once: `premises` is then shaped (candidates, parameters). Errors are in
standardised units.
"""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import torch
from torch import Tensor

from sunvane.models.anfis._pairs import count_pairs, count_rule_pairs, gram_index, pair_products, rule_pair_products
from sunvane.models.anfis._rows import Rows
from sunvane.models.anfis._rulebase import RuleBase, floored, outer

FLOAT32_MSE_FLOOR = 1e-3  # float32 tells systems apart well, unless their error is as small as this.
# The ridge pulls the rules toward their common plane. It pulls that plane toward zero only this much as hard.
_COMMON_PLANE_SHARE = 0.1
_JITTER_IN_EPSILONS = 8  # This is just above the Gram matrix's rounding, so that Cholesky succeeds with no ridge.


class Solution(NamedTuple):
    """Each field has an entry for each candidate. `cost` is `mse` plus the penalties."""

    consequents: Tensor
    cholesky: Tensor
    mse: Tensor
    cost: Tensor


class LinearSolution(NamedTuple):
    """Each field has an entry for each candidate. `has_failed` says that there is no Cholesky factor."""

    consequents: Tensor
    cholesky: Tensor
    has_failed: Tensor


class Tuned(NamedTuple):
    """What a tuner gives back. `history` has the training MSE at the start and after each step."""

    premises: Tensor
    consequents: Tensor
    history: list[float]


@dataclass(frozen=True)
class Objective:
    """The weighted MSE + ridge × the rules' disagreement + premise_penalty × |premises - anchor|².

    The `anchor` is the premises before any tuning.
    """

    rulebase: RuleBase
    rows: Rows
    anchor: Tensor
    ridge: float
    premise_penalty: float

    def solve(self, premises: Tensor) -> Solution:
        """The best consequents for each candidate. The cost is infinite where there are none."""
        gram, moment = self.normal_equations(premises)
        solved = self.solve_normal_equations(gram, moment, self._ridge_matrix)
        consequents = solved.consequents.flatten(1)
        # At the solution, both errors follow from the normal equations, with no second pass over the rows.
        mse_and_ridge_cost = self._mean_square_target - (consequents * moment).sum(-1)
        fitted_moment = (gram @ consequents.unsqueeze(-1)).squeeze(-1)
        ridge_cost = ((moment - fitted_moment) * consequents).sum(-1)
        mse = (mse_and_ridge_cost - ridge_cost).clamp_min(0.0)
        cost = mse_and_ridge_cost + self._premise_cost(premises)
        cost = cost.masked_fill(solved.has_failed | ~cost.isfinite(), torch.inf)
        return Solution(solved.consequents, solved.cholesky, mse, cost)

    def mse(self, premises: Tensor, consequents: Tensor) -> Tensor:
        """The error of each candidate, with the consequents that it is given."""
        n_candidates, n_premises = premises.shape
        total = premises.new_zeros(n_candidates)
        for chunk in self.rows.chunks(elements_per_row=n_candidates * (n_premises + self.rulebase.n_rules)):
            output = self.rulebase.output(premises[..., None], consequents, chunk.inputs)
            total = total + (output - chunk.target).square() @ chunk.weights
        return total

    def penalty(self, premises: Tensor, consequents: Tensor) -> Tensor:
        """What the cost adds to the error of each candidate."""
        consequents = consequents.flatten(1)
        ridge_cost = ((consequents @ self._ridge_matrix) * consequents).sum(-1)
        return ridge_cost + self._premise_cost(premises)

    def normal_equations(self, premises: Tensor) -> tuple[Tensor, Tensor]:
        """For each candidate, the Gram matrix and the right-hand side (the moment) that its consequents solve."""
        n_candidates, n_premises = premises.shape
        n_rule_pairs = count_rule_pairs(self.rulebase.factor_sizes)
        n_term_pairs = count_pairs(self.rulebase.n_terms)
        pair_sums = premises.new_zeros(n_term_pairs, n_candidates, n_rule_pairs)
        moment = premises.new_zeros(n_candidates, self.rulebase.n_rules, self.rulebase.n_terms)
        for chunk in self.rows.chunks(elements_per_row=n_rule_pairs + n_premises + n_term_pairs):
            self._add_chunk(premises, chunk, pair_sums, moment)
        sums_by_candidate = pair_sums.movedim(0, -1).flatten(1)
        gram = sums_by_candidate.index_select(1, self._gram_index)
        return gram.view(n_candidates, self.rulebase.n_consequents, -1), moment.flatten(1)

    def solve_normal_equations(self, gram: Tensor, moment: Tensor, ridge_matrix: Tensor) -> LinearSolution:
        """Solve (gram + ridge_matrix) @ consequents = moment, for each candidate."""
        matrix = gram + ridge_matrix
        diagonal = matrix.diagonal(dim1=-2, dim2=-1)
        diagonal += diagonal.sum(-1, keepdim=True) * (_JITTER_IN_EPSILONS * torch.finfo(gram.dtype).eps)
        cholesky, status = torch.linalg.cholesky_ex(matrix)
        half_solved = torch.linalg.solve_triangular(cholesky, moment[..., None], upper=False)
        solved = torch.linalg.solve_triangular(cholesky.mT, half_solved, upper=True)
        consequents = solved.reshape(len(matrix), self.rulebase.n_rules, -1)
        return LinearSolution(consequents, cholesky, has_failed=status != 0)

    @cached_property
    def unit_ridge_matrix(self) -> Tensor:
        """The matrix M for which cᵀ M c is the cost of the consequents c, at a ridge of 1."""
        n_rules = self.rulebase.n_rules
        across_rules = identity(n_rules, like=self.anchor) - (1 - _COMMON_PLANE_SHARE) / n_rules
        return torch.kron(across_rules, identity(self.rulebase.n_terms, like=self.anchor))

    def _add_chunk(self, premises: Tensor, chunk: Rows, pair_sums: Tensor, moment: Tensor) -> None:
        """Add some rows to `pair_sums` and `moment`, for as many candidates at a time as fit in a batch."""
        n_term_pairs, n_candidates, n_rule_pairs = pair_sums.shape
        terms = self.rulebase.terms(chunk.inputs)
        term_pairs = pair_products(terms, terms.new_empty(n_term_pairs, len(chunk))) * chunk.weights
        term_targets = (terms * (chunk.target * chunk.weights)).T

        elements_per_candidate = (n_rule_pairs + premises.shape[1]) * len(chunk)
        batch_size = min(max(chunk.batch_elements // elements_per_candidate, 1), n_candidates)
        # One workspace serves every batch, since fresh pages of memory cost more than the sums.
        workspace = terms.new_empty(batch_size, n_rule_pairs, len(chunk))
        for start in range(0, n_candidates, batch_size):
            batch = slice(start, start + batch_size)
            factors = [floored(factor) for factor in self.rulebase.factors(premises[batch, :, None], chunk.inputs)]
            strengths = reduce(outer, factors)
            rule_pairs = rule_pair_products(factors, workspace[: len(strengths)]).flatten(0, 1)
            # The narrow matrix goes on the left: MKL is up to three times slower the other way round.
            pair_sums[:, batch] += (term_pairs @ rule_pairs.T).unflatten(1, (-1, n_rule_pairs))
            moment[batch] += strengths @ term_targets

    def _premise_cost(self, premises: Tensor) -> Tensor:
        return self.premise_penalty * (premises - self.anchor).square().sum(-1)

    @cached_property
    def _ridge_matrix(self) -> Tensor:
        return self.ridge * self.unit_ridge_matrix

    @cached_property
    def _mean_square_target(self) -> Tensor:
        return self.rows.target.square() @ self.rows.weights

    @cached_property
    def _gram_index(self) -> Tensor:
        return gram_index(self.rulebase.factor_sizes, self.rulebase.n_terms, self.anchor.device)


def identity(size: int, like: Tensor) -> Tensor:
    """An identity matrix with the device and the precision of `like`."""
    return torch.eye(size, device=like.device, dtype=like.dtype)
