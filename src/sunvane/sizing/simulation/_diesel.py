"""A design against diesel alone, and how soon it pays back."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._components import MAX_SIZE, sizes_to_try
from sunvane.sizing.simulation._cash_flow import cash_flow
from sunvane.sizing.simulation._constraints import violation
from sunvane.sizing.simulation._simulator import Simulator

_MAX_RATINGS_TRIED = 12  # of each generator's search
_ROUNDING_ERROR = 1e-9


def against_diesel(simulator: Simulator, design: Design) -> dict[str, Any] | None:
    """The cheapest system of the case's generators alone that meets its limits, and the years to pay back against it.

    None without a generator. A payback is None if the design never gets ahead for good.
    """
    if not simulator.case.generators:
        return None
    diesel, figures = _cheapest_diesel_system(simulator)
    savings = (_yearly_payments(simulator, diesel) - _yearly_payments(simulator, design)).cumsum()
    return {
        "generators_kw": list(diesel.generators_kw),
        "npc": figures["npc"],
        "coe": figures["coe"],
        "fuel_litres": figures["fuel_litres"],
        "payback_years": _payback_years(savings["cost"].to_numpy()),
        "discounted_payback_years": _payback_years(savings["present_cost"].to_numpy()),
    }


def _cheapest_diesel_system(simulator: Simulator) -> tuple[Design, pd.Series]:
    case = simulator.case
    candidates = _diesel_systems(simulator)
    figures = simulator.evaluate(Designs.of(case, candidates))
    # Only the limits on reliability can apply to diesel alone.
    lenient_case = replace(case, worst_month=None, constraints=replace(case.constraints, min_renewable_fraction=0))
    table = pd.DataFrame(figures).assign(violation=violation(lenient_case, figures))
    best = table.sort_values(["violation", "npc"]).index[0]
    return candidates[best], table.loc[best]


def _diesel_systems(simulator: Simulator) -> list[Design]:
    """Every mix of a few ratings of each generator. The first generator may also carry the peak load alone."""
    case = simulator.case
    ratings_kw = []
    for generator in case.generators:
        sizes = sizes_to_try(generator)
        stride = len(sizes) // _MAX_RATINGS_TRIED + 1
        ratings_kw.append({0.0, *sizes[::stride].tolist()})
    peak_kw = simulator.hours["load"].max() * (1 + case.dispatch.reserve_load)
    ratings_kw[0].add(min(math.ceil(peak_kw), MAX_SIZE))
    grids = np.meshgrid(*(sorted(ratings) for ratings in ratings_kw))
    mixes = np.column_stack([grid.ravel() for grid in grids])
    return [Design(generators_kw=mix) for mix in mixes.tolist()]


def _yearly_payments(simulator: Simulator, design: Design) -> pd.DataFrame:
    by_year = cash_flow(simulator, design).groupby("year")[["cost", "present_cost"]].sum()
    return by_year.reindex(range(simulator.case.economics.years + 1), fill_value=0)


def _payback_years(savings: Array) -> float | None:
    """When the running sum of the savings, from year 0, turns positive for the last time."""
    years_behind = np.flatnonzero(savings < -_ROUNDING_ERROR)
    if len(years_behind) == 0:
        return 0.0
    last_year_behind = int(years_behind[-1])
    if last_year_behind == len(savings) - 1:
        return None
    debt = -savings[last_year_behind]
    next_saving = savings[last_year_behind + 1] - savings[last_year_behind]
    return last_year_behind + float(debt / next_saving)
