"""One design's payments, year by year."""

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._case import Case
from sunvane.sizing.case._settings import Economics
from sunvane.sizing.simulation._economics import (
    CostItem,
    YearlyTotals,
    cost_items,
    discount_factors,
    for_each_year,
    present_costs,
)
from sunvane.sizing.simulation._replacements import replacements_by_span

_COLUMNS = ["year", "component", "kind", "cost", "present_cost"]


def cash_flow(case: Case, design: Design, yearly: YearlyTotals) -> pd.DataFrame:
    """Columns `year`, `component`, `kind`, `cost` at today's prices, and `present_cost`, which adds up to the NPC.

    Year 0 is the start. A replacement is listed under the year in which it falls.
    """
    tables = []
    for name, item in cost_items(case, Designs.of(case, [design]), yearly).items():
        for kind, payments in _payments_by_kind(case.economics, item).items():
            tables.append(payments.assign(component=name, kind=kind))
    table = pd.concat(tables)
    table = table.loc[table["cost"] != 0, _COLUMNS]
    return table.sort_values(["year", "component", "kind"], ignore_index=True)


def _payments_by_kind(economics: Economics, item: CostItem) -> dict[str, pd.DataFrame]:
    years = np.arange(1, economics.years + 1)
    factors = discount_factors(economics)
    method_factors = factors  # for upkeep and salvage, which the life-cycle method does not discount
    if economics.method == "life_cycle":
        method_factors = np.ones(economics.years)
    lives_per_year = for_each_year(economics, item.lives_per_year)
    counts, discounted_counts = replacements_by_span(economics, lives_per_year, economics.method)
    present_salvage = present_costs(economics, item, economics.method)["salvage"]
    payments = {
        "capital": _payments(0, item.capital, item.capital),
        "replacement": _payments(
            years, item.replacement * counts.ravel(), item.replacement * discounted_counts.ravel()
        ),
        "salvage": _payments(economics.years, present_salvage / method_factors[-1], present_salvage),
    }
    for kind, amounts in item.running.items():
        costs = for_each_year(economics, amounts).ravel()
        payments[kind] = _payments(years, costs, costs * (method_factors if kind == "upkeep" else factors))
    return payments


def _payments(year: int | np.ndarray, cost: Array, present_cost: Array) -> pd.DataFrame:
    return pd.DataFrame({"year": year, "cost": cost, "present_cost": present_cost})
