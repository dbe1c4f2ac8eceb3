"""Which rows are held out. Rows are in time order, and are never shuffled."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sunvane._errors import SunvaneError

Mask = NDArray[np.bool_]
_FEWEST_TRAINING_ROWS = 10


@dataclass
class Split:
    """How one station's rows are divided.

    Attributes
    ----------
    name : "time" holds out the last rows. "rolling" does so in `folds` runs, each predicted from all that came
        before it. "blocks" holds out every row once. "leave_station_out" is "time", for a network.
    test : for "time" and "rolling", a share of the rows, rounded up, or from 1 upward a number of rows.
    blocks, folds : for "blocks", the contiguous blocks, and the models that they are dealt to in turn.
    """

    name: str = "time"
    test: float = 0.2
    blocks: int = 24
    folds: int = 4

    def __post_init__(self) -> None:
        if self.name not in ("time", "blocks", "rolling", "leave_station_out"):
            raise SunvaneError(f"Unknown split {self.name!r}. Choose from blocks, leave_station_out, rolling, time.")
        if not (0 < self.test < 1 or (self.test >= 1 and float(self.test).is_integer())):
            raise SunvaneError(f"split.test must be a share between 0 and 1 or a number of rows, not {self.test:g}.")
        if not 2 <= self.folds <= self.blocks:
            raise SunvaneError(f"split.folds must lie between 2 and split.blocks ({self.blocks}), not {self.folds}.")

    def __str__(self) -> str:
        names = {"blocks": f"{self.blocks} blocks in {self.folds} folds", "rolling": f"{self.folds} rolling origins"}
        return names.get(self.name, "time order")

    def divide(self, steps: NDArray[np.int64], horizon: int = 0) -> list[tuple[Mask, Mask]]:
        """For each model to fit, the rows that it learns from and those that it is tested on.

        `steps` numbers the rows' times. A forecaster learns only from what was known when its first forecast is issued.
        """
        rows = len(steps)
        position = np.arange(rows)
        if self.name == "blocks":
            folds = [(~held, held) for held in dealt(rows, self.blocks, self.folds)]
        else:
            # Rounding first keeps 0.07 × 100 from becoming 8 rows.
            first = max(rows - int(self.test if self.test >= 1 else math.ceil(round(self.test * rows, 9))), 0)
            edges = np.unique(np.linspace(first, rows, (self.folds if self.name == "rolling" else 1) + 1).astype(int))
            folds = [
                (steps <= steps[start] - max(horizon, 1), (position >= start) & (position < end))
                for start, end in pairwise(edges)
            ]
        if (left := min(int(learned.sum()) for learned, _ in folds)) < _FEWEST_TRAINING_ROWS:
            raise SunvaneError(
                f"Too few rows: of {rows} with a value to learn, the split leaves {left} for training, and at least "
                f"{_FEWEST_TRAINING_ROWS} are needed. Give a longer record, or hold out fewer rows."
            )
        return folds


def dealt(rows: int, blocks: int, folds: int) -> list[Mask]:
    """Contiguous blocks, dealt to the folds in turn."""
    fold = np.arange(rows) * min(blocks, rows) // rows % folds
    return [fold == number for number in np.unique(fold)]
