"""How a design fares from year to year, and what holding in most of them costs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sunvane.sizing._economics import Array, present_costs
from sunvane.sizing._search import search
from sunvane.sizing._simulation import Simulator


@dataclass
class OneYear:
    """The cheapest design for the median `year` alone, counted from 1, with its figures over all the years."""

    year: int
    figures: pd.Series
    share_met: float


def by_year(simulator: Simulator, design: Array) -> pd.DataFrame:
    """`npc` is the project's, if every one of its years were like that one."""
    case, years = simulator.case, simulator.years
    flows = {name: values.T for name, values in simulator.yearly(design[None]).items()}
    sizes = {name: np.full(years, size) for name, size in zip(case.components, design, strict=True)}
    columns = {
        "npc": sum(cost for costs in present_costs(case, sizes, flows).values() for cost in costs.values()),
        "fuel_litres": sum((flows[f"{name}_litres"][0] for name in case.named_generators), np.zeros(years)),
        "unmet_kwh": flows["unmet"][0],
        "lpsp": (flows["unmet"] / flows["load"])[0].round(12),
    }
    return pd.DataFrame(columns, pd.RangeIndex(1, years + 1, name="year"))


def share_met(simulator: Simulator, years: pd.DataFrame) -> float:
    return float((years["lpsp"] <= simulator.case.constraints.max_lpsp).mean())


def one_year_optimum(simulator: Simulator, years: pd.DataFrame, method: str, seed: int, starts: Array) -> OneYear:
    """The median year is that of `years`, by unmet load and then by cost."""
    year = int(years.sort_values(["lpsp", "npc"]).index[(len(years) - 1) // 2])
    best = search(simulator.in_year(year - 1), method, seed, starts=starts).ranking.iloc[0]
    design = best[list(simulator.case.components)].to_numpy(float)
    figures = pd.DataFrame(simulator.evaluate(design[None])).iloc[0]
    return OneYear(year, figures, share_met(simulator, by_year(simulator, design)))
