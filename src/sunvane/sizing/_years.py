"""How one design fares from year to year: through the project's life, and in each year of the weather."""

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._case import Case, connected_grid, named_generators
from sunvane.sizing.simulation._economics import net_present_cost
from sunvane.sizing.simulation._figures import fuel_litres, mean_life, share_of_load
from sunvane.sizing.simulation._life import battery_fades
from sunvane.sizing.simulation._simulator import Simulator

TotalsByLife = dict[str, Array]  # of one design, as `Simulator.totals_by_life` gives them


def life_table(case: Case, design: Design, by_life: TotalsByLife) -> pd.DataFrame:
    """A row for each year of a project whose years differ, from 1. It is the mean over the weather years."""
    yearly = mean_life(case, by_life)
    columns = {
        "load_kwh": yearly["load"],
        "pv_kwh": yearly["pv_yield"] * design.pv_kw,
        "wind_kwh": yearly["turbine_yield"] * design.turbines,
        "generator_kwh": sum((yearly[f"{name}_kwh"] for name in named_generators(case)), 0 * yearly["unmet"]),
        "fuel_litres": fuel_litres(case, yearly),
        "unmet_kwh": yearly["unmet"],
        "lpsp": share_of_load(yearly["unmet"], yearly["load"]),
        "assured_lpsp": yearly["assured_lpsp"],
    }
    if connected_grid(case):
        columns["grid_purchase_kwh"] = yearly["bought"]
        columns["grid_sale_kwh"] = yearly["sold"]
    if battery_fades(case) and design.batteries:
        columns["battery_capacity"] = yearly["batteries_at_end"] / design.batteries
    return _by_year({name: values.ravel() for name, values in columns.items()})


def weather_year_table(simulator: Simulator, design: Design, by_life: TotalsByLife) -> pd.DataFrame:
    """A row for each weather year, from 1. Its `npc` is the project's, if all its years had that weather.

    Where the project's years differ, `unmet_kwh` and `lpsp` are those at the age that decides the assured LPSP.
    """
    case = simulator.case
    # Each weather year is costed as if it were a design of its own: the totals are shaped (ages, weather years).
    totals = {name: values[..., 0] for name, values in by_life.items()}
    age = 0
    if simulator.is_whole_life:
        years = np.arange(simulator.years)[:, None]
        lives = (np.arange(simulator.weather_years) - years) % simulator.lives
        totals = {name: values[lives, years] for name, values in totals.items()}
        age = int(mean_life(case, by_life)["assured_lpsp"].argmax())
    copies = Designs.of(case, [design] * simulator.weather_years)
    columns = {
        "npc": net_present_cost(case, copies, totals, case.economics.method),
        "fuel_litres": fuel_litres(case, totals).mean(axis=0),
        "unmet_kwh": totals["unmet"][age],
        "lpsp": share_of_load(totals["unmet"], totals["load"])[age],
    }
    return _by_year(columns)


def _by_year(columns: dict[str, Array]) -> pd.DataFrame:
    return pd.DataFrame(columns, pd.RangeIndex(1, len(columns["lpsp"]) + 1, name="year"))
