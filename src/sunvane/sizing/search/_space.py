"""The designs that a case allows."""

import math

import numpy as np
from numpy.typing import NDArray

from sunvane._errors import SunvaneError
from sunvane.sizing._design import Designs
from sunvane.sizing.case._case import Case, components_by_size
from sunvane.sizing.case._components import sizes_to_try

# A point is a design, as its position among the sizes of each component. Several points are the rows of an array.
Points = NDArray[np.int64]

MAX_DESIGNS = 10**24
MAX_WORST_MONTH_PAIRS = 2_000_000  # of PV and turbines; that method keeps a row for each


class DesignSpace:
    """Every combination of the components' sizes. `axes` holds the sizes of each, under its name in tables."""

    def __init__(self, case: Case) -> None:
        self.axes = {name: sizes_to_try(component) for name, component in components_by_size(case).items()}
        self.shape = tuple(len(sizes) for sizes in self.axes.values())
        self.count = math.prod(self.shape)
        self.smallest: Points = np.zeros(len(self.shape), dtype=np.int64)
        self.largest: Points = np.array(self.shape, dtype=np.int64) - 1
        if self.count > MAX_DESIGNS:
            raise SunvaneError(
                f"The components' searches allow {self.count:.1e} designs, and the limit is {MAX_DESIGNS:.0e}. "
                "Use wider steps."
            )
        pairs = len(self.axes["pv_kw"]) * len(self.axes["turbines"])
        if case.worst_month and pairs > MAX_WORST_MONTH_PAIRS:
            raise SunvaneError(
                f"The worst-month method would list {pairs:,} pairs of PV and turbines, and the limit is "
                f"{MAX_WORST_MONTH_PAIRS:,}. Narrow their searches."
            )

    def dimension_of(self, name: str) -> int:
        return list(self.axes).index(name)

    def designs_at(self, points: Points) -> Designs:
        columns = {name: sizes[points[:, self.dimension_of(name)]] for name, sizes in self.axes.items()}
        return Designs.from_columns(columns)

    def points_from(self, start: int, count: int) -> Points:
        """So many of all the points, in a fixed order, or as many as are left."""
        numbers = np.arange(start, min(start + count, self.count))
        return np.column_stack(np.unravel_index(numbers, self.shape))

    def nearest_points(self, designs: Designs) -> Points:
        positions = []
        for name, wanted_sizes in designs.columns().items():
            distances = np.abs(wanted_sizes[:, None] - self.axes[name])
            positions.append(distances.argmin(axis=1))
        return np.column_stack(positions)
