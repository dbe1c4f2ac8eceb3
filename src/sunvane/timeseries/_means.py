"""What stands for a group of values that have no plain mean: directions and categories."""

import numpy as np
import pandas as pd

from sunvane.timeseries._quantities import DECIMALS

_NO_VECTOR = 1e-12


def mean_direction(degrees: pd.Series, keys: list[pd.Series], weights: pd.Series | float = 1.0) -> pd.Series:
    """The direction of each group's mean vector, in degrees. Opposite directions leave none."""
    angles = np.radians(degrees)
    east = (weights * np.sin(angles)).groupby(keys).mean()
    north = (weights * np.cos(angles)).groupby(keys).mean()
    directions = np.degrees(np.arctan2(east, north)).round(DECIMALS) % 360
    return directions.where(np.hypot(east, north) > _NO_VECTOR)


def most_frequent(texts: pd.Series, keys: list[pd.Series]) -> pd.Series:
    """Each group's most frequent text. Of several that are equally frequent, the one that comes first."""
    counts = texts.groupby([*keys, texts]).transform("count")
    is_most_frequent = counts == counts.groupby(keys).transform("max")
    return texts.where(is_most_frequent).groupby(keys).first()
