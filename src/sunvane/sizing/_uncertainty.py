"""How a design fares from year to year, and what it costs to hold the limit in most years."""

from typing import Any

import numpy as np
import pandas as pd

from sunvane.sizing._design import Design, Designs, design_in_row
from sunvane.sizing.search._methods import SearchSettings, run_search
from sunvane.sizing.simulation._economics import net_present_cost
from sunvane.sizing.simulation._figures import fuel_litres, share_of_load
from sunvane.sizing.simulation._simulator import Simulator

PERCENTILES = (10, 50, 90)


def figures_by_year(simulator: Simulator, design: Design) -> pd.DataFrame:
    """A row for each simulated year, from 1. Its `npc` is the project's, if all its years were like that one."""
    case = simulator.case
    yearly = simulator.yearly_totals(Designs.of(case, [design]))
    # Each year is costed as if it were the only year of a design of its own.
    years_as_designs = {name: totals.T for name, totals in yearly.items()}
    copies = Designs.of(case, [design] * simulator.years)
    columns = {
        "npc": net_present_cost(case, copies, years_as_designs, case.economics.method),
        "fuel_litres": fuel_litres(case, yearly).ravel(),
        "unmet_kwh": yearly["unmet"].ravel(),
        "lpsp": share_of_load(yearly["unmet"], yearly["load"]).ravel(),
    }
    return pd.DataFrame(columns, pd.RangeIndex(1, simulator.years + 1, name="year"))


def uncertainty_summary(
    simulator: Simulator, by_year: pd.DataFrame, npc: float, settings: SearchSettings, starts: Designs
) -> dict[str, Any]:
    """The spread of a design's years, and how far its `npc` is above that of the best design for the median year."""
    summary: dict[str, Any] = {"share_met": _share_met(simulator, by_year)}
    for name, values in by_year.items():
        summary[name] = {f"p{percent}": values.quantile(percent / 100) for percent in PERCENTILES}
    one_year = _optimum_of_one_year(simulator, _median_year(by_year), settings, starts)
    summary["safety_npc"] = npc - one_year["npc"]
    summary["safety_cost"] = summary["safety_npc"] / (one_year["npc"] or np.nan)
    summary["years"] = len(by_year)
    summary["one_year"] = one_year
    return summary


def _share_met(simulator: Simulator, by_year: pd.DataFrame) -> float:
    is_met = by_year["lpsp"] <= simulator.case.constraints.max_lpsp
    return float(is_met.mean())


def _median_year(by_year: pd.DataFrame) -> int:
    """By unmet load, and then by cost."""
    best_first = by_year.sort_values(["lpsp", "npc"]).index
    return int(best_first[(len(best_first) - 1) // 2])


def _optimum_of_one_year(simulator: Simulator, year: int, settings: SearchSettings, starts: Designs) -> dict[str, Any]:
    """The cheapest design for that year alone, with its figures over all the years."""
    case = simulator.case
    design = design_in_row(case, run_search(simulator.in_year(year), settings, starts).best)
    figures = simulator.evaluate_one(design)
    return {
        "year": year,
        "share_met": _share_met(simulator, figures_by_year(simulator, design)),
        "npc": figures["npc"],
        "lpsp": figures["lpsp"],
        "design": design.to_dict(case),
    }
