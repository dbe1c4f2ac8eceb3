"""A sum of decision trees, as plain arrays that load under any version of scikit-learn."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from sunvane.models._arrays import Array, Arrays
from sunvane.models._checks import check_count
from sunvane.models._limits import MAX_TREE_DEPTH

_ROWS_AT_ONCE = 4096  # They stay in the processor's cache from one tree to the next.


@dataclass(frozen=True)
class Forest:
    """The trees of one boosted fit. The nodes of all trees are numbered in one run.

    Attributes
    ----------
    start : the prediction before the first tree.
    roots, depths : for each tree, its first node and its depth.
    inputs, thresholds : for each node, the input that it tests, and the highest value that goes left.
    children : for each node, the left and right child. A leaf is its own child.
    values : for each leaf, what it adds to the prediction.
    """

    start: Array
    roots: np.ndarray
    depths: np.ndarray
    inputs: np.ndarray
    thresholds: Array
    children: np.ndarray
    values: Array

    def predict(self, inputs: Array) -> Array:
        predicted = np.full(len(inputs), self.start.item())
        for first in range(0, len(inputs), _ROWS_AT_ONCE):
            rows = slice(first, first + _ROWS_AT_ONCE)
            block = np.ascontiguousarray(inputs[rows])
            for root, depth in zip(self.roots, self.depths, strict=True):
                predicted[rows] += self.values[self._find_leaves(block, root, depth)]
        return predicted

    def to_arrays(self) -> Arrays:
        """The arrays under the names that saved models give them, which end in an underscore."""
        return {f"{field.name}_": getattr(self, field.name) for field in fields(self)}

    @classmethod
    def from_arrays(cls, arrays: Arrays) -> Self:
        check_count("The depth of a saved tree", arrays["depths_"].max().item(), 0, MAX_TREE_DEPTH)
        return cls(**{field.name: arrays[f"{field.name}_"] for field in fields(cls)})

    def _find_leaves(self, inputs: Array, root: int, depth: int) -> np.ndarray:
        """The leaf of one tree that each row ends in."""
        row_starts = np.arange(len(inputs)) * inputs.shape[1]
        nodes = np.full(len(inputs), root)
        for _ in range(depth):
            # `take` counts through a flattened table, which is much quicker than a pair of indices.
            tested_values = inputs.take(row_starts + self.inputs.take(nodes))
            goes_right = tested_values > self.thresholds.take(nodes)
            nodes = self.children.take(2 * nodes + goes_right.astype(int))
        return nodes
