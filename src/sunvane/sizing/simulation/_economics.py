"""What designs cost, as array operations on their sizes and yearly totals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sunvane.sizing._design import Array, Designs
from sunvane.sizing.case._case import Case, changes_with_the_years, named_generators
from sunvane.sizing.case._components import (
    PV,
    Battery,
    Component,
    Converter,
    Generator,
    Turbine,
    discharge_efficiency,
    replacement_price,
    size_of_unit,
)
from sunvane.sizing.case._settings import Economics

# Each flow's total in each simulated year, shaped (years, designs), or (years, 1) where all designs share it.
YearlyTotals = dict[str, Array]

_ROUNDING_ERROR = 1e-9
_NEGLIGIBLE_RATE = 1e-10


class CostItem(NamedTuple):
    """What one component costs each design, at today's prices. `upkeep` and `fuel` are shaped (years, designs)."""

    capital: Array
    replacement: Array  # of one replacement
    lives_per_year: Array
    upkeep: Array
    fuel: Array


def real_rate(economics: Economics) -> float:
    return (economics.discount_rate - economics.inflation) / (1 + economics.inflation)


def discount_factors(economics: Economics) -> Array:
    """The present value of 1 at the end of each year."""
    return (1 + real_rate(economics)) ** -np.arange(1.0, economics.years + 1)


def by_project_year(case: Case, yearly: Array) -> Array:
    """From (simulated years, designs) to (project years, designs)."""
    if _is_whole_project(case, yearly):
        return yearly
    return np.tile(yearly.mean(axis=0), (case.economics.years, 1))


def present_value(case: Case, yearly: Array) -> Array:
    """Of amounts that fall at the end of each of the project's years, from those of the simulated years."""
    factors = discount_factors(case.economics)
    if _is_whole_project(case, yearly):
        return factors @ yearly
    return factors.sum() * yearly.mean(axis=0)


def cost_items(case: Case, designs: Designs, yearly: YearlyTotals) -> dict[str, CostItem]:
    """All that is paid for, by name. The NPC and the cash flow are both made from these."""
    items = {}
    if case.pv:
        items["pv"] = _item_with_fixed_life(case.pv, designs.pv_kw)
    if case.turbine:
        items["turbine"] = _item_with_fixed_life(case.turbine, designs.turbines)
    if case.converter:
        items["converter"] = _item_with_fixed_life(case.converter, designs.converter_kw)
    if case.battery:
        items["battery"] = _battery_item(case.battery, designs.batteries, yearly)
    for (name, generator), rating_kw in zip(named_generators(case).items(), designs.generators_kw, strict=False):
        items[name] = _generator_item(generator, rating_kw, yearly[f"{name}_hours"], yearly[f"{name}_litres"])
    if case.economics.fixed_capital or case.economics.fixed_upkeep_per_year:
        items["fixed"] = _fixed_item(case.economics, len(designs))
    return items


def net_present_cost(case: Case, designs: Designs, yearly: YearlyTotals, method: str) -> Array:
    total = np.zeros(len(designs))
    for item in cost_items(case, designs, yearly).values():
        for cost in present_costs(case, item, method).values():
            total += cost
    return total


def present_costs(case: Case, item: CostItem, method: str) -> dict[str, Array]:
    """An item's present costs by kind.

    Under "homer", running costs fall at year ends, and salvage is linear on the replacement price. Under "life_cycle",
    as in Afrouzi et al. (2021), upkeep and salvage are not discounted.
    """
    economics = case.economics
    replacements = replacement_count(item.lives_per_year, economics, method)
    if method == "homer":
        upkeep = present_value(case, item.upkeep)
        life_left = replacements + 1 - item.lives_per_year * economics.years
        salvage = item.replacement * life_left * discount_factors(economics)[-1]
    else:
        upkeep = economics.years * item.upkeep.mean(axis=0)
        salvage = economics.salvage_share * item.capital
    return {
        "capital": item.capital,
        "replacement": item.replacement * discounted_count(replacements, item.lives_per_year, economics),
        "upkeep": upkeep,
        "fuel": present_value(case, item.fuel),
        "salvage": -salvage,
    }


def replacement_count(lives_per_year: Array, economics: Economics, method: str) -> Array:
    """Under "life_cycle", what wears out just as the project ends is bought again. Under "homer" it is not."""
    lives = lives_per_year * economics.years
    if method == "life_cycle":
        return np.floor(lives + _ROUNDING_ERROR)
    return np.maximum(np.ceil(lives - _ROUNDING_ERROR) - 1, 0)


def discounted_count(replacements: Array, lives_per_year: ArrayLike, economics: Economics) -> Array:
    """The present value of 1 at each of the first so many replacements: a geometric series."""
    rate = real_rate(economics)
    if abs(rate) < _NEGLIGIBLE_RATE:
        return replacements
    # What outlasts the project is never replaced, and its long life would overflow here.
    capped_lives_per_year = np.maximum(lives_per_year, 1 / economics.years)
    discount_per_life = (1 + rate) ** (-1 / capped_lives_per_year)
    return discount_per_life * (1 - discount_per_life**replacements) / (1 - discount_per_life)


def _is_whole_project(case: Case, yearly: Array) -> bool:
    return changes_with_the_years(case) and len(yearly) == case.economics.years


def _item(component: Component, units: Array, lives_per_year: Array) -> CostItem:
    """A component that burns no fuel, and whose upkeep is the same in every year."""
    return CostItem(
        capital=units * component.capital * (1 + component.installation),
        replacement=units * replacement_price(component),
        lives_per_year=lives_per_year,
        upkeep=np.atleast_2d(units * component.upkeep_per_year),
        fuel=np.zeros((1, len(units))),
    )


def _item_with_fixed_life(component: PV | Turbine | Converter, sizes: Array) -> CostItem:
    return _item(component, sizes / size_of_unit(component), np.array([1 / component.life_years]))


def _battery_item(battery: Battery, batteries: Array, yearly: YearlyTotals) -> CostItem:
    """A battery lasts the shortest of its years, its throughput and its cycles."""
    charged_kwh = yearly["charge"].mean(axis=0) / np.maximum(batteries, 1)
    discharged_kwh = yearly["discharge"].mean(axis=0) / np.maximum(batteries, 1)
    by_throughput = discharged_kwh / discharge_efficiency(battery) / (battery.throughput_kwh or np.inf)
    by_cycles = (charged_kwh + discharged_kwh) / (2 * battery.capacity_kwh * (battery.life_cycles or np.inf))
    by_use = np.maximum(by_throughput, by_cycles)
    return _item(battery, batteries, np.maximum(by_use, 1 / battery.life_years))


def _generator_item(generator: Generator, rating_kw: Array, running_hours: Array, litres: Array) -> CostItem:
    item = _item(generator, rating_kw, running_hours.mean(axis=0) / generator.life_hours)
    upkeep = rating_kw * (generator.upkeep_per_year + generator.upkeep_per_hour * running_hours)
    return item._replace(upkeep=upkeep, fuel=litres * generator.fuel_price)


def _fixed_item(economics: Economics, design_count: int) -> CostItem:
    """What is bought once, and never wears out."""
    works = Component(capital=economics.fixed_capital, replacement=0, upkeep_per_year=economics.fixed_upkeep_per_year)
    return _item(works, np.ones(design_count), np.zeros(1))
