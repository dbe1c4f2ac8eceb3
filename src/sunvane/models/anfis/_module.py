"""ANFIS as a layer."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from sunvane._errors import SunvaneError
from sunvane.models._device import widest_float
from sunvane.models.anfis._rulebase import RuleBase

_FIRST_CONSEQUENT_SIZE = 0.1


class ANFIS(nn.Module):
    """An adaptive neuro-fuzzy inference system (a Sugeno system), as a differentiable PyTorch layer.

    Each rule r fires with a strength w_r, the product of its membership degrees. The output is the weighted mean
    y = Σ w_r (b_r + a_r · x) / Σ w_r.

    A new layer spreads its memberships over -1 to 1, so give it inputs of about that size. `ANFISRegressor.module_`
    is a fitted one, which takes and gives values in the data's own units.

    Parameters
    ----------
    n_inputs : the size of the last axis of the input.
    n_mfs : the number of membership functions on the grid, for all inputs or for each.
    membership : "bell", "gaussian", "triangular", "trapezoidal" or "sigmoid", for all inputs or for each.
    order : 0 for constant consequents, 1 for linear ones.
    n_rules : instead of a grid, this many rules, each with its own membership function on every input.
    device, dtype : as for any PyTorch layer.

    Raises
    ------
    SunvaneError
        Above 256 rules, 100,000 inputs or 10 million parameters.

    References
    ----------
    Jang (1993), IEEE Transactions on Systems, Man, and Cybernetics 23(3), 665-685.

    Examples
    --------
    >>> import torch
    >>> layer = sv.ANFIS(n_inputs=3, n_mfs=2)
    >>> layer
    ANFIS(n_inputs=3, n_rules=8, order=1)
    >>> layer(torch.zeros(32, 3)).shape
    torch.Size([32, 1])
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
        if n_rules is None:
            rulebase = RuleBase.checked(n_inputs, membership, n_mfs, grid=True, order=order)
        else:
            rulebase = RuleBase.checked(n_inputs, membership, n_rules, grid=False, order=order)
        rulebase.check_size()
        self._rulebase = rulebase
        self.n_inputs = n_inputs
        self.n_rules = rulebase.n_rules

        first_premises = rulebase.spread_evenly(lowest=[-1.0] * n_inputs, highest=[1.0] * n_inputs)
        premises = torch.tensor(first_premises, device=device, dtype=dtype)
        self.premises = nn.Parameter(premises)
        # The consequents differ, so that gradients flow from the first step. They are sines, not random numbers, so
        # that the caller's generator is left alone.
        numbers = torch.arange(1, 1 + rulebase.n_consequents, device=premises.device, dtype=premises.dtype)
        self.consequents = nn.Parameter(_FIRST_CONSEQUENT_SIZE * numbers.sin().view(self.n_rules, -1))
        self.register_buffer("input_offset", premises.new_zeros(n_inputs))
        self.register_buffer("input_scale", premises.new_ones(n_inputs))
        self.register_buffer("output_offset", premises.new_zeros(1))
        self.register_buffer("output_scale", premises.new_ones(1))

    def forward(self, x: Tensor) -> Tensor:
        """The output, shaped (..., 1), for `x` shaped (..., n_inputs). A fitted layer gives the target's unit.

        Examples
        --------
        >>> import torch
        >>> sv.ANFIS(2)(torch.zeros(4, 10, 2)).shape
        torch.Size([4, 10, 1])
        """
        output = self._rulebase.output(self.premises[:, None], self.consequents, self._standardised_columns(x))
        return output.reshape(*x.shape[:-1], 1) * self.output_scale + self.output_offset

    def firing_strengths(self, x: Tensor) -> Tensor:
        """Each rule's share of the output, shaped (..., n_rules). The shares run from 0 to 1, and add up to 1.

        Examples
        --------
        >>> import torch
        >>> sv.ANFIS(1, n_mfs=2).firing_strengths(torch.zeros(1)).tolist()  # halfway between two memberships
        [0.5, 0.5]
        """
        strengths = self._rulebase.firing(self.premises[:, None], self._standardised_columns(x))
        return strengths.T.reshape(*x.shape[:-1], self.n_rules)

    def extra_repr(self) -> str:
        """The text that PyTorch prints after the layer's name."""
        return f"n_inputs={self.n_inputs}, n_rules={self.n_rules}, order={self._rulebase.order}"

    def _standardised_columns(self, x: Tensor) -> Tensor:
        """From (..., inputs) to (inputs, rows)."""
        if x.shape[-1:] != (self.n_inputs,):
            raise SunvaneError(f"This ANFIS takes a last axis of {self.n_inputs} inputs, not shape {tuple(x.shape)}.")
        standardised = (x - self.input_offset) / self.input_scale
        return standardised.reshape(-1, self.n_inputs).T.contiguous()


def module_for(rulebase: RuleBase, device: torch.device) -> ANFIS:
    """A layer with this structure, in the device's best precision. Its parameters are still to be loaded."""
    return ANFIS(
        rulebase.n_inputs,
        rulebase.counts,
        rulebase.kinds,
        rulebase.order,
        n_rules=None if rulebase.grid else rulebase.n_rules,
        device=device,
        dtype=widest_float(device),
    )
