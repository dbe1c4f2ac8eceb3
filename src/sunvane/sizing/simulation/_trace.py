"""One design's flows, hour by hour."""

from functools import partial

import numpy as np
import pandas as pd

from sunvane.sizing._design import Design, Designs
from sunvane.sizing.case._case import connected_grid
from sunvane.sizing.simulation._blocks import run_courses
from sunvane.sizing.simulation._life import battery_fades, load_factors, pv_factors
from sunvane.sizing.simulation._parameters import merit_ranks
from sunvane.sizing.simulation._simulator import Simulator
from sunvane.sizing.simulation.kernel._records import Availability
from sunvane.timeseries import HOURS_PER_YEAR, is_leap_day

_MAX_HOURS_PER_YEAR = 8784


def trace(simulator: Simulator, design: Design) -> pd.DataFrame:
    """The flows in kW, and the battery's state at the end of each hour, through the first life."""
    case = simulator.case
    sums = run_courses(case, Designs.of(case, [design]), [partial(simulator.live, life=0, by_hour=True)])
    flows = {name: values.ravel() for name, values in sums.items()}
    hours = _hours_of_first_life(simulator)
    outputs_kw = [flows[f"{rank}_output"] for rank in merit_ranks(case)]
    columns = {
        "load_kw": hours["load"].to_numpy(float),
        "pv_kw": hours["pv"].to_numpy(float) * design.pv_kw,
        "wind_kw": hours["wind"].to_numpy(float) * design.turbines,
        "unmet_kw": flows["unmet"],
        "generator_kw": sum(outputs_kw, 0.0),
        "charge_kw": flows["charge"],
        "discharge_kw": flows["discharge"],
        "converter_loss_kw": flows["converter_loss"],
        "excess_kw": flows["excess"],
        "soc": np.nan,
        "self_discharge_kw": flows["self_discharge"],
        "shortage_kw": flows["shortage"],
    }
    if len(outputs_kw) > 1:
        for number, output_kw in enumerate(outputs_kw, start=1):
            columns[f"generator{number}_kw"] = output_kw
    if case.battery and design.batteries:
        capacity_kwh = flows["batteries_at_end"] * case.battery.capacity_kwh
        columns["soc"] = case.battery.min_soc + flows["stored_at_end"] / capacity_kwh
        if battery_fades(case):
            columns["battery_capacity_kwh"] = capacity_kwh
    if connected_grid(case):
        columns["grid_purchase_kw"] = flows["bought"]
        columns["grid_sale_kw"] = flows["sold"]
        columns["grid_available"] = hours["grid_available"].to_numpy(float)
    return pd.DataFrame(columns, hours.index.rename("time"))


def _hours_of_first_life(simulator: Simulator) -> pd.DataFrame:
    """The simulator's hours as the first life meets them, with what changes from year to year."""
    if not simulator.is_whole_life:
        return simulator.hours
    case = simulator.case
    years = []
    for year, (pv_factor, load_factor) in enumerate(zip(pv_factors(case), load_factors(case), strict=True)):
        hours = simulator.hours.iloc[simulator.rows_of(int(simulator.weather_year_at(0, year)))]
        hours = hours.assign(load=hours["load"] * load_factor, pv=hours["pv"] * pv_factor)
        if connected_grid(case):
            has_not_failed = simulator.availability_in(year)[: len(hours), Availability._fields.index("grid")]
            hours = hours.assign(grid_available=hours["grid_available"] * has_not_failed)
        years.append(hours)
    life = pd.concat(years, ignore_index=True)
    if isinstance(simulator.hours.index, pd.DatetimeIndex):
        return life.set_axis(_calendar_from(simulator.hours.index[0], simulator.years))
    return life


def _calendar_from(start: pd.Timestamp, years: int) -> pd.DatetimeIndex:
    """So many years of 8760 hours, which skip 29 February."""
    times = pd.date_range(start, periods=years * _MAX_HOURS_PER_YEAR, freq="h")
    return times[~is_leap_day(times)][: years * HOURS_PER_YEAR]
