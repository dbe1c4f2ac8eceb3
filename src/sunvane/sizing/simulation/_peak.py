"""Whether a design has the power for its peak load. An LPSP limit alone lets the peak be cut."""

from typing import Any

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._case import Case, connected_grid
from sunvane.sizing.case._grid import has_outages
from sunvane.sizing.simulation._parameters import battery_parameters, grid_parameters
from sunvane.timeseries import HOURS_PER_YEAR, year_ends

_NEGLIGIBLE_KW = 1e-9


def firm_power_kw(case: Case, designs: Designs) -> Array:
    """What each design can give for an hour without sun and wind.

    Its battery is full, but at the end of its life. A grid counts only if it has no outages.
    """
    grid = connected_grid(case)
    grid_kw = grid_parameters(grid).max_purchase_kw if grid and not has_outages(grid) else 0.0
    battery_share = (case.battery.end_of_life_capacity or 1.0) if case.battery else 0.0
    dc_kw = _battery_power_kw(case, designs.batteries * battery_share)
    return sum(designs.generators_kw) + _through_converter(case, designs.converter_kw, dc_kw) + grid_kw


def peak_check(case: Case, design: Design, hourly: pd.DataFrame) -> dict[str, Any]:
    """The peak, the firm power up to that, and two counts of hours, each in its worst year.

    In `hours_above_firm`, the load exceeds the firm power. In `hours_not_carried`, it exceeds all that the design could
    give, with that hour's sun, wind and grid, and a full battery.
    """
    firm_kw = firm_power_kw(case, Designs.of(case, [design])).item()
    load_kw = hourly["load_kw"].to_numpy()
    hours_not_carried = _hours_in_worst_year(load_kw > _greatest_power_kw(case, design, hourly) + _NEGLIGIBLE_KW)
    return {
        "load_kw": load_kw.max(),
        "firm_kw": min(firm_kw, load_kw.max()),
        "is_carried": hours_not_carried == 0,
        "hours_not_carried": hours_not_carried,
        "hours_above_firm": _hours_in_worst_year(load_kw > firm_kw + _NEGLIGIBLE_KW),
    }


def _greatest_power_kw(case: Case, design: Design, hourly: pd.DataFrame) -> Array:
    batteries = np.full(len(hourly), float(design.batteries))
    if case.battery and "battery_capacity_kwh" in hourly:
        batteries = hourly["battery_capacity_kwh"].to_numpy() / case.battery.capacity_kwh
    power_kw = {"dc": _battery_power_kw(case, batteries), "ac": np.full(len(hourly), sum(design.generators_kw, 0.0))}
    if case.pv:
        power_kw[case.pv.bus] += hourly["pv_kw"].to_numpy()
    if case.turbine:
        power_kw[case.turbine.bus] += hourly["wind_kw"].to_numpy()
    if connected_grid(case):
        power_kw["ac"] += hourly["grid_available"].to_numpy() * grid_parameters(case.grid).max_purchase_kw
    return power_kw["ac"] + _through_converter(case, np.array(design.converter_kw), power_kw["dc"])


def _battery_power_kw(case: Case, batteries: Array) -> Array:
    """What so many full batteries can give for an hour."""
    battery = battery_parameters(case)
    in_tank_kwh = battery.capacity_kwh * battery.tank_share / battery.tank_kwh_per_kwh
    drawable_kwh = min(battery.capacity_kwh - battery.floor_kwh, in_tank_kwh)
    return batteries * min(battery.max_discharge_kw, drawable_kwh * battery.discharge_efficiency)


def _through_converter(case: Case, converter_kw: Array, dc_kw: Array) -> Array:
    if case.converter is None:
        return dc_kw
    return np.minimum(converter_kw, dc_kw * case.converter.efficiency)


def _hours_in_worst_year(is_counted: np.ndarray) -> int:
    ends = year_ends(len(is_counted))
    starts = np.append(0, ends[:-1])
    hours_per_year = np.add.reduceat(is_counted, starts) * HOURS_PER_YEAR / (ends - starts)
    return round(hours_per_year.max())
