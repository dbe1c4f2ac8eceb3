"""Designs in; yearly totals, figures and hourly traces out."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane._parallel import thread_map
from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._case import Case, named_generators, starts_full
from sunvane.sizing.case._load import HOURS_PER_DAY
from sunvane.sizing.simulation._economics import YearlyTotals
from sunvane.sizing.simulation._figures import Figures, figures_of, join_figures
from sunvane.sizing.simulation._kernel import BLOCK, FLOWS, SIZES, Hour, kernel_for
from sunvane.sizing.simulation._parameters import features_of, merit_ranks, parameters_of
from sunvane.timeseries import HOURS_PER_YEAR, year_ends

_MAX_DESIGN_YEARS_AT_ONCE = 200_000  # the kernel returns 120 bytes for each
_UNLIMITED_KW = 1e15  # the converter of a case that has none


class Simulator:
    """A case on its hours, which have the columns `load`, `pv` for a rated kW and `wind` for one turbine, in kW.

    If the case changes with the years, the hours hold every year of the project. Otherwise their mean year stands
    for each.
    """

    def __init__(self, case: Case, hours: pd.DataFrame) -> None:
        self.case = case
        self.hours = hours
        self.features = features_of(case)
        self._parameters = parameters_of(case)
        self._merit_ranks = merit_ranks(case)
        self._kernel_hours = hours_by_bus(case, hours)
        self._year_ends = year_ends(len(hours))
        self._year_starts = np.append(0, self._year_ends[:-1])
        self._scale_to_year = HOURS_PER_YEAR / (self._year_ends - self._year_starts)
        self._yearly_inputs = {name: self._yearly_sums(hours[name]) for name in ("load", "pv", "wind")}

    @property
    def years(self) -> int:
        return len(self._year_ends)

    def in_year(self, year: int) -> "Simulator":
        """The same case on one of its years, counted from 1."""
        return Simulator(self.case, self.hours.iloc[self._year_starts[year - 1] : self._year_ends[year - 1]])

    def evaluate(self, designs: Designs) -> Figures:
        """Each design's sizes, costs and reliability, and its energies in a mean year."""
        blocks_at_once = max(_MAX_DESIGN_YEARS_AT_ONCE // (self.years * BLOCK), 1)
        at_once = blocks_at_once * BLOCK
        parts = []
        for start in range(0, len(designs), at_once):
            part = designs.select(slice(start, start + at_once))
            parts.append(figures_of(self.case, part, self.yearly_totals(part)))
        return join_figures(parts)

    def evaluate_one(self, design: Design) -> pd.Series:
        return pd.DataFrame(self.evaluate(Designs.of(self.case, [design]))).iloc[0]

    def yearly_totals(self, designs: Designs) -> YearlyTotals:
        """The totals of each year, scaled to 8760 hours."""
        sums = self._dispatch(designs, self._year_ends)
        totals = {name: values * self._scale_to_year[:, None] for name, values in sums.items()}
        totals["load"] = self._yearly_inputs["load"]
        totals["pv_yield"] = self._yearly_inputs["pv"]
        totals["turbine_yield"] = self._yearly_inputs["wind"]
        generators = named_generators(self.case).items()
        for (name, generator), rank, rating_kw in zip(
            generators, self._merit_ranks, designs.generators_kw, strict=False
        ):
            running_hours = totals[f"{rank}_hours"]
            output_kwh = totals[f"{rank}_output"]
            idling_litres = generator.fuel_intercept * rating_kw * running_hours
            totals[f"{name}_hours"] = running_hours
            totals[f"{name}_kwh"] = output_kwh
            totals[f"{name}_litres"] = idling_litres + generator.fuel_slope * output_kwh
        return totals

    def trace(self, design: Design) -> pd.DataFrame:
        """One design's flows in each hour, in kW, and the battery's state of charge at the end of the hour."""
        hour_ends = np.arange(1, len(self.hours) + 1)
        sums = self._dispatch(Designs.of(self.case, [design]), hour_ends)
        flows = {name: values.ravel() for name, values in sums.items()}
        outputs_kw = [flows[f"{rank}_output"] for rank in self._merit_ranks]
        columns = {
            "load_kw": self.hours["load"].to_numpy(float),
            "pv_kw": self.hours["pv"].to_numpy(float) * design.pv_kw,
            "wind_kw": self.hours["wind"].to_numpy(float) * design.turbines,
            "unmet_kw": flows["unmet"],
            "generator_kw": sum(outputs_kw, 0.0),
            "charge_kw": flows["charge"],
            "discharge_kw": flows["discharge"],
            "converter_loss_kw": flows["converter_loss"],
            "excess_kw": flows["excess"],
            "soc": self._state_of_charge(design, flows["stored_at_end"]),
            "self_discharge_kw": flows["self_discharge"],
            "shortage_kw": flows["shortage"],
        }
        if len(outputs_kw) > 1:
            for number, output_kw in enumerate(outputs_kw, start=1):
                columns[f"generator{number}_kw"] = output_kw
        return pd.DataFrame(columns, self.hours.index.rename("time"))

    def _state_of_charge(self, design: Design, stored_kwh: Array) -> Array:
        battery = self.case.battery
        if battery is None or design.batteries == 0:
            return np.full(len(stored_kwh), np.nan)
        return battery.min_soc + stored_kwh / (design.batteries * battery.capacity_kwh)

    def _yearly_sums(self, hourly_kw: pd.Series) -> Array:
        """Shaped (years, 1)."""
        sums_kwh = np.add.reduceat(hourly_kw.to_numpy(float), self._year_starts)
        return (sums_kwh * self._scale_to_year)[:, None]

    def _dispatch(self, designs: Designs, period_ends: NDArray[np.int64]) -> dict[str, Array]:
        """The sum of each of the kernel's flows, shaped (periods, designs)."""
        kernel = kernel_for(self.features)
        warm_up_hours = 0
        if not starts_full(self.case):
            warm_up_hours = min(HOURS_PER_DAY * self.case.dispatch.warm_up_days, len(self.hours))
        designs_kept = min(len(designs), BLOCK)

        def run(block: Array) -> Array:
            return kernel(self._kernel_hours, block, self._parameters, warm_up_hours, period_ends, designs_kept)

        sums = np.concatenate(thread_map(run, design_blocks(self.case, designs)), axis=2)
        return {name: sums[:, row, : len(designs)] for row, name in enumerate(FLOWS)}


def design_blocks(case: Case, designs: Designs) -> list[Array]:
    """The designs as the kernel takes them. Empty designs fill up the last block."""
    sizes = designs.columns()
    for rank, rating_kw in zip(merit_ranks(case), designs.generators_kw, strict=False):
        sizes[f"{rank}_kw"] = rating_kw
    if case.converter is None:
        sizes["converter_kw"] = np.full(len(designs), _UNLIMITED_KW)
    block_count = math.ceil(len(designs) / BLOCK)
    rows = np.zeros((len(SIZES), block_count * BLOCK))
    for row, name in zip(rows, SIZES, strict=True):
        row[: len(designs)] = sizes.get(name, 0.0)
    return [rows[:, start : start + BLOCK].copy() for start in range(0, len(designs), BLOCK)]


def hours_by_bus(case: Case, hours: pd.DataFrame) -> Array:
    """A column for each field of `Hour`."""
    pv_bus = case.pv.bus if case.pv else "ac"
    wind_bus = case.turbine.bus if case.turbine else "ac"
    by_bus = hours.rename(columns={"pv": f"pv_{pv_bus}", "wind": f"wind_{wind_bus}"})
    return np.array(by_bus.reindex(columns=Hour._fields, fill_value=0.0), dtype=float, order="C")
