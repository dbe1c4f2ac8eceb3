"""The whole search of a case. Whatever needs its best design asks here, so that all get the same one."""

from typing import NamedTuple

from sunvane.sizing._design import Design, Designs, design_in_row
from sunvane.sizing._diesel import cheapest_diesel, is_diesel_alone, shares_the_search
from sunvane.sizing.case._case import connected_grid
from sunvane.sizing.search._methods import SearchOutcome, SearchSettings, run_search
from sunvane.sizing.search._ranking import architectures
from sunvane.sizing.simulation._simulator import Simulator


class Optimum(NamedTuple):
    outcome: SearchOutcome
    diesel: Design | None  # the cheapest system of generators alone


def find_optimum(simulator: Simulator, settings: SearchSettings) -> Optimum:
    """Where diesel alone is one of the architectures, both are the same design, and so have one price."""
    case = simulator.case
    diesel = cheapest_diesel(simulator)
    if diesel is None or connected_grid(case) or not shares_the_search(case):
        return Optimum(run_search(simulator, settings), diesel)
    outcome = run_search(simulator, settings, Designs.of(case, [diesel]))
    for _, row in architectures(case, outcome.ranking).iterrows():
        design = design_in_row(case, row)
        if is_diesel_alone(case, design):
            return Optimum(outcome, design)
    return Optimum(outcome, diesel)
