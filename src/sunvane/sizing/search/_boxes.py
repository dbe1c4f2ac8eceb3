"""Parts of a space of designs, and moves within them."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sunvane.sizing.search._ranking import ARCHITECTURE_PARTS
from sunvane.sizing.search._space import DesignSpace, Points


class Box(NamedTuple):
    """A part of the space, between two points that both belong to it."""

    lowest: Points
    highest: Points

    def keep_inside(self, points: Points) -> Points:
        return points[((points >= self.lowest) & (points <= self.highest)).all(axis=1)]


def moves_of_two_sizes(dimensions: int, steps: Points) -> Points:
    """Every move of any two sizes at once by any two of the `steps`. Such moves can follow the edge of a constraint."""
    step_pairs = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    planes = []
    for pair in itertools.combinations(range(dimensions), 2):
        plane = np.zeros((len(step_pairs), dimensions), dtype=np.int64)
        plane[:, pair] = step_pairs
        planes.append(plane)
    return np.vstack(planes)


def architecture_boxes(space: DesignSpace) -> Iterator[Box]:
    """With and without each of PV, wind, battery and generators, where the case leaves the choice."""
    optional_parts = []  # each as the dimensions that can grow from 0
    for size_names in ARCHITECTURE_PARTS.values():
        names = [name for name in size_names if name in space.axes]
        can_be_absent = all(space.axes[name].min() == 0 for name in names)
        dimensions = [space.dimension_of(name) for name in names if len(space.axes[name]) > 1]
        if can_be_absent and dimensions:
            optional_parts.append(dimensions)
    for presences in itertools.product((True, False), repeat=len(optional_parts)):
        box = Box(space.smallest.copy(), space.largest.copy())
        for dimensions, is_present in zip(optional_parts, presences, strict=True):
            if is_present:
                box.lowest[dimensions[0]] = 1
            else:
                box.highest[dimensions] = 0
        yield box
