"""What differs from one year of a project to the next."""

import numpy as np

from sunvane.sizing._design import Array
from sunvane.sizing.case._case import Case, connected_grid
from sunvane.sizing.case._formats import is_before_format_3

_ROUNDING_ERROR = 1e-9


def changes_with_the_years(case: Case) -> bool:
    """Whether the project's years differ, so that each is simulated. Otherwise the mean weather year stands for all."""
    if case.worst_month:
        return False
    return has_growth(case) or _ages(case) or has_random_outages(case)


def grows_as_in_format_2(case: Case) -> bool:
    """Whether it is an older case in which only the load changes.

    Such a case meets its weather years in one order only, and spreads its replacements evenly.
    """
    return is_before_format_3(case) and not _ages(case) and not has_random_outages(case)


def has_growth(case: Case) -> bool:
    return case.load is not None and case.load.growth != 0


def battery_fades(case: Case) -> bool:
    return case.battery is not None and case.battery.end_of_life_capacity != 1


def has_random_outages(case: Case) -> bool:
    grid = connected_grid(case)
    grid_fails = grid is not None and grid.outages is not None and bool(grid.outages.per_year)
    return grid_fails or any(generator.mttf_hours for generator in case.generators)


def load_factors(case: Case) -> Array:
    """The load of each of the project's years, as a multiple of the first year's."""
    growth = case.load.growth if case.load else 0.0
    return (1 + growth) ** np.arange(case.economics.years, dtype=np.float64)


def pv_factors(case: Case) -> Array:
    """The PV output of each of the project's years, as a share of a new array's. A replacement starts again at 1."""
    if case.pv is None or not case.pv.degradation:
        return np.ones(case.economics.years)
    age_years = np.floor((np.arange(case.economics.years) + _ROUNDING_ERROR) % case.pv.life_years)
    return (1 - case.pv.degradation) ** age_years


def _ages(case: Case) -> bool:
    return battery_fades(case) or (case.pv is not None and bool(case.pv.degradation))
