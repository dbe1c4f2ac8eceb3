"""The designs on offer, and what is known of those that were simulated."""

import math
from bisect import bisect_right

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane.sizing._case import Case
from sunvane.sizing._economics import Array, Figures
from sunvane.sizing._simulation import Simulator

Points = NDArray[np.int64]  # a row holds a position among each component's sizes
RANKED = 1000
INFEASIBLE = 1e18  # above any real cost, and rising with the violation so that a search is led toward the limits
_MOST_HELD = 200_000
_PARETO_LPSP = 0.25  # beyond this and the case's limit, a system is no alternative
_SOURCES = ("pv", "wind", "battery", "generator")


def violations(case: Case, figures: Figures) -> Figures:
    """By how much each design misses each constraint, under the constraint's key."""
    limits = case.constraints
    lpsp = figures.get("assured_lpsp", figures["lpsp"])
    misses = {
        "constraints.max_lpsp": lpsp - limits.max_lpsp,
        "constraints.max_capacity_shortage": np.minimum(figures["capacity_shortage"], 1) - limits.max_capacity_shortage,
        "constraints.min_renewable_fraction": limits.min_renewable_fraction
        - np.nan_to_num(figures["renewable_fraction"]),
    }
    if month := case.worst_month:
        modules = figures["pv_kw"] / (case.pv.unit if case.pv else 1)
        cover = (modules * month.pv_kwh + figures["turbines"] * month.turbine_kwh) / (figures["load_kwh"] * 30 / 365)
        misses |= {"worst_month.min_cover": month.min_cover - cover, "worst_month.max_cover": cover - month.max_cover}
    return {key: np.maximum(miss, 0) for key, miss in misses.items()}


class Grid:
    """No design is simulated twice. A long run keeps the best, the best of each kind and the Pareto front."""

    def __init__(self, simulator: Simulator) -> None:
        self.simulator, self.case = simulator, simulator.case
        self.axes = [part.sizes() if part else np.zeros(1) for part in self.case.components.values()]
        self.shape = tuple(map(len, self.axes))
        self.evaluations = 0
        self.known: dict[tuple[int, ...], float] = {}
        self._batches: list[Figures] = []
        self._held = 0

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    def figures(self, points: Points) -> Figures:
        designs = np.column_stack([axis[column] for axis, column in zip(self.axes, points.T, strict=True)])
        figures = self.simulator.evaluate(designs)
        figures["violation"] = np.sum(list(violations(self.case, figures).values()), axis=0)
        return figures

    def keep(self, figures: Figures) -> Array:
        """Take in designs that are all new, and return their costs."""
        self._batches.append(figures)
        self.evaluations += len(figures["npc"])
        self._held += len(figures["npc"])
        if self._held > _MOST_HELD and not self.case.worst_month:
            table = self.ranking()
            kept = (
                table.index[:RANKED].union(architectures(self.case, table).index).union(pareto(self.case, table).index)
            )
            self._batches, self._held = [{name: table[name].to_numpy()[kept] for name in figures}], 0
        return np.where(figures["violation"] > 0, INFEASIBLE * (1 + figures["violation"]), figures["npc"])

    def costs(self, points: NDArray[np.float64] | Points) -> Array:
        keys = list(map(tuple, points.astype(int).tolist()))
        if new := [key for key in dict.fromkeys(keys) if key not in self.known]:
            self.known.update(zip(new, self.keep(self.figures(np.array(new))).tolist(), strict=True))
        return np.array([self.known[key] for key in keys])

    def nearest(self, design: Array) -> Points:
        return np.array([np.abs(axis - size).argmin() for axis, size in zip(self.axes, design, strict=True)])

    def ranking(self) -> pd.DataFrame:
        """The feasible designs by cost, then the others by how far they miss."""
        columns = {name: np.concatenate([batch[name] for batch in self._batches]) for name in self._batches[0]}
        larger_first = [-columns[name] for name in reversed(self.case.components)]
        order = np.lexsort((*larger_first, columns["npc"].round(6), columns["violation"]))
        table = pd.DataFrame({name: values[order] for name, values in columns.items()})
        if len(self.case.generators) > 1:  # like generators in another order are the same system
            sizes = table[list(self.case.components)].to_numpy()
            alike = pd.DataFrame(np.column_stack([sizes[:, :4], np.sort(sizes[:, 4:]), table["npc"].round(2)]))
            table = table[~alike.duplicated()].reset_index(drop=True)
        return table.assign(feasible=table["violation"] == 0)


def architectures(case: Case, ranking: pd.DataFrame) -> pd.DataFrame:
    """The best feasible design of each mix of PV, wind, battery and generators."""
    feasible = ranking[ranking["feasible"]]
    sizes = feasible[list(case.components)].to_numpy() > 0
    has = np.column_stack([sizes[:, :3], sizes[:, 4:].any(axis=1)])
    first = np.sort(np.unique(has @ (1 << np.arange(4)), return_index=True)[1])
    best = feasible.iloc[first].copy()
    best.insert(0, "architecture", ["+".join(np.array(_SOURCES)[row]) for row in has[first]])
    return best


def pareto(case: Case, ranking: pd.DataFrame) -> pd.DataFrame:
    """The designs that no other beats in NPC, LPSP and CO₂ together, by cost. LPSP counts to 0.01 points."""
    rows = ranking[ranking["lpsp"] <= max(_PARETO_LPSP, case.constraints.max_lpsp)]
    level = np.ceil(rows["lpsp"].to_numpy() * 1e4)
    order = np.lexsort((rows["co2_kg"], level, rows["npc"]))
    cleanest = rows["co2_kg"].iloc[order].groupby(level[order]).cummin().to_numpy()
    order = order[rows["co2_kg"].to_numpy()[order] <= cleanest]  # most fall to a cheaper one of their own level
    levels: list[float] = []
    co2s: list[float] = []  # a staircase: the least CO₂ so far at each level or better
    front = []
    for row, lpsp, co2 in zip(order.tolist(), level[order].tolist(), rows["co2_kg"].iloc[order].tolist(), strict=True):
        place = end = bisect_right(levels, lpsp)
        if place and co2s[place - 1] <= co2:
            continue
        while end < len(co2s) and co2s[end] >= co2:
            end += 1
        levels[place:end], co2s[place:end] = [lpsp], [co2]
        front.append(row)
    return rows.iloc[front]
