"""Square cells on a map."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from rasterio.transform import Affine, from_origin

from sunvane.resource import Array


@dataclass
class Grid:
    """Cells with north up, in the projection `crs`. `west_m` and `north_m` are the outer corner."""

    crs: str
    west_m: float
    north_m: float
    cell_m: float
    rows: int
    columns: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def transform(self) -> Affine:
        return from_origin(self.west_m, self.north_m, self.cell_m, self.cell_m)

    @property
    def x(self) -> Array:
        """The centres of the columns, in metres east."""
        return self.west_m + self.cell_m * np.arange(0.5, self.columns, dtype=np.float64)

    @property
    def y(self) -> Array:
        """The centres of the rows, in metres north."""
        return self.north_m - self.cell_m * np.arange(0.5, self.rows, dtype=np.float64)

    def centres(self) -> tuple[Array, Array]:
        """The `x` and `y` of every cell, row after row."""
        x, y = np.meshgrid(self.x, self.y)
        return x.ravel(), y.ravel()

    def subdivided(self, parts: int) -> Self:
        """The same ground, with each side of a cell cut into so many parts."""
        return replace(self, cell_m=self.cell_m / parts, rows=self.rows * parts, columns=self.columns * parts)
