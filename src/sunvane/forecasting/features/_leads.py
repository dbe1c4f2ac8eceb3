"""Which forecasts are wanted: a step and a lead for each."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Leads:
    """Steps are counted from the first step of a station's record.

    Attributes
    ----------
    steps : those that are forecast.
    leads : how many steps earlier each forecast is issued.
    """

    steps: np.ndarray
    leads: np.ndarray

    @classmethod
    def fixed(cls, steps: np.ndarray, lead: int) -> Self:
        return cls(steps, np.full(len(steps), lead))

    @property
    def issues(self) -> np.ndarray:
        """The steps at which the forecasts are issued. Their measurements are the last that may be read."""
        return self.steps - self.leads


def values_at(series: pd.Series, steps: np.ndarray) -> pd.Series:
    """From a series with a row for every step. Steps before its first are missing."""
    return series.reindex(steps).reset_index(drop=True)


def latest_steps(is_known: pd.Series, steps: np.ndarray) -> np.ndarray:
    """For each of `steps`, the last step up to it at which `is_known` holds, or -1 if there is none."""
    known_steps = np.concatenate([[-1], np.flatnonzero(is_known)])
    return known_steps[np.searchsorted(known_steps, steps.clip(min=-1), side="right") - 1]
