"""What a fitted estimator is made of, as a saved model states it. This needs neither PyTorch nor scikit-learn."""

import math
from dataclasses import dataclass
from typing import Any, Self

from sunvane.models._arrays import Arrays
from sunvane.models.anfis._encoding import Encoding


@dataclass(frozen=True)
class Layout:
    """An estimator's system, and the shape of what it predicts. The defaults describe a plain one.

    Attributes
    ----------
    premise_inputs : the positions of the inputs that the rules fire on. None is all, in a fit that is not wide.
    target_shape : the shape of one row of the target, which is empty for a plain number.
    quantiles : their levels. There is then a second layer, with the same memberships.
    """

    premise_inputs: list[int] | None = None
    target_shape: tuple[int, ...] = ()
    quantiles: list[float] | None = None

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> Self:
        return cls(**state.get("layout", {}))  # The first format has none.

    @property
    def n_outputs(self) -> int:
        return math.prod(self.target_shape)


def saved_encoding(state: dict[str, Any], arrays: Arrays) -> Encoding:
    if "encoding" not in state:  # the first format
        return Encoding.unchanged(len(state["rulebase"]["kinds"]))
    return Encoding.from_state(state["n_columns"], state["encoding"], arrays)
