"""What a fitted estimator is made of, as a saved model states it. This needs neither PyTorch nor scikit-learn."""

import math
from dataclasses import dataclass
from typing import Any, Self

from sunvane.models._arrays import Arrays, add_group, take_group
from sunvane.models.anfis._encoding import Encoding

Bounds = tuple[float | None, float | None]


@dataclass(frozen=True)
class Layout:
    """The systems of an estimator, and the shape of what they predict. The defaults describe a single plain system.

    Attributes
    ----------
    n_members : the number of systems whose outputs are averaged.
    premise_inputs : the positions of the inputs that the rules fire on. None is all of them.
    target_shape : the shape of one row of the target, which is empty for a plain number.
    quantiles : their levels. Each member then has a second layer, with the same memberships.
    """

    n_members: int = 1
    premise_inputs: list[int] | None = None
    target_shape: tuple[int, ...] = ()
    quantiles: list[float] | None = None
    bounds: Bounds = (None, None)

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        return cls(**state.get("layout", {}))  # The first format has none.

    @property
    def n_outputs(self) -> int:
        return math.prod(self.target_shape)

    @property
    def limits(self) -> tuple[float, float]:
        """The bounds as numbers."""
        lowest, highest = self.bounds
        return -math.inf if lowest is None else lowest, math.inf if highest is None else highest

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
