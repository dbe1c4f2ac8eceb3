"""What designs cost, as array operations on their sizes and yearly totals."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sunvane.sizing._case import Case, Economics
from sunvane.sizing._components import Component

Array = NDArray[np.float64]
Figures = dict[str, Array]
KINDS = ("capital", "replacement", "upkeep", "fuel", "salvage")


class Use(NamedTuple):
    """A component's priced units, the lives that it uses up in a year, and what it costs to run in each year."""

    name: str
    part: Component
    units: Array
    lives_per_year: Array | float
    upkeep: Array
    fuel: Array


def real_rate(economics: Economics) -> float:
    return (economics.discount_rate - economics.inflation) / (1 + economics.inflation)


def discounts(economics: Economics) -> Array:
    """The present value of 1 at the end of each year."""
    return (1 + real_rate(economics)) ** -np.arange(1.0, economics.years + 1)


def annuity(economics: Economics) -> float:
    """The present value of 1 a year: the inverse of the capital recovery factor."""
    return float(discounts(economics).sum())


def by_project_year(case: Case, yearly: Array) -> Array:
    """From (simulated years, designs) to (project years, designs)."""
    is_whole_project = case.growth and len(yearly) == case.economics.years
    return yearly if is_whole_project else np.broadcast_to(yearly.mean(axis=0), (case.economics.years, yearly.shape[1]))


def present_sum(case: Case, yearly: Array) -> Array:
    if case.growth:
        return discounts(case.economics) @ by_project_year(case, yearly)
    return annuity(case.economics) * yearly.mean(axis=0)


def replacement_price(part: Component) -> float:
    return float(part.capital if part.replacement is None else part.replacement)


def uses(case: Case, sizes: Figures, yearly: Figures) -> Iterator[Use]:
    none = np.zeros((1, len(sizes["pv_kw"])))
    for name, size, part in (
        ("pv", "pv_kw", case.pv),
        ("turbine", "turbines", case.turbine),
        ("converter", "converter_kw", case.converter),
    ):
        if part:
            units = sizes[size] / part.unit
            yield Use(name, part, units, 1 / part.life_years, none + units * part.upkeep_per_year, none)
    if battery := case.battery:
        units = sizes["batteries"]
        charged, discharged = (yearly[flow].mean(axis=0) / np.maximum(units, 1) for flow in ("charge", "discharge"))
        by_throughput = discharged / battery.efficiencies[1] / (battery.throughput_kwh or np.inf)
        by_cycles = (charged + discharged) / (2 * battery.capacity_kwh * (battery.life_cycles or np.inf))
        lives = np.maximum(np.maximum(by_throughput, by_cycles), 1 / battery.life_years)
        yield Use("battery", battery, units, lives, none + units * battery.upkeep_per_year, none)
    for name, generator in case.named_generators.items():
        units, hours = sizes[f"{name}_kw"], yearly[f"{name}_hours"]
        upkeep = units * (generator.upkeep_per_year + generator.upkeep_per_hour * hours)
        fuel = yearly[f"{name}_litres"] * generator.fuel_price
        yield Use(name, generator, units, hours.mean(axis=0) / generator.life_hours, upkeep, fuel)
    economics = case.economics
    if economics.fixed_capital or economics.fixed_upkeep_per_year:
        once = Component(capital=economics.fixed_capital, replacement=0)
        yield Use("fixed", once, none[0] + 1, 0.0, none + economics.fixed_upkeep_per_year, none)


def present_costs(case: Case, sizes: Figures, yearly: Figures) -> dict[str, Figures]:
    """By component and kind, under the case's method."""
    costs = _life_cycle_costs if case.economics.method == "life_cycle" else _homer_costs
    return {use.name: costs(case, use) for use in uses(case, sizes, yearly)}


def life_cycle_cost(case: Case, sizes: Figures, yearly: Figures) -> Array:
    return np.sum([cost for use in uses(case, sizes, yearly) for cost in _life_cycle_costs(case, use).values()], axis=0)


def replacement_count(lives_per_year: ArrayLike, economics: Economics, even_at_the_end: bool) -> Array:
    lives = np.asarray(lives_per_year, dtype=float) * economics.years
    return np.floor(lives + 1e-9) if even_at_the_end else np.maximum(np.ceil(lives - 1e-9) - 1, 0)


def _homer_costs(case: Case, use: Use) -> Figures:
    """Running costs fall at year ends, replacements between them; salvage is linear, on the replacement price."""
    economics, price = case.economics, use.units * replacement_price(use.part)
    count = replacement_count(use.lives_per_year, economics, even_at_the_end=False)
    life_left = count + 1 - use.lives_per_year * economics.years
    return {
        "capital": use.units * use.part.capital * (1 + use.part.installation),
        "replacement": price * _discounted_count(count, use.lives_per_year, economics),
        "upkeep": present_sum(case, use.upkeep),
        "fuel": present_sum(case, use.fuel),
        "salvage": -price * life_left * discounts(economics)[-1],
    }


def _life_cycle_costs(case: Case, use: Use) -> Figures:
    """Afrouzi's (2021): upkeep and salvage are not discounted, and what wears out in the last year is bought again."""
    economics = case.economics
    capital = use.units * use.part.capital * (1 + use.part.installation)
    count = replacement_count(use.lives_per_year, economics, even_at_the_end=True)
    return {
        "capital": capital,
        "replacement": use.units
        * replacement_price(use.part)
        * _discounted_count(count, use.lives_per_year, economics),
        "upkeep": economics.years * use.upkeep.mean(axis=0),
        "fuel": present_sum(case, use.fuel),
        "salvage": -economics.salvage_share * capital,
    }


def _discounted_count(count: Array, lives_per_year: ArrayLike, economics: Economics) -> Array:
    """A geometric series over the replacements, which at a rate of 0 is their count."""
    if abs(real_rate(economics)) < 1e-10:
        return count
    per_life = (1 + real_rate(economics)) ** (-1 / np.maximum(lives_per_year, 1 / economics.years))
    return per_life * (1 - per_life**count) / (1 - per_life)
