"""One design's payments year by year, and how soon it pays back against diesel alone."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane.sizing._economics import (
    Array,
    by_project_year,
    discounts,
    present_costs,
    real_rate,
    replacement_count,
    replacement_price,
    uses,
)
from sunvane.sizing._grid import violations
from sunvane.sizing._simulation import Simulator

_MOST_DIESEL_SIZES = 12  # of each generator


def cash_flow(simulator: Simulator, design: Array) -> pd.DataFrame:
    """Columns `year`, `component`, `kind`, `cost` at today's prices, and `present_cost`, which adds up to the NPC.

    Year 0 is the start. A replacement is listed under the year in which it falls.
    """
    case, economics = simulator.case, simulator.case.economics
    sizes, yearly = dict(zip(case.components, design[:, None], strict=True)), simulator.yearly(design[None])
    present, is_homer = present_costs(case, sizes, yearly), economics.method == "homer"
    factors, rows = discounts(economics), []
    for use in uses(case, sizes, yearly):
        own = {kind: float(np.ravel(cost)[0]) for kind, cost in present[use.name].items()}
        lives, price = float(np.ravel(use.lives_per_year)[0]), use.units[0] * replacement_price(use.part)
        payments = [(0, "capital", own["capital"], 1.0)]
        for number in range(1, int(replacement_count(lives, economics, not is_homer)) + 1):
            time = number / lives
            payments.append((math.ceil(time - 1e-6), "replacement", price, (1 + real_rate(economics)) ** -time))
        for kind, costs in (("upkeep", use.upkeep), ("fuel", use.fuel)):
            each = enumerate(zip(by_project_year(case, costs)[:, 0], factors, strict=True), start=1)
            payments += [
                (year, kind, cost, factor if is_homer or kind == "fuel" else 1.0) for year, (cost, factor) in each
            ]
        at_end = factors[-1] if is_homer else 1.0
        payments.append((economics.years, "salvage", own["salvage"] / at_end, at_end))
        rows += [(year, use.name, kind, cost, cost * factor) for year, kind, cost, factor in payments if cost]
    table = pd.DataFrame(rows, columns=["year", "component", "kind", "cost", "present_cost"])
    return table.groupby(["year", "component", "kind"], as_index=False).sum()


def against_diesel(simulator: Simulator, design: Array) -> dict[str, object] | None:
    """The cheapest system of the case's generators alone that meets its limits, and the years to pay back against it.

    None without a generator. A payback is None if the design never gets ahead for good.
    """
    case = simulator.case
    if not case.generators:
        return None
    peak_kw = math.ceil(simulator.hours["load"].max() * (1 + case.dispatch.reserve_load))
    axes = [
        np.unique([0, *part.sizes()[:: -(len(part.sizes()) // _MOST_DIESEL_SIZES + 1)], peak_kw if place == 0 else 0])
        for place, part in enumerate(case.generators)
    ]
    ratings = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, len(axes))
    designs = np.pad(ratings, ((0, 0), (4, 0))).astype(float)
    figures = simulator.evaluate(designs)
    lenient = replace(case, worst_month=None, constraints=replace(case.constraints, min_renewable_fraction=0))
    best = int(np.lexsort((figures["npc"], np.sum(list(violations(lenient, figures).values()), axis=0)))[0])
    ours, theirs = (
        cash_flow(simulator, sizes)
        .groupby("year")[["cost", "present_cost"]]
        .sum()
        .reindex(range(case.economics.years + 1), fill_value=0)
        for sizes in (design, designs[best])
    )
    saved = (theirs - ours).cumsum()
    return {
        "generators_kw": ratings[best].tolist(),
        **{name: float(figures[name][best]) for name in ("npc", "coe", "fuel_litres")},
        "payback_years": _break_even(saved["cost"].to_numpy()),
        "discounted_payback_years": _break_even(saved["present_cost"].to_numpy()),
    }


def _break_even(saved: Array) -> float | None:
    """When the running saving turns positive for the last time."""
    behind = np.flatnonzero(saved < -1e-9)
    if len(behind) == 0:
        return 0.0
    year = int(behind[-1])
    return None if year == len(saved) - 1 else year + float(saved[year] / (saved[year] - saved[year + 1]))
