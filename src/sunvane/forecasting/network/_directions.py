"""Wind directions in degrees clockwise from north, which can only be averaged as vectors."""

import numpy as np

from sunvane.resource import Array

FULL_TURN_DEG = 360


def unit_vectors(directions_deg: Array) -> list[Array]:
    """The parts to the east and to the north."""
    angles = np.radians(directions_deg)
    return [np.sin(angles), np.cos(angles)]


def direction_of_vectors(east: Array, north: Array) -> Array:
    return np.degrees(np.arctan2(east, north), dtype=float) % FULL_TURN_DEG
