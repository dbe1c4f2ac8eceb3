"""How long a line to the grid may be before a system that stands alone is cheaper."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import quietly, warn
from sunvane.sizing._design import Design, design_in_row
from sunvane.sizing._optimum import find_optimum
from sunvane.sizing.case._case import without_components
from sunvane.sizing.case._grid import has_line_prices
from sunvane.sizing.search._methods import SearchSettings
from sunvane.sizing.simulation._economics import line_item, total_present_cost
from sunvane.sizing.simulation._simulator import Simulator


def grid_extension(simulator: Simulator, design: Design, figures: pd.Series) -> dict[str, Any] | None:
    """The break-even distance, and the two supplies that it compares. None without the line's prices.

    A design that stands alone is compared with the grid alone. One that is connected is compared with the best design
    without the grid, and the distance is None if there is no such design. The connected NPC leaves out the line.
    """
    case = simulator.case
    grid = case.grid
    if grid is None or not has_line_prices(grid):
        return None
    cost_per_km = total_present_cost(
        case.economics, {"line": line_item(grid, np.ones(1))}, case.economics.method
    ).item()
    ours = {"design": design.to_dict(case), "npc": figures["npc"], "lpsp": figures["lpsp"]}
    if grid.connected:
        connected = ours | {"npc": figures["npc"] - grid.distance_km * cost_per_km}
        stand_alone = _best_without_grid(simulator)
    else:
        connected = _grid_alone(simulator)
        stand_alone = ours
    break_even_km = None
    if stand_alone is not None:
        break_even_km = (stand_alone["npc"] - connected["npc"]) / cost_per_km
        if grid.connected and grid.distance_km > break_even_km:
            warn(
                f"A system without the grid would cost less: {stand_alone['npc']:,.0f} against {figures['npc']:,.0f}. "
                "To size that one, set grid.connected to false."
            )
    return {
        "break_even_km": break_even_km,
        "distance_km": grid.distance_km,
        "npc_per_km": cost_per_km,
        "connected": connected,
        "stand_alone": stand_alone,
    }


def _grid_alone(simulator: Simulator) -> dict[str, Any]:
    case = simulator.case
    assert case.grid is not None
    at_the_door = replace(case, grid=replace(case.grid, connected=True, distance_km=0))
    alone = without_components(at_the_door, "pv", "turbine", "battery", "converter", "generators")
    figures = simulator.for_case(alone).evaluate_one(Design())
    return {"design": Design().to_dict(), "npc": figures["npc"], "lpsp": figures["lpsp"]}


def _best_without_grid(simulator: Simulator) -> dict[str, Any] | None:
    case = simulator.case
    if not (case.pv or case.turbine or case.generators):
        return None
    off_grid = without_components(case, "grid")
    with quietly():
        best = find_optimum(simulator.for_case(off_grid), SearchSettings(seed=simulator.seed)).outcome.best
    if not best["feasible"]:
        return None
    return {"design": design_in_row(off_grid, best).to_dict(off_grid), "npc": best["npc"], "lpsp": best["lpsp"]}
