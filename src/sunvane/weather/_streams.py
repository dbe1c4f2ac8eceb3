"""A random stream for each purpose, so that adding wind to a record does not change its sun."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    LOAD = 1
    SUN = 2
    WIND = 3
    RESIDUALS = 4
    OUTAGES = 5


def random_stream(seed: int, stream: Stream) -> np.random.Generator:
    return np.random.default_rng([seed, stream.value])
