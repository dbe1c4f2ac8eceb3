"""Which rows are held out. Rows are in time order, and are never shuffled."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sunvane._errors import SunvaneError

_FEWEST_TRAINING_ROWS = 10


@dataclass
class Split:
    """How one station's rows are divided.

    Attributes
    ----------
    name : "time" holds out the last rows. "blocks" holds out every row once.
    test : for "time", a share of the rows, rounded up, or from 1 upward a number of rows.
    blocks, folds : for "blocks", the contiguous blocks, and the models that they are dealt to in turn.
    """

    name: str = "time"
    test: float = 0.2
    blocks: int = 24
    folds: int = 4

    def __post_init__(self) -> None:
        if self.name not in ("time", "blocks"):
            raise SunvaneError(f"Unknown split {self.name!r}. Choose from blocks, time.")
        if not (0 < self.test < 1 or (self.test >= 1 and float(self.test).is_integer())):
            raise SunvaneError(f"split.test must be a share between 0 and 1 or a number of rows, not {self.test:g}.")
        if not 2 <= self.folds <= self.blocks:
            raise SunvaneError(f"split.folds must lie between 2 and split.blocks ({self.blocks}), not {self.folds}.")

    def __str__(self) -> str:
        return f"{self.blocks} blocks in {self.folds} folds" if self.name == "blocks" else "time order"

    def held_out(self, rows: int) -> list[NDArray[np.bool_]]:
        """For each model to fit, the rows that it must not see."""
        position = np.arange(rows)
        if self.name == "blocks":
            fold = position * min(self.blocks, rows) // rows % self.folds
            masks = [fold == number for number in np.unique(fold)]
        else:
            # Rounding first keeps 0.07 × 100 from becoming 8 rows.
            masks = [position >= rows - (self.test if self.test >= 1 else math.ceil(round(self.test * rows, 9)))]
        if (left := min(int((~mask).sum()) for mask in masks)) < _FEWEST_TRAINING_ROWS:
            raise SunvaneError(
                f"Too few rows: of {rows} with a value to learn, the split leaves {left} for training, and at least "
                f"{_FEWEST_TRAINING_ROWS} are needed. Give a longer record, or hold out fewer rows."
            )
        return masks
