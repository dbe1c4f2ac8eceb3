"""ANFIS as a layer."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from sunvane._errors import SunvaneError
from sunvane.models.anfis._rulebase import RuleBase


class ANFIS(nn.Module):
    """A Sugeno fuzzy system that maps (..., n_inputs) to (..., 1), differentiable in its inputs and parameters.

    A new one spreads its memberships over -1 to 1. `ANFISRegressor.module_` is a fitted one, which takes and
    gives values in the data's own units.

    Parameters
    ----------
    n_inputs : size of the last axis of the input.
    n_mfs : memberships on the grid, for all inputs or for each.
    membership : "bell", "gaussian", "triangular", "trapezoidal" or "sigmoid", for all inputs or for each.
    order : 0 for constant consequents, 1 for linear ones.
    n_rules : instead of a grid, this many rules, each with its own membership on every input.

    References
    ----------
    Jang (1993), IEEE Transactions on Systems, Man, and Cybernetics 23(3), 665-685.
    """

    input_offset: Tensor
    input_scale: Tensor
    output_offset: Tensor
    output_scale: Tensor

    def __init__(
        self,
        n_inputs: int,
        n_mfs: int | Sequence[int] = 2,
        membership: str | Sequence[str] = "bell",
        order: int = 1,
        *,
        n_rules: int | None = None,
        device: torch.device | str | None = None,
        dtype: torch.dtype | None = None,
    ) -> None:
        super().__init__()
        if n_inputs < 1:
            raise SunvaneError(f"n_inputs must be 1 or more, not {n_inputs}.")
        grid = n_rules is None
        self._rulebase = rulebase = RuleBase.checked(n_inputs, membership, n_mfs if grid else n_rules, grid, order)
        rulebase.refuse_if_too_large()
        self.n_inputs, self.n_rules = n_inputs, rulebase.n_rules

        premises = torch.tensor(rulebase.spread_evenly([-1.0] * n_inputs, [1.0] * n_inputs), device=device, dtype=dtype)
        self.premises = nn.Parameter(premises)
        # Unequal, so that gradients flow from the first step; not random, so that no generator is touched.
        steps = torch.arange(1, 1 + self.n_rules * rulebase.n_terms, device=premises.device, dtype=premises.dtype)
        self.consequents = nn.Parameter(0.1 * steps.sin().view(self.n_rules, -1))
        self.register_buffer("input_offset", premises.new_zeros(n_inputs))
        self.register_buffer("input_scale", premises.new_ones(n_inputs))
        self.register_buffer("output_offset", premises.new_zeros(1))
        self.register_buffer("output_scale", premises.new_ones(1))

    def forward(self, x: Tensor) -> Tensor:
        output = self._rulebase.output(self.premises[:, None], self.consequents, self._scaled_columns(x))
        return output.reshape(*x.shape[:-1], 1) * self.output_scale + self.output_offset

    def firing_strengths(self, x: Tensor) -> Tensor:
        """Each rule's share of the output, (..., n_rules). The shares add up to 1."""
        strengths = self._rulebase.firing(self.premises[:, None], self._scaled_columns(x))
        return strengths.T.reshape(*x.shape[:-1], self.n_rules)

    def extra_repr(self) -> str:
        return f"n_inputs={self.n_inputs}, n_rules={self.n_rules}, order={self._rulebase.order}"

    def _scaled_columns(self, x: Tensor) -> Tensor:
        if x.shape[-1:] != (self.n_inputs,):
            raise SunvaneError(f"This ANFIS takes a last axis of {self.n_inputs} inputs, not shape {tuple(x.shape)}.")
        return ((x - self.input_offset) / self.input_scale).reshape(-1, self.n_inputs).T.contiguous()


def module_for(rulebase: RuleBase, device: torch.device, dtype: torch.dtype) -> ANFIS:
    n_rules = None if rulebase.grid else rulebase.n_rules
    return ANFIS(
        len(rulebase.kinds),
        rulebase.counts,
        rulebase.kinds,
        rulebase.order,
        n_rules=n_rules,
        device=device,
        dtype=dtype,
    )
