"""The figures by which designs are compared: cost, reliability, fuel and energy."""

import math
from collections.abc import Sequence

import numpy as np

from sunvane.sizing._design import Array, Designs
from sunvane.sizing.case._case import Case, connected_grid, named_generators
from sunvane.sizing.simulation._economics import (
    YearlyTotals,
    cost_items,
    over_project,
    present_value,
    total_present_cost,
)
from sunvane.sizing.simulation._life import changes_with_the_years
from sunvane.sizing.simulation._peak import firm_power_kw
from sunvane.timeseries import HOURS_PER_YEAR

Figures = dict[str, Array]  # the columns of a table with a row for each design

_SHARE_DECIMALS = 12  # a rounding error must not break a limit of 0
_NEGLIGIBLE_SHARE = 1e-9


def mean_life(case: Case, totals_by_life: dict[str, Array]) -> YearlyTotals:
    """The mean of the lives. Where the project's years differ, each has its `worst_lpsp` and its `assured_lpsp` too.

    These two are taken over the weather years that the lives meet at that age.
    """
    yearly = {name: totals.mean(axis=0) for name, totals in totals_by_life.items()}
    yearly["peak_load_kw"] = totals_by_life["peak_load_kw"].max(axis=0)
    if changes_with_the_years(case):
        lpsp = share_of_load(totals_by_life["unmet"], totals_by_life["load"])
        yearly["worst_lpsp"] = lpsp.max(axis=0)
        yearly["assured_lpsp"] = assured_lpsp(case, lpsp, share_of_load(yearly["unmet"], yearly["load"]))
    return yearly


def figures_of(case: Case, designs: Designs, yearly: YearlyTotals) -> Figures:
    """Each design's sizes and figures. Energies, hours and fuel are those of a mean year.

    The cost of energy and the renewable fraction are NaN for a design that serves nothing.
    """
    mean = {name: totals.mean(axis=0) for name, totals in yearly.items()}
    zeros = np.zeros(len(designs))
    generators = named_generators(case)
    load_kwh = mean["load"]
    served_kwh = load_kwh - mean["unmet"]
    served_kwh[served_kwh <= _NEGLIGIBLE_SHARE * load_kwh] = np.nan
    generator_kwh = sum((mean[f"{name}_kwh"] for name in generators), zeros)
    items = cost_items(case, designs, yearly)
    npc = total_present_cost(case.economics, items, case.economics.method)

    figures = designs.columns()
    figures["npc"] = npc
    figures["coe"] = _cost_of_energy(case, npc, yearly, served_kwh)
    figures["lpsp"] = share_of_load(mean["unmet"], load_kwh)
    figures["renewable_fraction"] = np.clip(1 - (generator_kwh + mean["bought"]) / (served_kwh + mean["sold"]), 0, 1)
    figures["fuel_litres"] = fuel_litres(case, yearly).mean(axis=0)
    figures["generator_hours"] = zeros
    for name in generators:
        figures[f"{name}_hours"] = mean[f"{name}_hours"]
    figures["load_kwh"] = zeros + load_kwh
    figures["pv_kwh"] = designs.pv_kw * mean["pv_yield"]
    figures["wind_kwh"] = designs.turbines * mean["turbine_yield"]
    figures["generator_kwh"] = generator_kwh
    figures["discharge_kwh"] = mean["discharge"]
    figures["excess_kwh"] = mean["excess"]
    figures["unmet_kwh"] = mean["unmet"]
    figures["co2_kg"] = zeros
    for name, generator in generators.items():
        figures["co2_kg"] = figures["co2_kg"] + mean[f"{name}_litres"] * generator.co2_per_litre
    figures["lost_load_hours"] = mean["lost_hours"]
    figures["capacity_shortage"] = share_of_load(mean["shortage"], load_kwh)
    figures["autonomy_hours"] = _usable_kwh(case) * designs.batteries / (load_kwh / HOURS_PER_YEAR)
    figures["life_cycle_cost"] = total_present_cost(case.economics, items, "life_cycle")
    for name, generator in generators.items():
        if generator.start_cost:
            figures[f"{name}_starts"] = mean[f"{name}_starts"]
    grid = connected_grid(case)
    if grid:
        figures["grid_purchase_kwh"] = mean["bought"]
        figures["grid_sale_kwh"] = mean["sold"]
        figures["co2_kg"] = figures["co2_kg"] + mean["bought"] * grid.co2_per_kwh
    if case.constraints.carry_peak:
        peak_cover = firm_power_kw(case, designs) / yearly["peak_load_kw"].max()
        figures["peak_cover"] = np.minimum(peak_cover, 1).round(_SHARE_DECIMALS)
    return figures | _lpsp_of_bad_years(case, yearly, figures["lpsp"])


def join_figures(parts: Sequence[Figures]) -> Figures:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def share_of_load(energy_kwh: Array, load_kwh: Array) -> Array:
    return (energy_kwh / load_kwh).round(_SHARE_DECIMALS)


def fuel_litres(case: Case, yearly: YearlyTotals) -> Array:
    """Of all generators, shaped (years, designs)."""
    return sum((yearly[f"{name}_litres"] for name in named_generators(case)), np.zeros_like(yearly["unmet"]))


def _cost_of_energy(case: Case, npc: Array, yearly: YearlyTotals, served_kwh: Array) -> Array:
    """The levelised cost: later energy is discounted like later money."""
    present_kwh = present_value(case.economics, over_project(case, yearly["load"] - yearly["unmet"]))
    return npc / np.where(np.isnan(served_kwh), np.nan, present_kwh)


def _usable_kwh(case: Case) -> float:
    if case.battery is None:
        return 0.0
    return case.battery.capacity_kwh * (1 - case.battery.min_soc)


def _lpsp_of_bad_years(case: Case, yearly: YearlyTotals, mean_lpsp: Array) -> Figures:
    if "assured_lpsp" in yearly:  # the load must be met to the project's end
        return {"worst_year_lpsp": yearly["worst_lpsp"].max(axis=0), "assured_lpsp": yearly["assured_lpsp"].max(axis=0)}
    yearly_lpsp = share_of_load(yearly["unmet"], yearly["load"])
    if len(yearly_lpsp) == 1:
        return {}
    return {"worst_year_lpsp": yearly_lpsp.max(axis=0), "assured_lpsp": assured_lpsp(case, yearly_lpsp, mean_lpsp)}


def assured_lpsp(case: Case, yearly_lpsp: Array, mean_lpsp: Array) -> Array:
    """The figure that the LPSP limit applies to: what the required share of the weather years stays within."""
    share = case.constraints.share_of_years
    if share is None:
        return mean_lpsp
    required_years = math.ceil(round(share * len(yearly_lpsp), _SHARE_DECIMALS))
    return np.sort(yearly_lpsp, axis=0)[required_years - 1]
