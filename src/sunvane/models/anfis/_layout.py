"""What a fitted estimator is made of, as a saved model states it. This needs neither PyTorch nor scikit-learn."""

import math
from dataclasses import dataclass
from typing import Any, Self

from sunvane.models._arrays import Arrays, add_group, take_group
from sunvane.models.anfis._encoding import Encoding


@dataclass(frozen=True)
class Layout:
    """The systems of an estimator, and the shape of what they predict. The defaults describe a single plain system.

    Attributes
    ----------
    premise_inputs : for each member, the positions of the inputs that its rules fire on. The members' outputs are
        averaged. None is one member whose rules fire on all inputs.
    target_shape : the shape of one row of the target, which is empty for a plain number.
    quantiles : their levels. Each member then has a second layer, with the same memberships.
    """

    premise_inputs: list[list[int]] | None = None
    target_shape: tuple[int, ...] = ()
    quantiles: list[float] | None = None

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        return cls(**state.get("layout", {}))  # The first format has none.

    @property
    def n_outputs(self) -> int:
        return math.prod(self.target_shape)

    @property
    def n_members(self) -> int:
        return len(self.premise_inputs) if self.premise_inputs else 1

    def premise_inputs_of(self, member: int) -> list[int] | None:
        return self.premise_inputs[member] if self.premise_inputs else None

    def pack_members(self, members: list[Arrays]) -> Arrays:
        """The arrays of all members, under names that tell them apart. A lone member's keep their own names."""
        if self.n_members == 1:
            return members[0]
        arrays: Arrays = {}
        for number, member in enumerate(members):
            arrays |= add_group(member, number)
        return arrays

    def unpack_members(self, arrays: Arrays) -> list[Arrays]:
        """The reverse of `pack_members`."""
        if self.n_members == 1:
            return [arrays]
        return [take_group(arrays, number) for number in range(self.n_members)]


def saved_encoding(state: dict[str, Any], arrays: Arrays) -> Encoding:
    if "encoding" not in state:  # the first format
        return Encoding.unchanged(len(state["rulebase"]["kinds"]))
    return Encoding.from_state(state["n_columns"], state["encoding"], arrays)
