"""Whether the steps that a case gives are coarse enough to cost money."""

from dataclasses import replace

import pandas as pd

from sunvane._errors import quietly, warn
from sunvane.sizing._design import Designs
from sunvane.sizing.case._case import Case, components_by_size, key_of_size
from sunvane.sizing.case._components import Battery, Component, size_of_unit
from sunvane.sizing.case._search import AUTO, Search
from sunvane.sizing.search._methods import Aim, SearchOutcome, SearchSettings, run_search
from sunvane.sizing.search._ranges import counts_units
from sunvane.sizing.simulation._simulator import Simulator

_FINE_STEP = 0.05  # as a share of the size; "auto" would take no finer one
_SAVING_THAT_MATTERS = 0.01  # of the NPC


def warn_of_coarse_steps(simulator: Simulator, outcome: SearchOutcome, seed: int) -> None:
    """Search again within one step of the winner, and say so if that saves enough."""
    case = simulator.case
    best = outcome.best
    coarse = {
        name: component
        for name, component in components_by_size(case).items()
        if component is not None and _is_coarse(component, best[name])
    }
    if case.worst_month or not coarse:
        return
    with quietly():
        finer = simulator.for_case(_within_one_step(case, coarse, best))
        better = run_search(finer, SearchSettings(seed=seed), Designs.from_columns(best), Aim.WINNER_NEAR_STARTS).best
    saving = best["npc"] - better["npc"]
    moved = [name for name in coarse if better[name] != best[name]]
    if better["feasible"] and moved and saving > _SAVING_THAT_MATTERS * abs(best["npc"]):
        sizes = ", ".join(f"{name}={better[name]:g}" for name in moved)
        keys = ", ".join(f"{key_of_size(name)}.search.step" for name in moved)
        warn(
            f"The search's steps are coarse enough to matter. Between them, {sizes} has an NPC of "
            f"{better['npc']:,.0f} in place of {best['npc']:,.0f}. If such sizes can be bought, set {keys} to auto."
        )


def _is_coarse(component: Component, size: float) -> bool:
    search = component.search
    if search is None or search.step == AUTO or search.max == search.min:
        return False
    finest_step = _FINE_STEP * size / size_of_unit(component)
    if counts_units(component):
        finest_step = max(finest_step, component.string_size if isinstance(component, Battery) else 1)
    return search.step > finest_step


def _within_one_step(case: Case, coarse: dict[str, Component], best: pd.Series) -> Case:
    changes = {}
    for name, component in coarse.items():
        search = component.search
        units = round(best[name] / size_of_unit(component), 6)
        largest = units + search.step
        if search.max != AUTO:
            largest = min(largest, search.max)
        near = Search(min=max(units - search.step, search.min), max=largest, step=AUTO)
        changes[key_of_size(name)] = replace(component, search=near)
    return case.with_changes(changes)
