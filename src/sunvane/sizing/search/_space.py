"""The designs that a case allows."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane._errors import SunvaneError
from sunvane.sizing._design import Array, Designs
from sunvane.sizing.case._case import Case, components_by_size, connected_grid, searches_strategy
from sunvane.sizing.search._ranges import first_guesses, has_open_end, has_open_step, sizes_to_try

# A point is a design, as its position among the sizes of each component. Several points are the rows of an array.
Points = NDArray[np.int64]

MAX_DESIGNS = 10**24
MAX_WORST_MONTH_PAIRS = 2_000_000  # of PV and turbines; that method keeps a row for each

_NEAR_END = 0.9  # of an open range; the cost is too uneven for the best size to lie exactly on its bound
_WIDENING = 4
_SET_POINTS = np.arange(1, 11) / 10


class DesignSpace:
    """Every combination of the components' sizes. `axes` holds the sizes of each, under its name in tables.

    Where the strategy is searched, the last axis is `set_point`, whose first value, NaN, stands for load following.
    Open ranges end at `widenings` times the `guesses`, and with `fine` their sizes are closer together.
    """

    def __init__(
        self, case: Case, guesses: Mapping[str, float], widenings: Mapping[str, float] | None = None, fine: bool = False
    ) -> None:
        self.case = case
        self._guesses = guesses
        self._widenings = dict.fromkeys(guesses, 1.0) | dict(widenings or {})
        components = components_by_size(case)
        self.open_ends = [name for name, component in components.items() if has_open_end(component)]
        self.open_steps = [name for name, component in components.items() if has_open_step(component)]
        axes = {
            name: sizes_to_try(component, name, guesses[name], self._widenings[name], fine)
            for name, component in components.items()
        }
        if searches_strategy(case):
            axes["set_point"] = set_points_to_try(case)
        self.axes = axes
        self._check_count()

    @classmethod
    def of(cls, case: Case, hours: pd.DataFrame) -> Self:
        return cls(case, first_guesses(case, hours))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(sizes) for sizes in self.axes.values())

    @property
    def count(self) -> int:
        return math.prod(self.shape)

    @property
    def smallest(self) -> Points:
        return np.zeros(len(self.axes), dtype=np.int64)

    @property
    def largest(self) -> Points:
        return np.array(self.shape, dtype=np.int64) - 1

    @property
    def is_open(self) -> bool:
        return bool(self.open_ends or self.open_steps)

    def is_near_open_end(self, name: str, size: float) -> bool:
        return name in self.open_ends and size > 0 and size >= _NEAR_END * self.axes[name].max()

    def widened(self, names: Collection[str]) -> Self:
        """With these open ranges made longer. Every point keeps its meaning."""
        widenings = self._widenings | {name: _WIDENING * self._widenings[name] for name in names}
        return type(self)(self.case, self._guesses, widenings)

    def finer(self) -> Self:
        return type(self)(self.case, self._guesses, self._widenings, fine=True)

    def dimension_of(self, name: str) -> int:
        return list(self.axes).index(name)

    def designs_at(self, points: Points, as_listed: bool = False) -> Designs:
        """Unless `as_listed`, a design that cannot charge in cycles follows the load, whatever its point says."""
        columns = {name: sizes[points[:, self.dimension_of(name)]] for name, sizes in self.axes.items()}
        designs = Designs.from_columns(columns)
        if designs.set_point is None or as_listed:
            return designs
        can_charge = (designs.batteries > 0) & ((sum(designs.generators_kw) > 0) | bool(connected_grid(self.case)))
        return replace(designs, set_point=np.where(can_charge, designs.set_point, np.nan))

    def points_from(self, start: int, count: int) -> Points:
        """So many of all the points, in a fixed order, or as many as are left."""
        numbers = np.arange(start, min(start + count, self.count))
        return np.column_stack(np.unravel_index(numbers, self.shape))

    def nearest_points(self, designs: Designs) -> Points:
        """A size that the designs lack is taken as its smallest."""
        wanted = designs.columns()
        positions = []
        for name, sizes in self.axes.items():
            wanted_sizes = np.nan_to_num(wanted.get(name, np.full(len(designs), np.nan)), nan=-1)
            distances = np.abs(wanted_sizes[:, None] - np.nan_to_num(sizes, nan=-1))
            positions.append(distances.argmin(axis=1))
        return np.column_stack(positions)

    def _check_count(self) -> None:
        if self.count > MAX_DESIGNS:
            raise SunvaneError(
                f"The components' searches allow {self.count:.1e} designs, and the limit is {MAX_DESIGNS:.0e}. "
                "Use wider steps."
            )
        pairs = len(self.axes["pv_kw"]) * len(self.axes["turbines"])
        if self.case.worst_month and pairs > MAX_WORST_MONTH_PAIRS:
            raise SunvaneError(
                f"The worst-month method would list {pairs:,} pairs of PV and turbines, and the limit is "
                f"{MAX_WORST_MONTH_PAIRS:,}. Narrow their searches."
            )


def set_points_to_try(case: Case) -> Array:
    """NaN for load following, and then from the lowest state of charge, at which a generator never runs on, up to 1."""
    assert case.battery is not None
    min_soc = case.battery.min_soc
    set_points = np.unique([min_soc, case.dispatch.set_point, *_SET_POINTS])
    return np.append(np.nan, set_points[set_points >= min_soc])
