"""The range of sizes that a component may take."""

import math
from dataclasses import dataclass
from typing import Final, Literal

import numpy as np
from numpy.typing import NDArray

from sunvane._checks import require_between, require_positive
from sunvane._errors import SunvaneError
from sunvane.sizing.case._fields import convert_fields

AUTO: Final = "auto"
BY_FORMAT = "default"  # a search that is left out, until the case's format says what that means

MAX_SEARCH_STEPS = 100_000
MAX_SIZE = 1e12  # in a component's own units
SIZE_DECIMALS = 9  # sizes are rounded, so that three steps of 0.1 are 0.3

_ROUNDING_ERROR = 1e-9


@dataclass(kw_only=True)
class Search:
    """The sizes that `size` tries for a component: from `min`, by `step`, up to `max`, in the component's units.

    Attributes
    ----------
    min : the smallest size.
    max : the largest. "auto" finds one from the load and the weather, and raises it if the best design lies on it.
    step : "auto" tries round sizes that lie a few per cent apart. That is the default, except beside a `max` in a
        case of format 1 or 2, where it is 1.

    Examples
    --------
    >>> sv.sizing.Search(max=30, step=10).sizes().tolist()
    [0.0, 10.0, 20.0, 30.0]
    """

    min: float = 0
    max: float | Literal["auto"] = AUTO
    step: float | Literal["auto"] | None = None

    def __post_init__(self) -> None:
        convert_fields(self)
        require_between(self, "min", lowest=0, highest=MAX_SIZE)
        if self.max != AUTO:
            require_between(self, "max", lowest=self.min, highest=MAX_SIZE)
        if self.step != AUTO:
            require_positive(self, "step")
        if isinstance(self.max, float) and isinstance(self.step, float):
            _check_step_count(self.min, self.max, self.step)

    def sizes(self) -> NDArray[np.float64]:
        """Every size of a search that states its `max`, from the smallest. Without a `step`, they lie 1 apart."""
        if self.max == AUTO or self.step == AUTO:
            raise SunvaneError("The sizes of this search depend on the load and the weather. Give its max and step.")
        step = self.step or 1.0
        _check_step_count(self.min, self.max, step)
        steps = math.floor((self.max - self.min) / step + _ROUNDING_ERROR)
        largest = self.min + steps * step
        return np.linspace(self.min, largest, steps + 1, dtype=np.float64).round(SIZE_DECIMALS)


def is_whole(search: Search) -> bool:
    return isinstance(search.max, float) and isinstance(search.step, float)


def _check_step_count(smallest: float, largest: float, step: float) -> None:
    shortest_step = (largest - smallest) / MAX_SEARCH_STEPS
    if step < shortest_step:
        raise SunvaneError(
            f"A search from {smallest:g} to {largest:g} by {step:g} has more than {MAX_SEARCH_STEPS:,} "
            f"steps. Make search.step at least {shortest_step:g}, or narrow the range."
        )
