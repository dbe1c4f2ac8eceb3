"""The figures by which designs are compared: cost, reliability, fuel and energy."""

import math
from collections.abc import Sequence

import numpy as np

from sunvane.sizing._design import Array, Designs
from sunvane.sizing.case._case import Case, changes_with_the_years, named_generators
from sunvane.sizing.simulation._economics import YearlyTotals, net_present_cost, present_value
from sunvane.timeseries import HOURS_PER_YEAR

Figures = dict[str, Array]  # the columns of a table with a row for each design

_SHARE_DECIMALS = 12  # a rounding error must not break a limit of 0
_NEGLIGIBLE_SHARE = 1e-9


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
    npc = net_present_cost(case, designs, yearly, case.economics.method)

    figures = designs.columns()
    figures["npc"] = npc
    figures["coe"] = _cost_of_energy(case, npc, yearly, served_kwh)
    figures["lpsp"] = share_of_load(mean["unmet"], load_kwh)
    figures["renewable_fraction"] = np.clip(1 - generator_kwh / served_kwh, 0, 1)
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
    figures["life_cycle_cost"] = net_present_cost(case, designs, yearly, "life_cycle")
    yearly_lpsp = share_of_load(yearly["unmet"], yearly["load"])
    if len(yearly_lpsp) > 1:
        figures["worst_year_lpsp"] = yearly_lpsp.max(axis=0)
        figures["assured_lpsp"] = _assured_lpsp(case, yearly_lpsp, figures["lpsp"])
    return figures


def join_figures(parts: Sequence[Figures]) -> Figures:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def share_of_load(energy_kwh: Array, load_kwh: Array) -> Array:
    return (energy_kwh / load_kwh).round(_SHARE_DECIMALS)


def fuel_litres(case: Case, yearly: YearlyTotals) -> Array:
    """Of all generators, shaped (years, designs)."""
    return sum((yearly[f"{name}_litres"] for name in named_generators(case)), np.zeros_like(yearly["unmet"]))


def _cost_of_energy(case: Case, npc: Array, yearly: YearlyTotals, served_kwh: Array) -> Array:
    """The levelised cost: later energy is discounted like later money."""
    present_kwh = present_value(case, yearly["load"] - yearly["unmet"])
    return npc / np.where(np.isnan(served_kwh), np.nan, present_kwh)


def _usable_kwh(case: Case) -> float:
    if case.battery is None:
        return 0.0
    return case.battery.capacity_kwh * (1 - case.battery.min_soc)


def _assured_lpsp(case: Case, yearly_lpsp: Array, mean_lpsp: Array) -> Array:
    """The figure that the LPSP limit applies to: what the required share of the years stays within."""
    if changes_with_the_years(case):
        return yearly_lpsp.max(axis=0)  # the load must be met to the project's end
    share = case.constraints.share_of_years
    if share is None:
        return mean_lpsp
    required_years = math.ceil(round(share * len(yearly_lpsp), _SHARE_DECIMALS))
    return np.sort(yearly_lpsp, axis=0)[required_years - 1]
