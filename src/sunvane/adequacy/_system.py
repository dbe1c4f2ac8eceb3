"""A generating system as both methods read it: units, a load and a wind farm."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Array = NDArray[np.float64]

KW_PER_MW = 1000
TOLERANCE_MW = 1e-9  # load is lost only when capacity is strictly below it


@dataclass(eq=False)
class Turbines:
    """Turbines that are all alike, and stand in the same wind.

    Attributes
    ----------
    rated_mw, mean_mw : of one turbine, while it runs.
    output_mw : of one turbine. A series has the shape of the load, and an hour for each of its hours.
        Otherwise it lists equally likely values, from which each hour draws one.
    mttf_h, mttr_h : the mean times to failure and to repair. Without them, turbines never fail.
    """

    count: int
    rated_mw: float
    mean_mw: float
    output_mw: Array
    mttf_h: float | None = None
    mttr_h: float | None = None

    @property
    def is_series(self) -> bool:
        return self.output_mw.ndim == 2

    @property
    def installed_mw(self) -> float:
        return self.count * self.rated_mw

    @property
    def availability(self) -> float:
        """The share of the time for which a turbine can run."""
        if self.mttf_h is None or self.mttr_h is None:
            return 1.0
        return self.mttf_h / (self.mttf_h + self.mttr_h)


@dataclass(eq=False)
class System:
    """`units` has a row for each unit, with capacity_mw, mttf_h and mttr_h. `load_mw` is shaped (years, hours)."""

    units: pd.DataFrame
    load_mw: Array
    turbines: Turbines | None = None

    @property
    def installed_mw(self) -> float:
        """The capacity of the units, without the wind."""
        return float(self.units["capacity_mw"].sum())

    @property
    def peak_mw(self) -> float:
        return float(self.load_mw.max())
