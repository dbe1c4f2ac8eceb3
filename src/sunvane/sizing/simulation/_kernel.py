"""Dispatch, an hour at a time, for a block of designs at once.

The battery is on a DC bus. The generators and the load are on an AC bus, and the converter joins the two.
Powers are in kW. A step is an hour, so they are also energies in kWh.

Three things keep this fast, and any change must keep them:

- The compiler turns the loop over designs into vector instructions. For that, every helper is inlined and takes plain
  numbers, never arrays, and an `if` on a design's own values only chooses between numbers.
- An `if` on `Features` costs nothing, because each set of features is compiled apart.
- All compiled code is in this file, because numba's cache on disk does not notice a change in another.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]

BLOCK = 64  # designs that are simulated side by side

_NEGLIGIBLE_KW = 1e-9  # a rounding error must not start a generator
_SHORTAGE_PENALTY = 1e9  # times the dearest price, for each kW of load and reserve that is not covered
_CYCLE_PENALTY = 100  # times the dearest price, for each kWh that the battery gives while a cycle charges it
_NO_CHOICE_YET = 1e300  # a cost above any other
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"nnan", "ninf", "nsz", "contract"}}

_inlined = njit(forceinline=True, **_OPTIONS)


class Features(NamedTuple):
    """What a case uses. The rest is left out when its kernel is compiled."""

    generators: int
    chooses: bool  # every set of generators is weighed against the battery; otherwise the one starts when it must
    cycle_charging: bool
    kinetic: bool
    reserve: bool
    self_discharge: bool


class BatteryParameters(NamedTuple):
    """One battery. Stored energy is always counted from the minimum state of charge, its floor."""

    capacity_kwh: float = 0.0
    floor_kwh: float = 0.0
    start_kwh: float = 0.0
    set_point_kwh: float = 0.0
    max_charge_kw: float = 0.0
    max_discharge_kw: float = 0.0
    charge_efficiency: float = 1.0
    discharge_efficiency: float = 1.0
    self_discharge_per_hour: float = 0.0
    goes_first: bool = True  # its energy counts as free
    wear_cost_per_kwh: float = 0.0
    tank_share: float = 1.0  # the available tank's share of a kinetic battery
    tank_decay: float = 0.0  # what an hour leaves of the difference in level between the two tanks
    tank_kwh_per_kwh: float = 1.0  # what the available tank loses when the battery gives a kWh in an hour


class ConverterParameters(NamedTuple):
    inverter_efficiency: float = 1.0
    rectifier_efficiency: float = 1.0
    rectifier_share: float = 1.0


class GeneratorParameters(NamedTuple):
    min_load: float = 0.0  # a share of the rating
    cost_per_rated_kw: float = 0.0  # of a running hour
    cost_per_kwh: float = 0.0


class ReserveShares(NamedTuple):
    load: float
    pv: float
    wind: float


class Parameters(NamedTuple):
    """All that the designs of a case share. The generators are in merit order, from the cheapest energy up."""

    battery: BatteryParameters
    converter: ConverterParameters
    first_generator: GeneratorParameters
    second_generator: GeneratorParameters
    third_generator: GeneratorParameters
    reserve: ReserveShares
    dearest_price: float  # above the cost of any kWh; the penalties are multiples of it


class Hour(NamedTuple):
    """The load, and the output of a rated kW of PV and of one turbine, on each bus."""

    load: float
    pv_dc: float
    pv_ac: float
    wind_dc: float
    wind_ac: float


class _Generators(NamedTuple):
    """The kW of each generator, in merit order: its rating or its output."""

    first: float
    second: float
    third: float


class _Sizes(NamedTuple):
    pv_kw: float
    turbines: float
    batteries: float
    converter_kw: float
    ratings: _Generators


class _State(NamedTuple):
    """What a design carries from one hour to the next."""

    stored_kwh: float
    tank_kwh: float  # in a kinetic battery's available tank
    is_in_cycle: float  # 1 while cycle charging is on its way to the set point
    charging_cost: float  # of the fuel that has gone into the battery so far
    charged_kwh: float  # so far


class _Balance(NamedTuple):
    """An hour before any generator runs."""

    dc_output: float  # of PV and turbines on the DC bus
    net_load: float  # the load less PV and turbines on the AC bus; negative if they exceed it
    ac_demand: float  # the net load, or 0
    shortfall: float  # the AC demand that the DC bus cannot meet, even with the battery
    required: float  # the generators' rating that would cover the shortfall and the reserve
    charge_room: float  # what the battery can take


class _Task(NamedTuple):
    """What a set of generators is weighed on."""

    demand: float  # what is left for the generators and the battery
    target: float  # what the generators are asked for
    battery_limit: float  # what the battery can give, on the AC side
    battery_price: float  # of a kWh of that
    required: float


class _Choice(NamedTuple):
    cost: float
    running: _Generators  # the ratings; 0 for a generator that is off


class _Flows(NamedTuple):
    unmet: float
    charge: float
    discharge: float
    converter_loss: float
    excess: float
    charged_by_generators: float


# The kernel keeps all its numbers in one flat array, since only then is the loop vectorised. Each name below has a row
# of BLOCK numbers in it: first the flows that are summed, then the designs' sizes, then their state.
FLOWS = (
    "unmet",
    "lost_hours",
    "shortage",
    "charge",
    "discharge",
    "converter_loss",
    "excess",
    "self_discharge",
    "stored_at_end",
    "first_output",
    "first_hours",
    "second_output",
    "second_hours",
    "third_output",
    "third_hours",
)
SIZES = ("pv_kw", "turbines", "batteries", "converter_kw", "first_kw", "second_kw", "third_kw")
MERIT_ORDER = ("first", "second", "third")

_ROWS = (*FLOWS, *SIZES, *_State._fields)


def _start_of(row: str) -> int:
    return _ROWS.index(row) * BLOCK


_UNMET = _start_of("unmet")
_LOST_HOURS = _start_of("lost_hours")
_SHORTAGE = _start_of("shortage")
_CHARGE = _start_of("charge")
_DISCHARGE = _start_of("discharge")
_CONVERTER_LOSS = _start_of("converter_loss")
_EXCESS = _start_of("excess")
_SELF_DISCHARGE = _start_of("self_discharge")
_STORED_AT_END = _start_of("stored_at_end")
_FIRST_OUTPUT = _start_of("first_output")
_FIRST_HOURS = _start_of("first_hours")
_SECOND_OUTPUT = _start_of("second_output")
_SECOND_HOURS = _start_of("second_hours")
_THIRD_OUTPUT = _start_of("third_output")
_THIRD_HOURS = _start_of("third_hours")

_PV_KW = _start_of("pv_kw")
_TURBINES = _start_of("turbines")
_BATTERIES = _start_of("batteries")
_CONVERTER_KW = _start_of("converter_kw")
_FIRST_KW = _start_of("first_kw")
_SECOND_KW = _start_of("second_kw")
_THIRD_KW = _start_of("third_kw")

_STORED_KWH = _start_of("stored_kwh")
_TANK_KWH = _start_of("tank_kwh")
_IS_IN_CYCLE = _start_of("is_in_cycle")
_CHARGING_COST = _start_of("charging_cost")
_CHARGED_KWH = _start_of("charged_kwh")

_FLOW_COUNT = len(FLOWS)
_END_OF_FLOWS = len(FLOWS) * BLOCK
_END_OF_SIZES = _END_OF_FLOWS + len(SIZES) * BLOCK
_END_OF_WORK = len(_ROWS) * BLOCK


@cache
def kernel_for(features: Features) -> Callable[..., Array]:
    """The compiled dispatch for cases with these features."""
    # The closure holds nothing but `features`. With a compiled function in it, the cache on disk would never match.

    def dispatch(
        hours: Array, block: Array, parameters: Parameters, warm_up_hours: int, period_ends: Any, designs_kept: int
    ) -> Array:
        """The flows of the first `designs_kept` designs, summed over each period: shaped (periods, FLOWS, designs).

        `hours` has a column for each field of `Hour`, and `block` is shaped (SIZES, BLOCK). The battery first lives
        through the last `warm_up_hours`, which do not count. Each period stops before its end.
        """
        battery = parameters.battery
        work = np.zeros(_END_OF_WORK)
        work[_END_OF_FLOWS:_END_OF_SIZES] = block.ravel()
        for i in range(BLOCK):
            work[_STORED_KWH + i] = work[_BATTERIES + i] * battery.start_kwh
            work[_TANK_KWH + i] = work[_BATTERIES + i] * (battery.start_kwh + battery.floor_kwh) * battery.tank_share
        sums = np.zeros((len(period_ends), _FLOW_COUNT, designs_kept))
        period = 0

        for time in range(-warm_up_hours, len(hours)):
            if time == 0:
                work[:_END_OF_FLOWS] = 0.0
            load, pv_dc, pv_ac, wind_dc, wind_ac = hours[time]
            hour = Hour(load, pv_dc, pv_ac, wind_dc, wind_ac)

            for i in range(BLOCK):
                second_kw = work[_SECOND_KW + i] if features.generators > 1 else 0.0
                third_kw = work[_THIRD_KW + i] if features.generators > 2 else 0.0
                sizes = _Sizes(
                    pv_kw=work[_PV_KW + i],
                    turbines=work[_TURBINES + i],
                    batteries=work[_BATTERIES + i],
                    converter_kw=work[_CONVERTER_KW + i],
                    ratings=_Generators(work[_FIRST_KW + i], second_kw, third_kw),
                )
                state = _State(
                    stored_kwh=work[_STORED_KWH + i],
                    tank_kwh=work[_TANK_KWH + i],
                    is_in_cycle=work[_IS_IN_CYCLE + i],
                    charging_cost=work[_CHARGING_COST + i],
                    charged_kwh=work[_CHARGED_KWH + i],
                )

                state, self_discharge = _rest_battery(features, battery, sizes.batteries, state)
                balance = _balance(features, parameters, hour, sizes, state)
                if features.chooses:
                    running, outputs = _run_cheapest_generators(features, parameters, sizes, state, balance)
                else:
                    running, outputs = _run_generator_if_needed(parameters, sizes, balance)
                generated = _total(outputs)
                flows = _settle(parameters.converter, sizes.converter_kw, balance, generated)
                state = _next_state(parameters, sizes.batteries, state, flows, generated)

                work[_STORED_KWH + i] = state.stored_kwh
                if features.kinetic:
                    work[_TANK_KWH + i] = state.tank_kwh
                if features.chooses:
                    work[_CHARGING_COST + i] = state.charging_cost
                    work[_CHARGED_KWH + i] = state.charged_kwh
                if features.cycle_charging:
                    work[_IS_IN_CYCLE + i] = state.is_in_cycle

                work[_UNMET + i] += flows.unmet
                work[_LOST_HOURS + i] += _one_if(flows.unmet > _NEGLIGIBLE_KW)
                work[_CHARGE + i] += flows.charge
                work[_DISCHARGE + i] += flows.discharge
                work[_CONVERTER_LOSS + i] += flows.converter_loss
                work[_EXCESS + i] += flows.excess
                work[_FIRST_OUTPUT + i] += outputs.first
                work[_FIRST_HOURS + i] += _one_if(running.first > 0)
                if features.generators > 1:
                    work[_SECOND_OUTPUT + i] += outputs.second
                    work[_SECOND_HOURS + i] += _one_if(running.second > 0)
                if features.generators > 2:
                    work[_THIRD_OUTPUT + i] += outputs.third
                    work[_THIRD_HOURS + i] += _one_if(running.third > 0)
                if features.reserve:
                    work[_SHORTAGE + i] += max(_left_after(balance.required, running), 0.0)
                if features.self_discharge:
                    work[_SELF_DISCHARGE + i] += self_discharge

            if time + 1 == period_ends[period]:
                for i in range(BLOCK):
                    work[_STORED_AT_END + i] = work[_STORED_KWH + i]
                    if not features.reserve:
                        work[_SHORTAGE + i] = work[_UNMET + i]
                sums[period] = work[:_END_OF_FLOWS].reshape(_FLOW_COUNT, BLOCK)[:, :designs_kept]
                work[:_END_OF_FLOWS] = 0.0
                period = min(period + 1, len(period_ends) - 1)
        return sums

    return njit(cache=True, nogil=True, **_OPTIONS)(dispatch)


@_inlined
def _rest_battery(
    features: Features, battery: BatteryParameters, batteries: float, state: _State
) -> tuple[_State, float]:
    """The state after an hour without use, and the self-discharge. A kinetic battery's tanks level out meanwhile."""
    stored_kwh = state.stored_kwh
    tank_kwh = state.tank_kwh
    lost_kwh = 0.0
    if features.self_discharge:
        lost_kwh = min((stored_kwh + batteries * battery.floor_kwh) * battery.self_discharge_per_hour, stored_kwh)
        stored_kwh = stored_kwh - lost_kwh
        tank_kwh = max(tank_kwh - lost_kwh * battery.tank_share, 0.0)
    if features.kinetic:
        level_kwh = (stored_kwh + batteries * battery.floor_kwh) * battery.tank_share
        tank_kwh = tank_kwh * battery.tank_decay + level_kwh * (1 - battery.tank_decay)
    return _State(stored_kwh, tank_kwh, state.is_in_cycle, state.charging_cost, state.charged_kwh), lost_kwh


@_inlined
def _battery_limits(
    features: Features, battery: BatteryParameters, batteries: float, state: _State
) -> tuple[float, float]:
    """The most that the battery can give in this hour, and the most that it can take."""
    drawable_kwh = state.stored_kwh
    storable_kwh = max(batteries * (battery.capacity_kwh - battery.floor_kwh) - state.stored_kwh, 0.0)
    if features.kinetic:
        tank_room_kwh = batteries * battery.capacity_kwh * battery.tank_share - state.tank_kwh
        drawable_kwh = min(drawable_kwh, _divide(max(state.tank_kwh, 0.0), battery.tank_kwh_per_kwh))
        storable_kwh = min(storable_kwh, _divide(max(tank_room_kwh, 0.0), battery.tank_kwh_per_kwh))
    max_discharge = min(batteries * battery.max_discharge_kw, drawable_kwh * battery.discharge_efficiency)
    max_charge = min(batteries * battery.max_charge_kw, _divide(storable_kwh, battery.charge_efficiency))
    return max_discharge, max_charge


@_inlined
def _balance(features: Features, parameters: Parameters, hour: Hour, sizes: _Sizes, state: _State) -> _Balance:
    max_discharge, charge_room = _battery_limits(features, parameters.battery, sizes.batteries, state)
    inverter_efficiency = parameters.converter.inverter_efficiency
    pv_dc = sizes.pv_kw * hour.pv_dc
    pv_ac = sizes.pv_kw * hour.pv_ac
    wind_dc = sizes.turbines * hour.wind_dc
    wind_ac = sizes.turbines * hour.wind_ac
    dc_output = pv_dc + wind_dc
    net_load = hour.load - pv_ac - wind_ac
    ac_demand = max(net_load, 0.0)
    shortfall = ac_demand - min(sizes.converter_kw, (dc_output + max_discharge) * inverter_efficiency)
    required = shortfall
    if features.reserve:
        shares = parameters.reserve
        dc_reserve = pv_dc * shares.pv + wind_dc * shares.wind
        ac_reserve = hour.load * shares.load + pv_ac * shares.pv + wind_ac * shares.wind
        firm_from_dc = min(sizes.converter_kw, (dc_output - dc_reserve + max_discharge) * inverter_efficiency)
        required = net_load + ac_reserve - firm_from_dc
    return _Balance(dc_output, net_load, ac_demand, shortfall, required, charge_room)


@_inlined
def _run_generator_if_needed(
    parameters: Parameters, sizes: _Sizes, balance: _Balance
) -> tuple[_Generators, _Generators]:
    """The running ratings and the outputs, when a lone generator follows what the battery leaves of the load."""
    rating = sizes.ratings.first if balance.required > _NEGLIGIBLE_KW else 0.0
    output = min(max(balance.shortfall, rating * parameters.first_generator.min_load), rating)
    return _Generators(rating, 0.0, 0.0), _Generators(output, 0.0, 0.0)


@_inlined
def _run_cheapest_generators(
    features: Features, parameters: Parameters, sizes: _Sizes, state: _State, balance: _Balance
) -> tuple[_Generators, _Generators]:
    """The running ratings and the outputs of the cheapest set that, with the battery, covers load and reserve."""
    renewable_from_dc = min(sizes.converter_kw, balance.dc_output * parameters.converter.inverter_efficiency)
    demand = max(balance.ac_demand - renewable_from_dc, 0.0)
    battery_price = _battery_price(features, parameters, state)
    is_fuel_cheaper = battery_price > parameters.first_generator.cost_per_kwh
    target = demand if is_fuel_cheaper else balance.shortfall
    battery_limit = demand - max(balance.shortfall, 0.0)
    task = _Task(demand, target, battery_limit, battery_price, balance.required)
    running = _cheapest_set(features, parameters, sizes.ratings, task)
    if features.cycle_charging:
        target = _cycle_charging_target(parameters.converter, sizes.converter_kw, balance, demand)
    return running, _share_output(features, parameters, running, target)


@_inlined
def _battery_price(features: Features, parameters: Parameters, state: _State) -> float:
    """The cost of a kWh from the battery on the AC side: its wear, and the fuel that went into it."""
    battery = parameters.battery
    price = 0.0
    if not battery.goes_first:
        fuel_per_kwh_in = state.charging_cost / (state.charged_kwh + _NEGLIGIBLE_KW)
        fuel_per_kwh_out = _divide(_divide(fuel_per_kwh_in, battery.charge_efficiency), battery.discharge_efficiency)
        price = _divide(battery.wear_cost_per_kwh + fuel_per_kwh_out, parameters.converter.inverter_efficiency)
    if features.cycle_charging:
        price += state.is_in_cycle * _CYCLE_PENALTY * parameters.dearest_price
    return price


@_inlined
def _cheapest_set(features: Features, parameters: Parameters, ratings: _Generators, task: _Task) -> _Generators:
    first, second, third = ratings
    off = 0.0
    best = _Choice(_NO_CHOICE_YET, _Generators(off, off, off))
    best = _cheaper(features, parameters, task, best, _Generators(off, off, off))
    best = _cheaper(features, parameters, task, best, _Generators(first, off, off))
    if features.generators > 1:
        best = _cheaper(features, parameters, task, best, _Generators(off, second, off))
        best = _cheaper(features, parameters, task, best, _Generators(first, second, off))
    if features.generators > 2:
        best = _cheaper(features, parameters, task, best, _Generators(off, off, third))
        best = _cheaper(features, parameters, task, best, _Generators(first, off, third))
        best = _cheaper(features, parameters, task, best, _Generators(off, second, third))
        best = _cheaper(features, parameters, task, best, _Generators(first, second, third))
    return best.running


@_inlined
def _cheaper(features: Features, parameters: Parameters, task: _Task, best: _Choice, running: _Generators) -> _Choice:
    """The best choice so far, or this set of running generators if its hour costs less."""
    outputs = _share_output(features, parameters, running, task.target)
    idling_cost = (
        running.first * parameters.first_generator.cost_per_rated_kw
        + running.second * parameters.second_generator.cost_per_rated_kw
        + running.third * parameters.third_generator.cost_per_rated_kw
    )
    energy_cost = (
        outputs.first * parameters.first_generator.cost_per_kwh
        + outputs.second * parameters.second_generator.cost_per_kwh
        + outputs.third * parameters.third_generator.cost_per_kwh
    )
    from_battery = min(max(_left_after(task.demand, outputs), 0.0), task.battery_limit)
    uncovered = max(_left_after(task.required, running) - _NEGLIGIBLE_KW, 0.0)
    penalty = _SHORTAGE_PENALTY * parameters.dearest_price * uncovered
    cost = idling_cost + energy_cost + task.battery_price * from_battery + penalty
    winner = running if cost < best.cost else best.running
    return _Choice(min(cost, best.cost), winner)


@_inlined
def _share_output(features: Features, parameters: Parameters, running: _Generators, target: float) -> _Generators:
    """Each running generator's output: its minimum load, and then the rest of the target, from the cheapest up."""
    minimum = _Generators(
        running.first * parameters.first_generator.min_load,
        running.second * parameters.second_generator.min_load,
        running.third * parameters.third_generator.min_load,
    )
    rest = max(_left_after(target, minimum), 0.0)
    first_extra = min(rest, running.first - minimum.first)
    second_extra = 0.0
    third_extra = 0.0
    if features.generators > 1:
        second_extra = min(rest - first_extra, running.second - minimum.second)
    if features.generators > 2:
        third_extra = min(rest - first_extra - second_extra, running.third - minimum.third)
    return _Generators(minimum.first + first_extra, minimum.second + second_extra, minimum.third + third_extra)


@_inlined
def _cycle_charging_target(
    converter: ConverterParameters, converter_kw: float, balance: _Balance, demand: float
) -> float:
    """All that the load and the battery can take from the generators.

    By taking over the load, they free the DC sources to charge. If the battery has room beyond that, they rectify.
    """
    room_beyond_dc = max(balance.charge_room - balance.dc_output, 0.0)
    rectified = min(converter_kw * converter.rectifier_share, _divide(room_beyond_dc, converter.rectifier_efficiency))
    dc_for_load = _divide(min(balance.ac_demand, converter_kw), converter.inverter_efficiency)
    dc_surplus = max(balance.dc_output - dc_for_load, 0.0)
    room_beyond_surplus = max(balance.charge_room - dc_surplus, 0.0)
    taken_over = min(balance.ac_demand - demand, room_beyond_surplus * converter.inverter_efficiency)
    if rectified > 0:
        return balance.net_load + rectified
    return min(demand + taken_over, balance.net_load)


@_inlined
def _settle(converter: ConverterParameters, converter_kw: float, balance: _Balance, generated: float) -> _Flows:
    """Where the power goes, once the generators' output is known."""
    unmet = max(balance.shortfall - generated, 0.0)
    inverted = max(balance.ac_demand - generated - unmet, 0.0)
    dc_balance = balance.dc_output - _divide(inverted, converter.inverter_efficiency)
    discharge = max(-dc_balance, 0.0)
    dc_surplus = max(dc_balance, 0.0)
    generator_surplus = max(generated - balance.ac_demand, 0.0)
    ac_surplus = balance.ac_demand - balance.net_load + generator_surplus

    charge_from_dc = min(dc_surplus, balance.charge_room)
    room_for_ac = _divide(balance.charge_room - charge_from_dc, converter.rectifier_efficiency)
    rectified = min(min(ac_surplus, converter_kw * converter.rectifier_share), room_for_ac)
    inverter_loss = inverted * (1 / converter.inverter_efficiency - 1)
    rectifier_loss = rectified * (1 - converter.rectifier_efficiency)
    return _Flows(
        unmet=unmet,
        charge=charge_from_dc + rectified * converter.rectifier_efficiency,
        discharge=discharge,
        converter_loss=inverter_loss + rectifier_loss,
        excess=dc_surplus - charge_from_dc + ac_surplus - rectified,
        charged_by_generators=min(generator_surplus, rectified),
    )


@_inlined
def _next_state(parameters: Parameters, batteries: float, state: _State, flows: _Flows, generated: float) -> _State:
    battery = parameters.battery
    gained_kwh = flows.charge * battery.charge_efficiency - _divide(flows.discharge, battery.discharge_efficiency)
    stored_kwh = max(state.stored_kwh + gained_kwh, 0.0)
    is_in_cycle = state.is_in_cycle
    if min(generated, flows.charge) > _NEGLIGIBLE_KW:
        is_in_cycle = 1.0
    if stored_kwh >= batteries * battery.set_point_kwh:
        is_in_cycle = 0.0
    return _State(
        stored_kwh=stored_kwh,
        tank_kwh=state.tank_kwh + gained_kwh * battery.tank_kwh_per_kwh,
        is_in_cycle=is_in_cycle,
        charging_cost=state.charging_cost + flows.charged_by_generators * parameters.first_generator.cost_per_kwh,
        charged_kwh=state.charged_kwh + flows.charge,
    )


@_inlined
def _total(generators: _Generators) -> float:
    return generators.first + generators.second + generators.third


@_inlined
def _left_after(power: float, generators: _Generators) -> float:
    return power - generators.first - generators.second - generators.third


@_inlined
def _divide(value: float, parameter: float) -> float:
    """Division is slow. Written this way, the compiler works out the parameter's inverse once, outside the loops."""
    return value * (1 / parameter)


@_inlined
def _one_if(condition: bool) -> float:
    return 1.0 if condition else 0.0
