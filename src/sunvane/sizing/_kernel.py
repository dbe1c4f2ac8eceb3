"""Dispatch, an hour at a time, for a block of designs at once.

The battery is on a DC bus; generators and load are on an AC bus; the converter joins the two. The loop over designs has
no branches, so it becomes vector instructions. What a case does not use is left out when its kernel is compiled.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]

BLOCK = 64
SIZES = 7  # PV, turbines, batteries, converter, and three generators from the cheapest energy up
FLOWS = (
    *("unmet", "lost_hours", "shortage", "charge", "discharge", "converter_loss", "excess", "leak", "stored"),
    *("output0", "running0", "output1", "running1", "output2", "running2"),
)
_N_FLOWS = len(FLOWS)
_NEGLIGIBLE_KW = 1e-9  # rounding must not start a generator
_PROHIBITIVE = 1e9  # times the dearest price of a kWh
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"nnan", "ninf", "nsz", "contract"}}


class Features(NamedTuple):
    """`chooses` weighs every set of generators against the battery; otherwise the one starts when it must."""

    generators: int
    chooses: bool
    cycle_charging: bool
    kinetic: bool
    reserve: bool
    leaks: bool


class Store(NamedTuple):
    """One battery and the converter. `wear` is the price of a kWh that leaves the battery; below 0, it goes first."""

    capacity_kwh: float
    floor_kwh: float
    start_kwh: float
    set_point_kwh: float
    charge_kw: float
    discharge_kw: float
    charge_efficiency: float
    discharge_efficiency: float
    leak: float
    capacity_ratio: float
    rate_constant: float
    wear: float
    inverter_efficiency: float
    rectifier_efficiency: float
    rectifier_share: float


class Engine(NamedTuple):
    """A generator's minimum load as a share, its cost an hour for each rated kW, and the cost of a kWh."""

    min_load: float
    running_cost: float
    energy_cost: float


@njit(inline="always", **_OPTIONS)
def _shared(output: float, a: float, b: float, c: float, engines: Any) -> tuple[float, float, float]:
    """`output` among running ratings: each has its minimum, and the rest goes to the cheapest first."""
    low_a, low_b, low_c = a * engines[0].min_load, b * engines[1].min_load, c * engines[2].min_load
    rest = max(output - low_a - low_b - low_c, 0.0)
    more_a = min(rest, a - low_a)
    more_b = min(rest - more_a, b - low_b)
    return low_a + more_a, low_b + more_b, low_c + min(rest - more_a - more_b, c - low_c)


@njit(inline="always", **_OPTIONS)
def _cheaper(best: Any, a: float, b: float, c: float, hour: Any, engines: Any) -> Any:
    """`best` is a cost and three running ratings. These take its place if they hold the reserve and cost less."""
    wanted, from_generators, from_battery, price, required, prohibitive = hour
    out_a, out_b, out_c = _shared(from_generators, a, b, c, engines)
    cost = a * engines[0].running_cost + b * engines[1].running_cost + c * engines[2].running_cost
    cost += out_a * engines[0].energy_cost + out_b * engines[1].energy_cost + out_c * engines[2].energy_cost
    cost += price * min(max(wanted - out_a - out_b - out_c, 0.0), from_battery)
    cost += prohibitive * max(required - a - b - c - _NEGLIGIBLE_KW, 0.0)
    wins = cost < best[0]
    return min(cost, best[0]), a if wins else best[1], b if wins else best[2], c if wins else best[3]


@cache
def kernel_for(features: Features) -> Callable[..., Array]:
    generators, chooses, cycle_charging, kinetic, reserve, leaks = features

    def dispatch(
        hours: Array, sizes: Array, store: Store, engines: Any, reserves: Any, warm_up: int, ends: Any, lanes: int
    ) -> Array:
        """Sums of each period, shaped (periods, FLOWS, lanes), for `sizes` shaped (SIZES, BLOCK). Powers are in kW.

        `hours` has the columns load, PV on DC, PV on AC, wind on DC and wind on AC, the last four for one unit.
        The battery first lives through the last `warm_up` hours, which do not count. Periods stop before their `ends`.
        """
        # One flat array, with offsets known when compiling: only then is the inner loop vectorised.
        # It holds the sums, the sizes, and the state: energy above the floor, the available tank, whether a cycle
        # is charging, and the cost and the amount of all that was charged.
        work = np.zeros((_N_FLOWS + SIZES + 5) * BLOCK)
        size, state = _N_FLOWS * BLOCK, (_N_FLOWS + SIZES) * BLOCK
        work[size:state] = sizes.ravel()
        work[state : state + BLOCK] = sizes[2] * store.start_kwh
        work[state + BLOCK : state + 2 * BLOCK] = sizes[2] * (store.start_kwh + store.floor_kwh) * store.capacity_ratio
        sums, period = np.zeros((len(ends), _N_FLOWS, lanes)), 0

        inverter, rectifier = store.inverter_efficiency, store.rectifier_efficiency
        into, out_of = store.charge_efficiency, store.discharge_efficiency
        per_inverter, per_rectifier, per_into, per_out_of = 1 / inverter, 1 / rectifier, 1 / into, 1 / out_of
        usable_kwh, ratio, rate = store.capacity_kwh - store.floor_kwh, store.capacity_ratio, store.rate_constant
        decay = np.exp(-rate)
        tank = (1 - decay + ratio * (rate - 1 + decay)) / rate  # what a kW for an hour takes from the available tank
        per_tank = 1 / tank
        dearest = 1.0 + max(engines[0].energy_cost, engines[1].energy_cost, engines[2].energy_cost, store.wear)
        dearest += max(engines[0].running_cost, engines[1].running_cost, engines[2].running_cost)

        for hour in range(-warm_up, len(hours)):
            if hour == 0:
                work[:size] = 0.0
            demand, sun_dc, sun_ac, wind_dc, wind_ac = hours[hour]
            for i in range(BLOCK):
                pv, turbines, batteries = work[size + i], work[size + BLOCK + i], work[size + 2 * BLOCK + i]
                converter, a = work[size + 3 * BLOCK + i], work[size + 4 * BLOCK + i]
                b = work[size + 5 * BLOCK + i] if generators > 1 else 0.0
                c = work[size + 6 * BLOCK + i] if generators > 2 else 0.0
                stored, available = work[state + i], work[state + BLOCK + i]
                if leaks:
                    leak = min((stored + batteries * store.floor_kwh) * store.leak, stored)
                    stored, available = stored - leak, max(available - leak * ratio, 0.0)
                    work[7 * BLOCK + i] += leak

                drawable, storable = stored, max(batteries * usable_kwh - stored, 0.0)
                if kinetic:
                    available = available * decay + (stored + batteries * store.floor_kwh) * ratio * (1 - decay)
                    drawable = min(drawable, max(available, 0.0) * per_tank)
                    storable = min(storable, max(batteries * store.capacity_kwh * ratio - available, 0.0) * per_tank)
                most_out = min(batteries * store.discharge_kw, drawable * out_of)
                room = min(batteries * store.charge_kw, storable * per_into)

                dc, net = pv * sun_dc + turbines * wind_dc, demand - pv * sun_ac - turbines * wind_ac
                need, from_dc = max(net, 0.0), min(converter, (dc + most_out) * inverter)
                short = required = need - from_dc
                if reserve:
                    doubted_dc = pv * sun_dc * reserves[1] + turbines * wind_dc * reserves[2]
                    doubted_ac = demand * reserves[0] + pv * sun_ac * reserves[1] + turbines * wind_ac * reserves[2]
                    required = net + doubted_ac - min(converter, (dc - doubted_dc + most_out) * inverter)

                target = short
                if chooses:
                    wanted = max(need - min(converter, dc * inverter), 0.0)
                    price = 0.0
                    if store.wear >= 0:  # with what the energy in the battery has cost so far
                        paid = work[state + 3 * BLOCK + i] / (work[state + 4 * BLOCK + i] + _NEGLIGIBLE_KW)
                        price = (store.wear + paid * per_into * per_out_of) * per_inverter
                    if cycle_charging:
                        price += work[state + 2 * BLOCK + i] * 100 * dearest
                    target = wanted if price > engines[0].energy_cost else short
                    now = (wanted, target, wanted - max(short, 0.0), price, required, _PROHIBITIVE * dearest)
                    best = _cheaper((1e300, 0.0, 0.0, 0.0), 0.0, 0.0, 0.0, now, engines)
                    best = _cheaper(best, a, 0.0, 0.0, now, engines)
                    if generators > 1:
                        best = _cheaper(_cheaper(best, 0.0, b, 0.0, now, engines), a, b, 0.0, now, engines)
                    if generators > 2:
                        best = _cheaper(_cheaper(best, 0.0, 0.0, c, now, engines), a, 0.0, c, now, engines)
                        best = _cheaper(_cheaper(best, 0.0, b, c, now, engines), a, b, c, now, engines)
                    _, a, b, c = best
                    if cycle_charging:
                        dc_left = max(dc - min(need, converter) * per_inverter, 0.0)
                        # Taking over the load frees the DC sources to charge; what is beyond that is rectified.
                        beyond = min(converter * store.rectifier_share, max(room - dc, 0.0) * per_rectifier)
                        displaced = min(need - wanted, max(room - dc_left, 0.0) * inverter)
                        target = net + beyond if beyond > 0 else min(wanted + displaced, net)
                    out_a, out_b, out_c = _shared(target, a, b, c, engines)
                else:
                    a = a if required > _NEGLIGIBLE_KW else 0.0
                    out_a, out_b, out_c = min(max(short, a * engines[0].min_load), a), 0.0, 0.0
                generated = out_a + out_b + out_c if generators > 1 else out_a

                unmet = max(short - generated, 0.0)
                inverted = max(need - generated - unmet, 0.0)
                dc_balance = dc - inverted * per_inverter
                discharge, dc_spare = max(-dc_balance, 0.0), max(dc_balance, 0.0)
                ac_spare = need - net + max(generated - need, 0.0)
                direct = min(dc_spare, room)
                rectified = min(min(ac_spare, converter * store.rectifier_share), (room - direct) * per_rectifier)
                charge = direct + rectified * rectifier
                gained = charge * into - discharge * per_out_of
                work[state + i] = stored = max(stored + gained, 0.0)
                if kinetic:
                    work[state + BLOCK + i] = available + gained * tank
                if chooses:
                    bought = min(max(generated - need, 0.0), rectified)
                    work[state + 3 * BLOCK + i] += bought * engines[0].energy_cost
                    work[state + 4 * BLOCK + i] += charge
                if cycle_charging:
                    began = 1.0 if min(generated, charge) > _NEGLIGIBLE_KW else work[state + 2 * BLOCK + i]
                    work[state + 2 * BLOCK + i] = began if stored < batteries * store.set_point_kwh else 0.0

                work[i] += unmet
                work[BLOCK + i] += 1.0 if unmet > _NEGLIGIBLE_KW else 0.0
                if reserve:
                    work[2 * BLOCK + i] += max(required - a - b - c, 0.0)
                work[3 * BLOCK + i] += charge
                work[4 * BLOCK + i] += discharge
                work[5 * BLOCK + i] += inverted * (per_inverter - 1) + rectified * (1 - rectifier)
                work[6 * BLOCK + i] += dc_spare - direct + ac_spare - rectified
                work[9 * BLOCK + i] += out_a
                work[10 * BLOCK + i] += 1.0 if a > 0 else 0.0
                if generators > 1:
                    work[11 * BLOCK + i] += out_b
                    work[12 * BLOCK + i] += 1.0 if b > 0 else 0.0
                if generators > 2:
                    work[13 * BLOCK + i] += out_c
                    work[14 * BLOCK + i] += 1.0 if c > 0 else 0.0
            if hour + 1 == ends[period]:
                work[8 * BLOCK : 9 * BLOCK] = work[state : state + BLOCK]
                sums[period] = work[:size].reshape(_N_FLOWS, BLOCK)[:, :lanes]
                if not reserve:
                    sums[period, 2] = sums[period, 0]
                work[:size] = 0.0
                period = min(period + 1, len(ends) - 1)
        return sums

    return njit(cache=True, nogil=True, **_OPTIONS)(dispatch)
