"""Simulated designs in order, and the alternatives among them that a planner should see."""

from bisect import bisect_right

import numpy as np
import pandas as pd

from sunvane.sizing._design import GENERATOR_SIZES
from sunvane.sizing.case._case import Case, components_by_size, connected_grid
from sunvane.sizing.case._settings import CYCLE_CHARGING, LOAD_FOLLOWING
from sunvane.sizing.simulation._figures import Figures

RANKING_LENGTH = 1000

# The parts of an architecture, each with the sizes that make it present.
ARCHITECTURE_PARTS = {
    "pv": ("pv_kw",),
    "wind": ("turbines",),
    "battery": ("batteries",),
    "generator": GENERATOR_SIZES,
}

_TIE_DECIMALS = 6  # of the NPC; among designs that tie, the larger comes first
_CENT_DECIMALS = 2
_MAX_PARETO_LPSP = 0.25  # beyond this and the case's limit, a system is no alternative
_LPSP_LEVELS = 10_000  # on the Pareto front, LPSP counts to 0.01 percentage points


def rank(case: Case, figures: Figures) -> pd.DataFrame:
    """The feasible designs by cost, and then the others by how far they miss. `figures` include `violation`."""
    larger_first = [-figures[name] for name in components_by_size(case)]
    sort_keys = [figures["violation"], figures["npc"].round(_TIE_DECIMALS), *larger_first]
    if "set_point" in figures:
        sort_keys.append(np.nan_to_num(figures["set_point"], nan=-1))
    order = np.lexsort(sort_keys[::-1])  # lexsort takes the main key last
    ranking = pd.DataFrame({name: values[order] for name, values in figures.items()})
    ranking = _without_repeats(case, ranking)
    return ranking.assign(feasible=ranking["violation"] == 0)


def with_strategies(ranking: pd.DataFrame) -> pd.DataFrame:
    """With a column `strategy` before the `set_point`, if that was searched."""
    if "set_point" not in ranking:
        return ranking
    named = ranking.copy()
    strategies = np.where(ranking["set_point"].isna(), LOAD_FOLLOWING, CYCLE_CHARGING)
    named.insert(ranking.columns.get_loc("set_point"), "strategy", strategies)
    return named


def best_of_each_pair(ranking: pd.DataFrame) -> pd.DataFrame:
    """As the worst-month method lists them: each feasible pair of PV and turbines once, with its cheapest battery."""
    return ranking[ranking["feasible"]].drop_duplicates(["pv_kw", "turbines"])


def architectures(case: Case, ranking: pd.DataFrame) -> pd.DataFrame:
    """The best feasible design of each mix of PV, wind, battery and generators, with a first column that names it."""
    feasible = ranking[ranking["feasible"]]
    has_part = pd.DataFrame(index=feasible.index)
    for part, size_names in ARCHITECTURE_PARTS.items():
        has_part[part] = feasible.filter(items=size_names).gt(0).any(axis=1)
    has_part["grid"] = connected_grid(case) is not None
    mixes = has_part.drop_duplicates()
    best = feasible.loc[mixes.index].copy()
    best.insert(0, "architecture", ["+".join(mixes.columns[is_present]) for is_present in mixes.to_numpy()])
    return best


def pareto_front(case: Case, ranking: pd.DataFrame) -> pd.DataFrame:
    """The designs that no other beats in NPC, LPSP and CO₂ together, by cost."""
    rows = ranking[ranking["lpsp"] <= max(_MAX_PARETO_LPSP, case.constraints.max_lpsp)]
    aims = pd.DataFrame({"npc": rows["npc"], "level": np.ceil(rows["lpsp"] * _LPSP_LEVELS), "co2_kg": rows["co2_kg"]})
    aims = aims.sort_values(["npc", "level", "co2_kg"])
    # Most designs lose to a cheaper and cleaner one of their own level, which is quick to see.
    aims = aims[aims["co2_kg"] <= aims.groupby("level")["co2_kg"].cummin()]
    staircase = _Staircase()
    front = []
    for label, level, co2_kg in zip(aims.index, aims["level"], aims["co2_kg"], strict=True):
        if not staircase.beats(level, co2_kg):
            staircase.add(level, co2_kg)
            front.append(label)
    return rows.loc[front]


class _Staircase:
    """Among the cheaper designs, the least CO₂ at each level of LPSP or better. As levels rise, CO₂ falls."""

    def __init__(self) -> None:
        self._levels: list[float] = []
        self._co2_kg: list[float] = []

    def beats(self, level: float, co2_kg: float) -> bool:
        steps_as_reliable = bisect_right(self._levels, level)
        return steps_as_reliable > 0 and self._co2_kg[steps_as_reliable - 1] <= co2_kg

    def add(self, level: float, co2_kg: float) -> None:
        """The new step takes the place of the less reliable ones that are no cleaner."""
        start = bisect_right(self._levels, level)
        end = start
        while end < len(self._co2_kg) and self._co2_kg[end] >= co2_kg:
            end += 1
        self._levels[start:end] = [level]
        self._co2_kg[start:end] = [co2_kg]


def _without_repeats(case: Case, ranking: pd.DataFrame) -> pd.DataFrame:
    """A system appears once for each cost, whichever strategy gives that, and however like generators are ordered."""
    systems = ranking[list(components_by_size(case))].assign(npc=ranking["npc"].round(_CENT_DECIMALS))
    ratings = list(GENERATOR_SIZES[: max(len(case.generators), 1)])
    systems[ratings] = np.sort(systems[ratings].to_numpy(), axis=1)
    return ranking[~systems.duplicated()].reset_index(drop=True)
