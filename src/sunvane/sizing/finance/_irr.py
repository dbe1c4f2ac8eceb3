"""The internal rate of return (IRR) of yearly flows, which may change sign several times."""

import math

import numpy as np
from numpy.typing import ArrayLike

from sunvane.sizing._design import Array


def zero_npv_rates(flows: ArrayLike) -> Array:
    """Every rate above -100 % at which the flows of years 0, 1, ... are worth nothing, from the highest down."""
    # Multiplied by (1 + rate) ** years, the NPV is a polynomial in 1 + rate, and the flows are its coefficients.
    roots = np.roots(np.asarray(flows, dtype=float))
    growth_factors = roots[np.isreal(roots) & (roots.real > 0)].real
    return np.sort(growth_factors)[::-1] - 1


def is_investment(flows: ArrayLike) -> bool:
    """Whether money is paid out before any comes in."""
    from_first_flow = np.trim_zeros(np.asarray(flows, dtype=float))
    return len(from_first_flow) > 0 and bool(from_first_flow[0] < 0)


def internal_rate(flows: ArrayLike) -> float:
    """The rate nearest 0 at which the NPV turns from a gain to a loss as the rate rises. NaN if there is none."""
    if not is_investment(flows):
        return math.nan
    # An investment loses at any rate above the highest root, so its NPV falls through every other root from there.
    falling_rates = zero_npv_rates(flows)[::2]
    return float(min(falling_rates, key=abs, default=math.nan))
