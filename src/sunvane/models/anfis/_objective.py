"""What every tuner minimises, with the consequents solved by ridge regression (variable projection)."""

import math
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import torch
from torch import Tensor

from sunvane.models.anfis._rows import Rows
from sunvane.models.anfis._rulebase import RuleBase, floored, outer

# The ridge pulls the rules toward their common plane, and that plane toward zero only this much as hard.
_COMMON_PLANE_SHARE = 0.1
FLOAT32_MSE_FLOOR = 1e-3  # float32 tells systems apart well unless their scaled error is as small as this
_JITTER_IN_EPSILONS = 8  # just above the rounding in the Gram matrix, so that Cholesky succeeds at ridge 0


class Solution(NamedTuple):
    """One entry for each candidate. `mse` is in scaled units; `cost` adds the penalties to it."""

    consequents: Tensor
    cholesky: Tensor
    mse: Tensor
    cost: Tensor


class Tuned(NamedTuple):
    """What a tuner hands back, with the scaled training MSE at its start and after each step."""

    premises: Tensor
    consequents: Tensor
    history: list[float]


@dataclass(frozen=True)
class Objective:
    """Weighted mean squared error + ridge × the rules' disagreement + premise_penalty × |premises - anchor|²."""

    rulebase: RuleBase
    rows: Rows
    anchor: Tensor
    ridge: float
    premise_penalty: float

    def solve(self, premises: Tensor) -> Solution:
        """The best consequents for each row of `premises`. The cost is infinite where there are none."""
        gram, moment = self.normal_equations(premises)
        consequents, cholesky, failed = self.solve_normal_equations(gram, moment, self._ridge_matrix)
        flat = consequents.flatten(1)
        penalised = self._mean_square - (flat * moment).sum(-1)
        mse = (penalised + (((gram @ flat[..., None])[..., 0] - moment) * flat).sum(-1)).clamp_min(0.0)
        cost = penalised + self._premise_cost(premises)
        return Solution(consequents, cholesky, mse, cost.masked_fill(failed | ~cost.isfinite(), torch.inf))

    def mse(self, premises: Tensor, consequents: Tensor) -> Tensor:
        """The error of each candidate with the consequents that it is given."""
        total = premises.new_zeros(len(premises))
        for chunk in self.rows.chunks(len(premises) * (premises.shape[1] + self.rulebase.n_rules)):
            output = self.rulebase.output(premises[..., None], consequents, chunk.x)
            total = total + (output - chunk.y).square() @ chunk.weights
        return total

    def penalty(self, premises: Tensor, consequents: Tensor) -> Tensor:
        flat = consequents.flatten(1)
        return ((flat @ self._ridge_matrix) * flat).sum(-1) + self._premise_cost(premises)

    def normal_equations(self, premises: Tensor) -> tuple[Tensor, Tensor]:
        """Gram matrices and right-hand sides for the consequents of each candidate.

        Entry (rule r, term i; rule s, term j) is the sum over rows of (w_r w_s)(t_i t_j). Both factors are
        symmetric, so a product of unordered pairs gives every entry with about a quarter of the arithmetic.
        On a grid the pairs are those of each input's memberships, which are fewer still: 81 in place of 136 for 2⁴.
        """
        n_rules, n_terms = self.rulebase.n_rules, self.rulebase.n_terms
        n_rule_pairs, n_term_pairs = self._n_rule_pairs, _n_pairs(n_terms)
        sums = premises.new_zeros(n_term_pairs, len(premises), n_rule_pairs)
        moment = premises.new_zeros(len(premises), n_rules, n_terms)
        per_row = n_rule_pairs + premises.shape[1]
        for chunk in self.rows.chunks(per_row + n_term_pairs):
            terms = self.rulebase.terms(chunk.x)
            term_pairs = _pair_products(terms, terms.new_empty(n_term_pairs, len(chunk))) * chunk.weights
            targets = (terms * (chunk.y * chunk.weights)).T
            size = min(max(chunk.batch_elements // (per_row * len(chunk)), 1), len(premises))
            workspace = terms.new_empty(size, n_rule_pairs, len(chunk))  # reused: fresh pages cost more than the sums
            for start in range(0, len(premises), size):
                batch = slice(start, start + size)
                factors = [floored(shares) for shares in self.rulebase.factors(premises[batch, :, None], chunk.x)]
                strengths = reduce(outer, factors)
                rule_pairs = _rule_pairs(factors, workspace[: len(strengths)]).flatten(0, 1)
                # The narrow factor goes on the left: MKL is up to three times slower the other way round.
                sums[:, batch] += (term_pairs @ rule_pairs.T).unflatten(1, (-1, n_rule_pairs))
                moment[batch] += strengths @ targets
        gram = sums.permute(1, 2, 0).flatten(1).index_select(1, self._gram_index)
        return gram.view(len(premises), n_rules * n_terms, -1), moment.flatten(1)

    def solve_normal_equations(self, gram: Tensor, moment: Tensor, ridges: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """Consequents, Cholesky factors, and which factorisations failed."""
        system = gram + ridges
        diagonal = system.diagonal(dim1=-2, dim2=-1)
        diagonal += diagonal.sum(-1, keepdim=True) * (_JITTER_IN_EPSILONS * torch.finfo(gram.dtype).eps)
        cholesky, status = torch.linalg.cholesky_ex(system)
        half = torch.linalg.solve_triangular(cholesky, moment[..., None], upper=False)
        solved = torch.linalg.solve_triangular(cholesky.mT, half, upper=True)
        return solved.reshape(len(system), self.rulebase.n_rules, -1), cholesky, status != 0

    @cached_property
    def unit_ridge_matrix(self) -> Tensor:
        n_rules, device, dtype = self.rulebase.n_rules, self.anchor.device, self.anchor.dtype
        across_rules = torch.eye(n_rules, device=device, dtype=dtype) - (1 - _COMMON_PLANE_SHARE) / n_rules
        return torch.kron(across_rules, torch.eye(self.rulebase.n_terms, device=device, dtype=dtype))

    @cached_property
    def _ridge_matrix(self) -> Tensor:
        return self.ridge * self.unit_ridge_matrix

    @cached_property
    def _mean_square(self) -> Tensor:
        return self.rows.y.square() @ self.rows.weights

    @property
    def _n_rule_pairs(self) -> int:
        sizes = self.rulebase.factor_sizes
        return _n_pairs(sizes[0]) if len(sizes) == 1 else math.prod(map(_n_distinct, sizes))

    @cached_property
    def _gram_index(self) -> Tensor:
        rules, *others = (_pair_positions(size, self.anchor.device) for size in self.rulebase.factor_sizes)
        for own in others:
            rules = (rules[:, None, :, None] * _n_distinct(len(own)) + own[None, :, None, :]).flatten(2).flatten(0, 1)
        terms = _pair_positions(self.rulebase.n_terms, self.anchor.device)
        return (rules[:, None, :, None] * _n_pairs(len(terms)) + terms[None, :, None, :]).flatten()

    def _premise_cost(self, premises: Tensor) -> Tensor:
        return self.premise_penalty * (premises - self.anchor).square().sum(-1)


def _n_pairs(n: int) -> int:
    return n * (n // 2 + 1)


def _n_distinct(n: int) -> int:
    """Of the pair products, those that are no repeats. They come first."""
    return n * (n + 1) // 2


def _rule_pairs(factors: list[Tensor], out: Tensor) -> Tensor:
    if len(factors) == 1:
        return _pair_products(factors[0], out)
    pairs = [
        _pair_products(one, one.new_empty(len(one), _n_pairs(one.shape[1]), one.shape[2]))[
            :, : _n_distinct(one.shape[1])
        ]
        for one in factors
    ]
    left, right = (floored(reduce(outer, half)) for half in (pairs[: len(pairs) // 2], pairs[len(pairs) // 2 :]))
    torch.mul(left.unsqueeze(-2), right.unsqueeze(-3), out=out.unflatten(1, (left.shape[1], -1)))
    return out


def _pair_products(factors: Tensor, out: Tensor) -> Tensor:
    """Products of all unordered pairs along axis -2: each factor times the next 0 to n/2 around a circle."""
    n = factors.shape[-2]
    shifted = torch.cat([factors, factors[..., : n // 2, :]], dim=-2).unfold(-2, n, 1).mT
    torch.mul(factors.unsqueeze(-3), shifted, out=out.unflatten(-2, (-1, n)))
    return out


def _pair_positions(n: int, device: torch.device) -> Tensor:
    """Where `_pair_products` puts the product of factors a and b."""
    a = torch.arange(n, device=device)[:, None]
    b = a.T
    shift = (b - a) % n
    return torch.minimum(shift * n + a, (n - shift) % n * n + b)
