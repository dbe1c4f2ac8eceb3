"""Designs in, yearly totals and costs out. A design is a row of sizes, in the order of `Case.components`."""

import math

import numpy as np
import pandas as pd

from sunvane._parallel import thread_map
from sunvane.sizing._case import Case
from sunvane.sizing._economics import Figures, annuity, life_cycle_cost, present_costs, present_sum, replacement_price
from sunvane.sizing._kernel import BLOCK, FLOWS, SIZES, Array, Engine, Features, Store, kernel_for

HOURS_A_YEAR = 8760
_HOURS_A_MONTH = 730
_UNLIMITED_KW = 1e15


class Simulator:
    """A case on its hours: `load`, `pv` for a rated kW and `wind` for one turbine, all in kW.

    Under load growth the hours hold every year of the project; otherwise their mean year stands for each.
    """

    def __init__(self, case: Case, hours: pd.DataFrame) -> None:
        self.case, self.hours = case, hours
        load, pv, wind = (hours[name].to_numpy(float) for name in ("load", "pv", "wind"))
        pv_dc, wind_dc = bool(case.pv and case.pv.bus == "dc"), bool(case.turbine and case.turbine.bus == "dc")
        self._columns = np.column_stack([load, pv * pv_dc, pv * (not pv_dc), wind * wind_dc, wind * (not wind_dc)])
        years = max(round(len(hours) / HOURS_A_YEAR), 1)
        self._ends = np.round(np.arange(1, years + 1) * len(hours) / years).astype(np.int64)
        self._per_year = HOURS_A_YEAR / np.diff(self._ends, prepend=0)
        self._yearly = (
            np.add.reduceat(np.column_stack([load, pv, wind]), np.r_[0, self._ends[:-1]]) * self._per_year[:, None]
        )

        engines = [
            Engine(
                float(part.min_load),
                part.fuel_intercept * part.fuel_price
                + part.upkeep_per_hour
                + replacement_price(part) / part.life_hours,
                float(part.fuel_slope * part.fuel_price),
            )
            for part in case.generators
        ]
        self._merit = sorted(range(len(engines)), key=lambda place: engines[place].energy_cost)
        self._engines = tuple([engines[place] for place in self._merit] + [Engine(0.0, 0.0, 0.0)] * (3 - len(engines)))
        dispatch, battery = case.dispatch, case.battery
        self._reserves = tuple(map(float, (dispatch.reserve_load, dispatch.reserve_pv, dispatch.reserve_wind)))
        cycles = dispatch.strategy == "cycle_charging" and bool(engines and battery)
        self._store = _store(case, cycles)
        self.features = Features(
            max(len(engines), 1),
            chooses=len(engines) > 1 or cycles or bool(engines and self._store.wear >= 0),
            cycle_charging=cycles,
            kinetic=bool(battery and battery.kinetic),
            reserve=any(self._reserves),
            leaks=self._store.leak > 0,
        )

    @property
    def years(self) -> int:
        return len(self._ends)

    def in_year(self, year: int) -> "Simulator":
        """Counted from 0."""
        return Simulator(self.case, self.hours.iloc[self._ends[year - 1] if year else 0 : self._ends[year]])

    def evaluate(self, designs: Array) -> Figures:
        """Each design's sizes, costs and reliability, and its energies in a mean year."""
        return self.figures(designs, self.yearly(designs))

    def yearly(self, designs: Array) -> Figures:
        """Each flow's totals, shaped (years, designs), with fuel and the generators under their own names."""
        sums = self._dispatch(designs, self._ends, BLOCK) * self._per_year[:, None, None]
        flows = dict(zip(FLOWS, sums.transpose(1, 0, 2), strict=True))
        flows["load"] = self._yearly[:, :1]
        for place, (name, part) in enumerate(self.case.named_generators.items()):
            output, running = (flows[f"{flow}{self._merit.index(place)}"] for flow in ("output", "running"))
            flows[f"{name}_hours"] = running
            flows[f"{name}_litres"] = part.fuel_intercept * designs[:, 4 + place] * running + part.fuel_slope * output
        return flows

    def figures(self, designs: Array, yearly: Figures) -> Figures:
        case, generators = self.case, self.case.named_generators
        mean = {name: values.mean(axis=0) for name, values in yearly.items()}
        load_kwh, pv_kwh, wind_kwh = self._yearly.mean(axis=0)
        none = np.zeros(len(designs))
        served_kwh = np.where(load_kwh - mean["unmet"] > 1e-9 * load_kwh, load_kwh - mean["unmet"], np.nan)
        generated_kwh = mean["output0"] + mean["output1"] + mean["output2"]
        sizes = dict(zip(case.components, designs.T, strict=True))
        lpsps = (yearly["unmet"] / yearly["load"]).round(12)
        usable_kwh = (self._store.capacity_kwh - self._store.floor_kwh) * sizes["batteries"]
        found = {
            "lpsp": (mean["unmet"] / load_kwh).round(12),
            "renewable_fraction": np.clip(1 - generated_kwh / served_kwh, 0, 1),
            "fuel_litres": sum((mean[f"{name}_litres"] for name in generators), none),
            "generator_hours": none,
            **{f"{name}_hours": mean[f"{name}_hours"] for name in generators},
            "load_kwh": none + load_kwh,
            "pv_kwh": sizes["pv_kw"] * pv_kwh,
            "wind_kwh": sizes["turbines"] * wind_kwh,
            "generator_kwh": generated_kwh,
            **{f"{flow}_kwh": mean[flow] for flow in ("discharge", "excess", "unmet")},
            "co2_kg": sum((mean[f"{name}_litres"] * part.co2_per_litre for name, part in generators.items()), none),
            "lost_load_hours": mean["lost_hours"],
            "capacity_shortage": (mean["shortage"] / load_kwh).round(12),
            "autonomy_hours": usable_kwh / (load_kwh / HOURS_A_YEAR),
            "life_cycle_cost": life_cycle_cost(case, sizes, yearly),
        }
        if self.years > 1:
            found["worst_year_lpsp"] = lpsps.max(axis=0)
            share = 1 if case.growth else case.constraints.share_of_years  # a growing load must be met to the end
            needed = 0 if share is None else math.ceil(round(share * self.years, 9))
            found["assured_lpsp"] = np.sort(lpsps, axis=0)[needed - 1] if needed else found["lpsp"]
        npc = found["life_cycle_cost"]
        if case.economics.method == "homer":
            npc = sum((cost for costs in present_costs(case, sizes, yearly).values() for cost in costs.values()), none)
        # With a growing load, later energy is discounted like later money.
        present_kwh = (
            present_sum(case, yearly["load"] - yearly["unmet"]) if case.growth else annuity(case.economics) * served_kwh
        )
        return sizes | {"npc": npc, "coe": npc / np.where(np.isnan(served_kwh), np.nan, present_kwh)} | found

    def trace(self, design: Array) -> pd.DataFrame:
        """One design's flows in each hour, in kW, and the battery's state of charge at the hour's end."""
        hourly = self._dispatch(design[None], np.arange(1, len(self.hours) + 1), 1)[..., 0]
        flows, battery = pd.DataFrame(hourly, self.hours.index, FLOWS), self.case.battery
        outputs = flows[[f"output{self._merit.index(place)}" for place in range(len(self._merit))]]
        table = self.hours[["load", "pv", "wind"]] * [1, design[0], design[1]]
        table = table.assign(unmet=flows["unmet"], generator=outputs.sum(axis=1))
        table = table.join(flows[["charge", "discharge", "converter_loss", "excess"]])
        soc = (
            battery.min_soc + flows["stored"] / (design[2] * battery.capacity_kwh) if battery and design[2] else np.nan
        )
        each = {
            f"generator{n}_kw": outputs.iloc[:, n - 1] for n in range(1, len(self._merit) + 1) if len(self._merit) > 1
        }
        return table.add_suffix("_kw").assign(
            soc=soc, self_discharge_kw=flows["leak"], shortage_kw=flows["shortage"], **each
        )

    def _dispatch(self, designs: Array, ends: np.ndarray, lanes: int) -> Array:
        sizes = np.zeros((len(designs) + -len(designs) % BLOCK, SIZES))
        columns = [0, 1, 2, 3, *(4 + place for place in self._merit)]
        sizes[: len(designs), : len(columns)] = designs[:, columns]
        if self.case.converter is None:
            sizes[:, 3] = _UNLIMITED_KW
        blocks = np.ascontiguousarray(sizes.reshape(-1, BLOCK, SIZES).transpose(0, 2, 1))
        warm_up = 0 if self.case.starts_full else min(24 * self.case.dispatch.warm_up_days, len(self.hours))
        kernel = kernel_for(self.features)

        def run(block: Array) -> Array:
            return kernel(self._columns, block, self._store, self._engines, self._reserves, warm_up, ends, lanes)

        return np.concatenate(thread_map(run, list(blocks)), axis=2)[..., : len(designs)]


def _store(case: Case, cycle_charging: bool) -> Store:
    converter, battery, first = case.converter, case.battery, case.dispatch.battery_first
    passing = (1.0, 1.0, 1.0)
    if converter:
        passing = (
            converter.efficiency,
            converter.rectifier_efficiency or converter.efficiency,
            converter.rectifier_share,
        )
    if battery is None:
        return Store(*map(float, (0, 0, 0, 0, 0, 0, 1, 1, 0, 1, 1, -1, *passing)))
    kwh, kinetic = battery.capacity_kwh, battery.kinetic
    lasts_kwh = min((battery.throughput_kwh or np.inf) * battery.efficiencies[1], (battery.life_cycles or np.inf) * kwh)
    figures = (
        kwh,
        kwh * battery.min_soc,
        kwh * (1 - battery.min_soc) if case.starts_full else 0,
        kwh * (case.dispatch.set_point - battery.min_soc) * (1 - 1e-9),
        kwh * battery.max_charge_rate,
        kwh * battery.max_discharge_rate,
        *battery.efficiencies,
        1 - (1 - battery.self_discharge) ** (1 / _HOURS_A_MONTH),
        *((kinetic.capacity_ratio, kinetic.rate_constant) if kinetic else (1, 1)),
        -1 if first or (first is None and not cycle_charging) else replacement_price(battery) / lasts_kwh,
    )
    return Store(*map(float, (*figures, *passing)))
