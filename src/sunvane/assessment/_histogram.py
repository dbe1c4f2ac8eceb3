"""A histogram of wind speeds that include calms, and may be rounded."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

Distribution = Any  # a frozen distribution of scipy.stats

TINY_PROBABILITY = 1e-300  # keeps a logarithm or a quotient finite

_KNOT_MS = 1852 / 3600
_MILE_PER_HOUR_MS = 0.44704
_KM_PER_HOUR_MS = 1 / 3.6
_TENTH_MS = 0.1
_COARSE_STEPS_MS = (1.0, _KNOT_MS, 0.5, _MILE_PER_HOUR_MS, _KM_PER_HOUR_MS)
_FINEST_STEP_MS = 0.01
_SECOND_ROUNDING_MS = 0.051  # whole knots and the like are often rounded again, to a tenth of a m/s
_STORAGE_ERROR_MS = 1e-4
_MIN_SHARE_ON_STEPS = 0.98
_BARS_TO_DRAW = 30


@dataclass
class Histogram:
    """The moving speeds, each counted in the interval that rounds to it. Below the first edge the air is calm.

    `edges` and `resolution` are in m/s.
    """

    edges: np.ndarray
    counts: np.ndarray
    calm_share: float
    resolution: float

    @classmethod
    def of(cls, speeds: np.ndarray, calm: float) -> Self:
        """Speeds of `calm` m/s or less are calms."""
        resolution = resolution_of(speeds)
        steps = np.round(speeds[speeds > calm] / resolution).astype(int)
        # An anemometer that sticks in light air leaves the lowest steps empty, so the fit starts where readings do.
        first_step = int(steps.min()) if (speeds <= calm).any() else 0
        counts = np.bincount(steps - first_step)
        edges = (first_step + np.arange(len(counts) + 1) - 0.5) * resolution
        return cls(edges.clip(min=0), counts, 1 - len(steps) / len(speeds), resolution)

    def expected_shares_below(self, distribution: Distribution) -> np.ndarray:
        """At each edge, given that the air moves."""
        above = distribution.sf(self.edges)
        return 1 - above / max(above[0], TINY_PROBABILITY)

    def log_likelihood(self, distribution: Distribution) -> float:
        """Of the counts, given that the air moves."""
        above = distribution.sf(self.edges)
        log_in_interval = np.log(-np.diff(above) + TINY_PROBABILITY)
        log_moving = np.log(above[0] + TINY_PROBABILITY)
        return float(self.counts @ log_in_interval - self.counts.sum() * log_moving)

    def bars(self) -> pd.DataFrame:
        """Wider intervals to draw: their `lower` and `upper` edges, and their share of the time for each m/s."""
        intervals_per_bar = max(round(self.edges[-1] / _BARS_TO_DRAW / self.resolution), 1)
        starts = np.arange(0, len(self.counts), intervals_per_bar)
        edges = np.r_[self.edges[starts], self.edges[-1]]
        shares = (1 - self.calm_share) * np.add.reduceat(self.counts, starts) / self.counts.sum()
        return pd.DataFrame({"lower": edges[:-1], "upper": edges[1:], "density": shares / np.diff(edges)})


def resolution_of(speeds: np.ndarray) -> float:
    """The step that the speeds were rounded to, in m/s."""
    moving = speeds[speeds > 0]
    for step in _COARSE_STEPS_MS:
        if _are_multiples(moving, step, tolerance=_SECOND_ROUNDING_MS):
            return step
    if _are_multiples(moving, _TENTH_MS, tolerance=_STORAGE_ERROR_MS):
        return _TENTH_MS
    return _FINEST_STEP_MS


def _are_multiples(speeds: np.ndarray, step: float, tolerance: float) -> bool:
    distances = np.abs(speeds / step - np.round(speeds / step)) * step
    return bool(np.mean(distances <= tolerance) > _MIN_SHARE_ON_STEPS)
