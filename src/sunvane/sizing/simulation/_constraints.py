"""Whether designs meet the case's limits, and by how much they miss them."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array
from sunvane.sizing.case._case import Case
from sunvane.sizing.case._components import size_of_unit
from sunvane.sizing.case._weather import WORST_MONTH_DAYS, WorstMonth
from sunvane.sizing.simulation._figures import Figures
from sunvane.timeseries import DAYS_PER_YEAR


class _Limit(NamedTuple):
    key: str
    bound: float
    is_maximum: bool
    measure: str  # what is limited, in words
    values: Any  # of that measure: one for each design

    def excess(self) -> Array:
        """By how much each design is on the wrong side of the bound."""
        if self.is_maximum:
            return np.maximum(self.values - self.bound, 0)
        return np.maximum(self.bound - self.values, 0)

    def as_setting(self) -> str:
        return f"{self.key}={'true' if self.bound is True else format(self.bound, 'g')}"


class Miss(NamedTuple):
    """The limits that a design misses, and its own figures for them, in words."""

    limits: str
    figures: str


def limited_lpsp(figures: Figures | pd.DataFrame | pd.Series) -> Any:
    """The LPSP that the limit applies to. Over several years it is not their mean."""
    return figures.get("assured_lpsp", figures["lpsp"])


def violation(case: Case, figures: Figures) -> Array:
    """By how much each design misses all the limits together. It is 0 for a feasible design."""
    return np.sum([limit.excess() for limit in _limits(case, figures)], axis=0)


def missed_limits(case: Case, figures: pd.Series) -> Miss | None:
    """What one design misses, or None if it is feasible."""
    missed = [limit for limit in _limits(case, figures) if limit.excess() > 0]
    if not missed:
        return None
    return Miss(
        limits=" and ".join(limit.as_setting() for limit in missed),
        figures=" and ".join(f"{limit.measure} of {limit.values:.4g}" for limit in missed),
    )


def _limits(case: Case, figures: Figures | pd.Series) -> list[_Limit]:
    constraints = case.constraints
    limits = [
        _Limit(
            key="constraints.max_lpsp",
            bound=constraints.max_lpsp,
            is_maximum=True,
            measure="an LPSP",
            values=limited_lpsp(figures),
        ),
        _Limit(
            key="constraints.max_capacity_shortage",
            bound=constraints.max_capacity_shortage,
            is_maximum=True,
            measure="a capacity shortage",
            values=np.minimum(figures["capacity_shortage"], 1),  # with a reserve it can pass 1, which means no limit
        ),
        _Limit(
            key="constraints.min_renewable_fraction",
            bound=constraints.min_renewable_fraction,
            is_maximum=False,
            measure="a renewable fraction",
            values=np.nan_to_num(figures["renewable_fraction"]),
        ),
    ]
    if constraints.carry_peak:
        limits.append(
            _Limit(
                key="constraints.carry_peak",
                bound=True,
                is_maximum=False,
                measure="a firm power, as a share of the peak,",
                values=figures["peak_cover"],
            )
        )
    month = case.worst_month
    if month is not None:
        cover = _cover(case, month, figures)
        limits += [
            _Limit(
                key="worst_month.min_cover", bound=month.min_cover, is_maximum=False, measure="a cover", values=cover
            ),
            _Limit(
                key="worst_month.max_cover", bound=month.max_cover, is_maximum=True, measure="a cover", values=cover
            ),
        ]
    return limits


def _cover(case: Case, month: WorstMonth, figures: Figures | pd.Series) -> Array:
    """The worst month's yield over its load."""
    pv_units = figures["pv_kw"] / size_of_unit(case.pv)
    yield_kwh = pv_units * month.pv_kwh + figures["turbines"] * month.turbine_kwh
    return yield_kwh / (figures["load_kwh"] * WORST_MONTH_DAYS / DAYS_PER_YEAR)
