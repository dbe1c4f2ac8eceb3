"""The layers of a fitted estimator: one system, or the mean of several."""

from collections.abc import Sequence

import torch
from torch import Tensor, nn

from sunvane.models._arrays import Arrays
from sunvane.models.anfis._layout import Layout
from sunvane.models.anfis._module import ANFIS, module_for
from sunvane.models.anfis._rulebase import RuleBase


class Average(nn.Module):
    """The mean of several `ANFIS` layers, its `members`."""

    def __init__(self, members: Sequence[ANFIS]) -> None:
        super().__init__()
        self.members = nn.ModuleList(members)
        self.n_inputs = members[0].n_inputs
        self.n_rules = sum(member.n_rules for member in members)

    def forward(self, x: Tensor) -> Tensor:
        """The output, shaped like that of a member. A mean of sorted quantiles is sorted too."""
        return torch.stack([member(x) for member in self.members]).mean(0)

    def firing_strengths(self, x: Tensor) -> Tensor:
        """Each rule's share of the output, member after member. The shares add up to 1."""
        return torch.cat([member.firing_strengths(x) for member in members_of(self)], dim=-1) / len(self.members)


def members_of(module: ANFIS | Average) -> list[ANFIS]:
    return [layer for layer in module.modules() if isinstance(layer, ANFIS)]


def load_module(
    rulebase: RuleBase, layout: Layout, members: list[Arrays], device: torch.device, quantiles: list[float] | None
) -> ANFIS | Average:
    """A layer that holds each member's arrays. It gives the mean if `quantiles` is None."""
    layers = []
    for number, arrays in enumerate(members):
        layer = module_for(
            rulebase,
            device,
            n_inputs=len(arrays["input_offset"]),
            premise_inputs=layout.premise_inputs_of(number),
            n_outputs=layout.n_outputs,
            quantiles=quantiles,
        )
        layer.load_state_dict({name: torch.from_numpy(arrays[name].copy()) for name in layer.state_dict()})
        layers.append(layer)
    return layers[0] if len(layers) == 1 else Average(layers)


def member_arrays(module: ANFIS | Average) -> list[Arrays]:
    """What `load_module` takes."""
    states = [layer.state_dict() for layer in members_of(module)]
    return [{name: tensor.cpu().numpy().copy() for name, tensor in state.items()} for state in states]
