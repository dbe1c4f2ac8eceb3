"""Present costs, by HOMER's conventions: running costs at year ends, replacements at fractional years."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from sunvane.sizing._case import Case, Component, Economics

Array = NDArray[np.float64]


def real_rate(economics: Economics) -> float:
    return (economics.discount_rate - economics.inflation) / (1 + economics.inflation)


def annuity(economics: Economics) -> float:
    """The present value of 1 a year: the inverse of the capital recovery factor."""
    return float(np.sum((1 + real_rate(economics)) ** -np.arange(1.0, economics.years + 1)))


def unit_cost(component: Component, lives_per_year: ArrayLike, economics: Economics) -> Array:
    """The present cost of one unit: capital, replacements and yearly upkeep, less a linear salvage value."""
    lives = np.asarray(lives_per_year, dtype=float) * economics.years
    bought = np.maximum(np.ceil(lives - 1e-9), 1)
    at_end = (1 + real_rate(economics)) ** -economics.years
    per_life = at_end ** (1 / np.maximum(lives, 1))
    # A geometric series over the replacements, which at a rate of 0 is their count.
    replacements = bought - 1 if abs(at_end - 1) < 1e-9 else (per_life - per_life**bought) / (1 - per_life)
    price = component.capital if component.replacement is None else component.replacement
    upkeep = component.upkeep_per_year * annuity(economics)
    return component.capital + price * (replacements - (bought - lives) * at_end) + upkeep


def present_costs(case: Case, designs: pd.DataFrame) -> pd.DataFrame:
    """A column for each component and for fuel, from the designs' sizes and yearly totals."""
    costs, economics = pd.DataFrame(index=designs.index), case.economics
    for name, size, part in (
        ("pv", "pv_kw", case.pv),
        ("turbine", "turbines", case.turbine),
        ("converter", "converter_kw", case.converter),
    ):
        if part:
            costs[name] = designs[size] * unit_cost(part, 1 / part.life_years, economics)
    if battery := case.battery:
        drawn_kwh = designs["discharge_kwh"] / np.sqrt(battery.round_trip_efficiency)
        wear = drawn_kwh / designs["batteries"].clip(lower=1) / (battery.throughput_kwh or np.inf)
        costs["battery"] = designs["batteries"] * unit_cost(battery, wear.clip(lower=1 / battery.life_years), economics)
    if generator := case.generator:
        hours = designs["generator_hours"]
        running = hours * generator.upkeep_per_hour * annuity(economics)
        per_kw = unit_cost(generator, hours / generator.life_hours, economics) + running
        costs["generator"] = designs["generator_kw"] * per_kw
        costs["fuel"] = designs["fuel_litres"] * generator.fuel_price * annuity(economics)
    return costs
