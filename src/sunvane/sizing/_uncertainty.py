"""The spread of a design's weather years, and what it costs to hold the limit in most of them."""

from typing import Any

import numpy as np
import pandas as pd

from sunvane.sizing._design import Designs, design_in_row
from sunvane.sizing._years import weather_year_table
from sunvane.sizing.search._methods import Aim, SearchSettings, run_search
from sunvane.sizing.simulation._figures import figures_of, mean_life
from sunvane.sizing.simulation._simulator import Simulator

PERCENTILES = (10, 50, 90)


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
    design = design_in_row(case, run_search(simulator.in_year(year), settings, starts, Aim.WINNER_NEAR_STARTS).best)
    designs = Designs.of(case, [design])
    by_life = simulator.totals_by_life(designs)
    figures = figures_of(case, designs, mean_life(case, by_life))
    return {
        "year": year,
        "share_met": _share_met(simulator, weather_year_table(simulator, design, by_life)),
        "npc": figures["npc"].item(),
        "lpsp": figures["lpsp"].item(),
        "design": design.to_dict(case),
    }
