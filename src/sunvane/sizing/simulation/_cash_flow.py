"""One design's payments, year by year."""

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._case import Case
from sunvane.sizing.case._settings import Economics
from sunvane.sizing.simulation._economics import (
    CostItem,
    by_project_year,
    cost_items,
    discount_factors,
    discounted_count,
    present_costs,
    replacement_count,
)
from sunvane.sizing.simulation._simulator import Simulator

_COLUMNS = ["year", "component", "kind", "cost", "present_cost"]
_MOMENT_IN_YEARS = 1e-6  # a replacement this soon after a year's end still belongs to that year


def cash_flow(simulator: Simulator, design: Design) -> pd.DataFrame:
    """Columns `year`, `component`, `kind`, `cost` at today's prices, and `present_cost`, which adds up to the NPC.

    Year 0 is the start. A replacement is listed under the year in which it falls.
    """
    case = simulator.case
    designs = Designs.of(case, [design])
    tables = []
    for name, item in cost_items(case, designs, simulator.yearly_totals(designs)).items():
        for kind, payments in _payments_by_kind(case, item).items():
            tables.append(payments.assign(component=name, kind=kind))
    table = pd.concat(tables)
    table = table.loc[table["cost"] != 0, _COLUMNS]
    return table.sort_values(["year", "component", "kind"], ignore_index=True)


def _payments_by_kind(case: Case, item: CostItem) -> dict[str, pd.DataFrame]:
    economics = case.economics
    years = np.arange(1, economics.years + 1)
    factors = discount_factors(economics)
    method_factors = factors  # for upkeep and salvage, which the life-cycle method does not discount
    if economics.method == "life_cycle":
        method_factors = np.ones(economics.years)
    upkeep = by_project_year(case, item.upkeep).ravel()
    fuel = by_project_year(case, item.fuel).ravel()
    present_salvage = present_costs(case, item, economics.method)["salvage"]
    return {
        "capital": _payments(0, item.capital, item.capital),
        "replacement": _replacements(economics, item),
        "upkeep": _payments(years, upkeep, upkeep * method_factors),
        "fuel": _payments(years, fuel, fuel * factors),
        "salvage": _payments(economics.years, present_salvage / method_factors[-1], present_salvage),
    }


def _replacements(economics: Economics, item: CostItem) -> pd.DataFrame:
    years = np.arange(economics.years + 1)
    in_all = replacement_count(item.lives_per_year, economics, economics.method)
    so_far = np.minimum(np.floor((years + _MOMENT_IN_YEARS) * item.lives_per_year), in_all)
    discounted_so_far = discounted_count(so_far, item.lives_per_year, economics)
    costs = item.replacement * np.diff(so_far, prepend=0)
    return _payments(years, costs, item.replacement * np.diff(discounted_so_far, prepend=0))


def _payments(year: int | np.ndarray, cost: Array, present_cost: Array) -> pd.DataFrame:
    return pd.DataFrame({"year": year, "cost": cost, "present_cost": present_cost})
