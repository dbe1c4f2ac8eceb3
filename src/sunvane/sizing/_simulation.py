"""Designs in, yearly totals and costs out. A design is a row of sizes, in the order of `Case.components`."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
from numba import config

from sunvane.sizing._case import Case
from sunvane.sizing._economics import annuity, present_costs
from sunvane.sizing._hours import HOURS_A_YEAR
from sunvane.sizing._kernel import BLOCK, FLOWS, Array, Limits, dispatch_block

_WARM_UP_HOURS = 14 * 24
_UNLIMITED_KW = 1e15
_THREADS: int = config.NUMBA_NUM_THREADS  # type: ignore[attr-defined]


def evaluate(case: Case, hours: pd.DataFrame, designs: Array) -> pd.DataFrame:
    """Each design's sizes, costs and reliability, and its energies in a mean year."""
    per_year = HOURS_A_YEAR / len(hours)
    totals = dict(zip(FLOWS, _dispatch(case, hours, designs, np.empty((0, len(FLOWS)))) * per_year, strict=True))
    load_kwh = hours["load"].sum() * per_year
    served_kwh = load_kwh - totals["unmet"]
    served_kwh = np.where(served_kwh > 1e-9 * load_kwh, served_kwh, np.nan)

    table = pd.DataFrame(designs, columns=list(case.components))
    table["lpsp"] = (totals["unmet"] / load_kwh).round(12)
    table["renewable_fraction"] = np.clip(1 - totals["generator"] / served_kwh, 0, 1)
    table["fuel_litres"] = 0.0
    if generator := case.generator:
        idling = generator.fuel_intercept * table["generator_kw"] * totals["running"]
        table["fuel_litres"] = idling + generator.fuel_slope * totals["generator"]
    table["generator_hours"], table["load_kwh"] = totals["running"], load_kwh
    table["pv_kwh"] = table["pv_kw"] * hours["pv"].sum() * per_year
    table["wind_kwh"] = table["turbines"] * hours["wind"].sum() * per_year
    for flow in ("generator", "discharge", "excess", "unmet"):
        table[f"{flow}_kwh"] = totals[flow]
    npc = present_costs(case, table).sum(axis=1)
    table.insert(len(case.components), "coe", npc / annuity(case.economics) / served_kwh)
    table.insert(len(case.components), "npc", npc)
    return table


def trace(case: Case, hours: pd.DataFrame, design: Array) -> pd.DataFrame:
    """One design's flows in each hour, in kW, and the battery's state of charge at the hour's end."""
    flows = np.empty((len(hours), len(FLOWS)))
    _dispatch(case, hours, design[None], flows)
    pv_kw, turbines, batteries, *_ = design
    table = (hours[["load", "pv", "wind"]] * [1, pv_kw, turbines]).join(pd.DataFrame(flows, hours.index, FLOWS))
    soc = np.nan
    if case.battery and batteries:
        soc = case.battery.min_soc + table["stored"] / (batteries * case.battery.capacity_kwh)
    return table.drop(columns=["running", "stored"]).add_suffix("_kw").assign(soc=soc)


def _dispatch(case: Case, hours: pd.DataFrame, designs: Array, flows: Array) -> Array:
    load, pv, wind = (hours[name].to_numpy(float, copy=True) for name in ("load", "pv", "wind"))
    sizes = np.pad(designs.astype(float), ((0, -len(designs) % BLOCK), (0, 0)))
    if case.converter is None:
        sizes[:, list(case.components).index("converter_kw")] = _UNLIMITED_KW
    blocks = np.ascontiguousarray(sizes.reshape(-1, BLOCK, sizes.shape[1]).transpose(0, 2, 1))
    limits, warm_up = _limits(case), min(_WARM_UP_HOURS, len(hours))
    with ThreadPoolExecutor(_THREADS) as pool:
        sums = pool.map(lambda block: dispatch_block(load, pv, wind, block, limits, warm_up, flows), blocks)
        return np.hstack(list(sums))[:, : len(designs)]


def _limits(case: Case) -> Limits:
    store = (0.0, 0.0, 0.0, 1.0)
    if battery := case.battery:
        store = (
            battery.capacity_kwh * (1 - battery.min_soc),
            battery.capacity_kwh * battery.max_charge_rate,
            battery.capacity_kwh * battery.max_discharge_rate,
            math.sqrt(battery.round_trip_efficiency),
        )
    efficiency = case.converter.efficiency if case.converter else 1.0
    return Limits(*map(float, (*store, efficiency, case.generator.min_load if case.generator else 0.0)))
