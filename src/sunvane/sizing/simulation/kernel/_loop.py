"""The loops over hours and designs."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from sunvane.sizing.simulation.kernel import _rows as rows
from sunvane.sizing.simulation.kernel._battery import next_state, rest_battery
from sunvane.sizing.simulation.kernel._buses import balance_of, settle
from sunvane.sizing.simulation.kernel._compiling import NEGLIGIBLE_KW, OPTIONS, inlined, one_if
from sunvane.sizing.simulation.kernel._generators import (
    left_after,
    run_cheapest_generators,
    run_generator_if_needed,
    task_of,
    total,
)
from sunvane.sizing.simulation.kernel._grid import offer_of, purchase
from sunvane.sizing.simulation.kernel._records import Availability, Features, Generators, Hour, Parameters, Sizes, State
from sunvane.sizing.simulation.kernel._wear import wear_batteries

Array = NDArray[np.float64]

_HOURS_PER_DAY = 24
_VECTOR = 16  # designs; a loop over a multiple of it needs no slow steps for the rest


@cache
def kernel_for(features: Features) -> Callable[..., Array]:
    """The compiled dispatch for cases with these features."""
    # The closure holds nothing but `features`. With a compiled function in it, the cache on disk would never match.

    def dispatch(
        work: Array,
        designs: int,
        hours: Array,
        availability: Array,
        period_ends: Any,
        parameters: Parameters,
        wears: bool,
    ) -> Array:
        """The flows of the first `designs`, summed over each period: shaped (periods, FLOWS, designs).

        `work` holds the ROWS, and keeps the state for the next call. `hours` has a column for each field of `Hour`,
        and `availability` one for each of `Availability`. Each period stops before its end. Batteries age if `wears`.
        """
        sums = np.zeros((len(period_ends), rows.FLOW_COUNT, designs))
        lanes = min(-(-designs // _VECTOR) * _VECTOR, rows.BLOCK)
        period = 0

        for time in range(len(hours)):
            load, pv_dc, pv_ac, wind_dc, wind_ac, grid_available, price, highest_price, sale_price = hours[time]
            hour = Hour(load, pv_dc, pv_ac, wind_dc, wind_ac, grid_available, price, highest_price, sale_price)
            works = Availability(
                availability[time, 0], availability[time, 1], availability[time, 2], availability[time, 3]
            )
            offer = offer_of(parameters, hour, works.grid)

            for i in range(lanes):
                second_kw = work[rows.SECOND_KW + i] * works.second if features.generators > 1 else 0.0
                third_kw = work[rows.THIRD_KW + i] * works.third if features.generators > 2 else 0.0
                sizes = Sizes(
                    load_factor=work[rows.LOAD_FACTOR + i],
                    pv_kw=work[rows.PV_KW + i],
                    turbines=work[rows.TURBINES + i],
                    batteries=work[rows.BATTERIES + i],
                    converter_kw=work[rows.CONVERTER_KW + i],
                    ratings=Generators(work[rows.FIRST_KW + i] * works.first, second_kw, third_kw),
                    set_point_kwh=work[rows.SET_POINT_KWH + i],
                )
                state = State(
                    stored_kwh=work[rows.STORED_KWH + i],
                    tank_kwh=work[rows.TANK_KWH + i],
                    is_in_cycle=work[rows.IS_IN_CYCLE + i],
                    charging_cost=work[rows.CHARGING_COST + i],
                    charged_kwh=work[rows.CHARGED_KWH + i],
                )
                ran = Generators(work[rows.FIRST_RAN + i], work[rows.SECOND_RAN + i], work[rows.THIRD_RAN + i])

                state, self_discharge = rest_battery(features, parameters.battery, sizes.batteries, state)
                balance = balance_of(features, parameters, hour, sizes, state)
                task = task_of(features, parameters, sizes, state, balance, ran, offer)
                if features.chooses:
                    running, outputs = run_cheapest_generators(features, parameters, sizes, state, balance, task)
                else:
                    running, outputs = run_generator_if_needed(parameters, sizes, balance)
                generated = total(outputs)
                bought = 0.0
                if features.grid:
                    bought = purchase(features, parameters, sizes, state, balance, task, generated)
                flows = settle(
                    features, parameters.converter, sizes.converter_kw, balance, generated, bought, offer.sale_limit
                )
                state = next_state(parameters, sizes, state, flows, generated)
                runs = Generators(one_if(running.first > 0), one_if(running.second > 0), one_if(running.third > 0))

                work[rows.STORED_KWH + i] = state.stored_kwh
                if features.kinetic:
                    work[rows.TANK_KWH + i] = state.tank_kwh
                if features.chooses:
                    work[rows.CHARGING_COST + i] = state.charging_cost
                    work[rows.CHARGED_KWH + i] = state.charged_kwh
                if features.cycle_charging:
                    work[rows.IS_IN_CYCLE + i] = state.is_in_cycle

                work[rows.UNMET + i] += flows.unmet
                work[rows.LOST_HOURS + i] += one_if(flows.unmet > NEGLIGIBLE_KW)
                work[rows.CHARGE + i] += flows.charge
                work[rows.DISCHARGE + i] += flows.discharge
                work[rows.CONVERTER_LOSS + i] += flows.converter_loss
                work[rows.EXCESS + i] += flows.excess
                work[rows.FIRST_OUTPUT + i] += outputs.first
                work[rows.FIRST_HOURS + i] += runs.first
                if features.generators > 1:
                    work[rows.SECOND_OUTPUT + i] += outputs.second
                    work[rows.SECOND_HOURS + i] += runs.second
                if features.generators > 2:
                    work[rows.THIRD_OUTPUT + i] += outputs.third
                    work[rows.THIRD_HOURS + i] += runs.third
                if features.start_costs:
                    work[rows.FIRST_STARTS + i] += runs.first * (1 - ran.first)
                    work[rows.SECOND_STARTS + i] += runs.second * (1 - ran.second)
                    work[rows.THIRD_STARTS + i] += runs.third * (1 - ran.third)
                    work[rows.FIRST_RAN + i] = runs.first
                    work[rows.SECOND_RAN + i] = runs.second
                    work[rows.THIRD_RAN + i] = runs.third
                if features.reserve:
                    work[rows.SHORTAGE + i] += max(left_after(task.required, running), 0.0)
                if features.self_discharge:
                    work[rows.SELF_DISCHARGE + i] += self_discharge
                if features.grid:
                    work[rows.BOUGHT + i] += bought
                    work[rows.SOLD + i] += flows.sold
                    work[rows.GRID_COST + i] += bought * hour.grid_price
                    work[rows.GRID_INCOME + i] += flows.sold * hour.grid_sale_price

            if wears and (time + 1) % _HOURS_PER_DAY == 0:
                wear_batteries(work, designs, parameters)
            if time + 1 == period_ends[period]:
                _close_period(features, work, sums[period])
                period = min(period + 1, len(period_ends) - 1)
        return sums

    dispatch.__qualname__ = _name_in_cache(features)
    return njit(cache=True, nogil=True, **OPTIONS)(dispatch)


def _name_in_cache(features: Features) -> str:
    """A name for each set of features and each state of this folder's code.

    numba names both its files and its machine code after the function. Kernels that share a name can be mixed up when
    several processes compile at once. And numba itself notices a change in this file only.
    """
    code = b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py")))
    return f"dispatch_{''.join(str(int(feature)) for feature in features)}_{zlib.crc32(code):08x}"


@inlined
def _close_period(features: Features, work: Array, sums: Array) -> None:
    """Move the flows to `sums`, which is shaped (FLOWS, designs), and start them again from 0."""
    for i in range(sums.shape[1]):
        work[rows.STORED_AT_END + i] = work[rows.STORED_KWH + i]
        work[rows.BATTERIES_AT_END + i] = work[rows.BATTERIES + i]
        work[rows.CHARGE_COUNTED + i] -= work[rows.CHARGE + i]
        work[rows.DISCHARGE_COUNTED + i] -= work[rows.DISCHARGE + i]
        if not features.reserve:
            work[rows.SHORTAGE + i] = work[rows.UNMET + i]
        for flow in range(rows.FLOW_COUNT):
            sums[flow, i] = work[flow * rows.BLOCK + i]
            work[flow * rows.BLOCK + i] = 0.0
