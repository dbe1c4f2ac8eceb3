"""What the battery can give and take in an hour, and what the hour leaves in it."""

from sunvane.sizing.simulation.kernel._compiling import NEGLIGIBLE_KW, divide, inlined
from sunvane.sizing.simulation.kernel._records import BatteryParameters, Features, Flows, Parameters, Sizes, State

_JUST_UNDER_ONE = 1 - 1e-9  # a rounding error must not keep a cycle from reaching its set point
_CYCLE_PENALTY = 100  # times the dearest price, for each kWh that the battery gives while a cycle charges it


@inlined
def rest_battery(features: Features, battery: BatteryParameters, batteries: float, state: State) -> tuple[State, float]:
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
    return State(stored_kwh, tank_kwh, state.is_in_cycle, state.charging_cost, state.charged_kwh), lost_kwh


@inlined
def battery_limits(
    features: Features, battery: BatteryParameters, batteries: float, state: State
) -> tuple[float, float]:
    """The most that the battery can give in this hour, and the most that it can take."""
    drawable_kwh = state.stored_kwh
    storable_kwh = max(batteries * (battery.capacity_kwh - battery.floor_kwh) - state.stored_kwh, 0.0)
    if features.kinetic:
        tank_room_kwh = batteries * battery.capacity_kwh * battery.tank_share - state.tank_kwh
        drawable_kwh = min(drawable_kwh, divide(max(state.tank_kwh, 0.0), battery.tank_kwh_per_kwh))
        storable_kwh = min(storable_kwh, divide(max(tank_room_kwh, 0.0), battery.tank_kwh_per_kwh))
    max_discharge = min(batteries * battery.max_discharge_kw, drawable_kwh * battery.discharge_efficiency)
    max_charge = min(batteries * battery.max_charge_kw, divide(storable_kwh, battery.charge_efficiency))
    return max_discharge, max_charge


@inlined
def battery_price(features: Features, parameters: Parameters, state: State) -> float:
    """The cost of a kWh from the battery on the AC side: its wear, and the fuel that went into it."""
    battery = parameters.battery
    price = 0.0
    if not battery.goes_first:
        fuel_per_kwh_in = state.charging_cost / (state.charged_kwh + NEGLIGIBLE_KW)
        fuel_per_kwh_out = divide(divide(fuel_per_kwh_in, battery.charge_efficiency), battery.discharge_efficiency)
        price = divide(battery.wear_cost_per_kwh + fuel_per_kwh_out, parameters.converter.inverter_efficiency)
    if features.cycle_charging:
        price += state.is_in_cycle * _CYCLE_PENALTY * parameters.dearest_price
    return price


@inlined
def next_state(parameters: Parameters, sizes: Sizes, state: State, flows: Flows, generated: float) -> State:
    battery = parameters.battery
    gained_kwh = flows.charge * battery.charge_efficiency - divide(flows.discharge, battery.discharge_efficiency)
    stored_kwh = max(state.stored_kwh + gained_kwh, 0.0)
    is_in_cycle = state.is_in_cycle
    if min(generated, flows.charge) > NEGLIGIBLE_KW:
        is_in_cycle = 1.0
    if stored_kwh >= sizes.batteries * sizes.set_point_kwh * _JUST_UNDER_ONE:
        is_in_cycle = 0.0
    return State(
        stored_kwh=stored_kwh,
        tank_kwh=state.tank_kwh + gained_kwh * battery.tank_kwh_per_kwh,
        is_in_cycle=is_in_cycle,
        charging_cost=state.charging_cost + flows.charged_by_generators * parameters.first_generator.cost_per_kwh,
        charged_kwh=state.charged_kwh + flows.charge,
    )
