"""Designs on their way through the kernel, in blocks that are simulated side by side."""

import copy
from collections.abc import Callable, Sequence
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sunvane._parallel import thread_map
from sunvane.sizing._design import Array, Designs, set_points_of
from sunvane.sizing.case._case import Case, starts_full
from sunvane.sizing.case._load import HOURS_PER_DAY
from sunvane.sizing.simulation._parameters import UNLIMITED_KW, features_of, merit_ranks, parameters_of
from sunvane.sizing.simulation.kernel._loop import kernel_for
from sunvane.sizing.simulation.kernel._records import Availability, Hour
from sunvane.sizing.simulation.kernel._rows import BLOCK, FLOWS, ROWS


class Block:
    """Up to BLOCK designs of one strategy, and their state. `positions` are their places among all the designs."""

    def __init__(self, case: Case, designs: Designs, positions: NDArray[np.int64], step_hours: float = 1.0) -> None:
        self.case = case
        self.positions = positions
        self.designs = designs.select(positions)
        set_points = set_points_of(case, self.designs)
        cycle_charging = not np.isnan(set_points[0])
        self.parameters = parameters_of(case, cycle_charging, step_hours)
        self._kernel = kernel_for(features_of(case, cycle_charging))
        self._work = np.zeros((len(ROWS), BLOCK))

        battery = self.parameters.battery
        self._set("turbines", self.designs.turbines)
        self._set("new_batteries", self.designs.batteries)
        self._set("converter_kw", self.designs.converter_kw if case.converter else UNLIMITED_KW)
        for rank, rating_kw in zip(merit_ranks(case), self.designs.generators_kw, strict=False):
            self._set(f"{rank}_kw", rating_kw)
        if cycle_charging:
            self._set("set_point_kwh", battery.capacity_kwh * set_points - battery.floor_kwh)
        self.set_year(pv_factor=1.0, load_factor=1.0)
        self.set_battery(life_used=0.0, soc=1.0 if starts_full(case) else 0.0)

    def copy(self) -> Self:
        """A block in the same state, which goes its own way from here."""
        twin = copy.copy(self)
        twin._work = self._work.copy()
        return twin

    def set_year(self, pv_factor: float | Array, load_factor: float | Array) -> None:
        """What age has left of the PV's output, and what the load has grown to."""
        self._set("pv_kw", self.designs.pv_kw * pv_factor)
        self._set("load_factor", load_factor)

    def set_battery(self, life_used: float | Array, soc: float) -> None:
        """Start with a battery that has used that share of its life. A `soc` under its minimum stands for that."""
        battery = self.parameters.battery
        batteries = self.designs.batteries * (1 - self.parameters.wear.fade * life_used)
        stored_kwh = max(soc * battery.capacity_kwh - battery.floor_kwh, 0.0)
        self._set("batteries", batteries)
        self._set("stored_kwh", batteries * stored_kwh)
        self._set("tank_kwh", batteries * (stored_kwh + battery.floor_kwh) * battery.tank_share)
        self._set("used_by_age", life_used)
        self._set("used_by_throughput", life_used)
        self._set("used_by_cycles", life_used)

    def warm_up(self, hours: Array, even_if_full: bool = False) -> None:
        """Live through the last days of these hours, which do not count, unless the case starts full."""
        warm_up_hours = HOURS_PER_DAY * self.case.dispatch.warm_up_days
        if warm_up_hours and (even_if_full or not starts_full(self.case)):
            self.run(hours[-warm_up_hours:])
            self._set("charge_counted", 0.0)
            self._set("discharge_counted", 0.0)

    def run(
        self,
        hours: Array,
        availability: Array | None = None,
        period_ends: NDArray[np.int64] | None = None,
        wears: bool = False,
    ) -> Array:
        """The sums of the flows, shaped (periods, FLOWS, designs). By default, in one period without failures."""
        if availability is None:
            availability = np.ones((len(hours), len(Availability._fields)))
        if period_ends is None:
            period_ends = np.array([len(hours)], dtype=np.int64)
        assert len(availability) >= len(hours), "the kernel checks no bounds"
        work = self._work.reshape(-1)
        return self._kernel(work, len(self.designs), hours, availability, period_ends, self.parameters, wears)

    def _set(self, row: str, values: ArrayLike) -> None:
        self._work[ROWS.index(row), : len(self.designs)] = values


Course = Callable[[Block], Array]  # takes a new block through some hours, and returns what `Block.run` does


def run_courses(case: Case, designs: Designs, courses: Sequence[Course]) -> dict[str, Array]:
    """Each of the kernel's flows, shaped (courses, periods, designs). The courses must have equally many periods."""
    follows_load = np.isnan(set_points_of(case, designs))
    groups = []
    for positions in (np.flatnonzero(follows_load), np.flatnonzero(~follows_load)):
        groups += [positions[start : start + BLOCK] for start in range(0, len(positions), BLOCK)]
    blocks = [Block(case, designs, positions) for positions in groups]
    runs = [(course, block) for course in courses for block in blocks]
    results = thread_map(_take_course, runs)

    sums = np.empty((len(FLOWS), len(courses), len(results[0]), len(designs)))
    for number, result in enumerate(results):
        course_number, group_number = divmod(number, len(groups))
        sums[:, course_number][..., groups[group_number]] = result.transpose(1, 0, 2)
    return dict(zip(FLOWS, sums, strict=True))


def _take_course(run: tuple[Course, Block]) -> Array:
    course, block = run
    return course(block.copy())  # every course starts from the same new block


def hours_by_bus(case: Case, hours: pd.DataFrame) -> Array:
    """A column for each field of `Hour`."""
    pv_bus = case.pv.bus if case.pv else "ac"
    wind_bus = case.turbine.bus if case.turbine else "ac"
    by_bus = hours.rename(columns={"pv": f"pv_{pv_bus}", "wind": f"wind_{wind_bus}"})
    return np.array(by_bus.reindex(columns=Hour._fields, fill_value=0.0), dtype=float, order="C")
