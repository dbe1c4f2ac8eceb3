"""What is bought from the grid. Under cycle charging, the set point is a reserve that is kept for outages."""

from sunvane.sizing.simulation.kernel._buses import supply_for_charging
from sunvane.sizing.simulation.kernel._compiling import NEGLIGIBLE_KW, divide, inlined
from sunvane.sizing.simulation.kernel._records import Balance, Features, GridOffer, Hour, Parameters, Sizes, State, Task


@inlined
def offer_of(parameters: Parameters, hour: Hour, has_not_failed: float) -> GridOffer:
    battery = parameters.battery
    converter = parameters.converter
    is_up = hour.grid_available * has_not_failed
    sale_limit = parameters.grid.max_sale_kw * is_up if hour.grid_sale_price > 0 else 0.0
    wear_price = battery.wear_cost_per_kwh / converter.inverter_efficiency
    way_in = converter.rectifier_efficiency * battery.charge_efficiency
    way_out = battery.discharge_efficiency * converter.inverter_efficiency
    return GridOffer(
        purchase_limit=parameters.grid.max_purchase_kw * is_up,
        sale_limit=sale_limit,
        price=hour.grid_price,
        battery_goes_first=hour.grid_price > wear_price or parameters.grid.yields_to_battery,
        is_cheap=hour.grid_price / (way_in * way_out) + wear_price < hour.grid_highest_price,
    )


@inlined
def battery_before_grid(
    features: Features, parameters: Parameters, offer: GridOffer, sizes: Sizes, state: State, battery_limit: float
) -> float:
    """What the battery gives before anything is bought, on the AC side."""
    usable = battery_limit if offer.battery_goes_first else 0.0
    if features.cycle_charging:
        above_reserve_kwh = max(state.stored_kwh - _kept_kwh(parameters, offer, sizes), 0.0)
        efficiency = parameters.battery.discharge_efficiency * parameters.converter.inverter_efficiency
        usable = min(usable, above_reserve_kwh * efficiency)
    return usable


@inlined
def purchase_for_load(task: Task, generated: float) -> float:
    return min(max(task.demand - generated - task.battery_before_grid, 0.0), task.offer.purchase_limit)


@inlined
def purchase(
    features: Features,
    parameters: Parameters,
    sizes: Sizes,
    state: State,
    balance: Balance,
    task: Task,
    generated: float,
) -> float:
    """For the load and, under cycle charging, to bring the battery up to what it should keep."""
    bought = purchase_for_load(task, generated)
    if features.cycle_charging:
        missing_kwh = _kept_kwh(parameters, task.offer, sizes) - state.stored_kwh
        charge = min(divide(missing_kwh, parameters.battery.charge_efficiency), balance.charge_room)
        wanted = supply_for_charging(parameters.converter, sizes.converter_kw, balance, task.demand, charge)
        with_charging = min(max(bought, wanted - generated), task.offer.purchase_limit)
        bought = with_charging if charge > NEGLIGIBLE_KW else bought
    return bought


@inlined
def _kept_kwh(parameters: Parameters, offer: GridOffer, sizes: Sizes) -> float:
    """The reserve up to the set point or, while the grid is cheap, a full battery for the dear hours."""
    full_kwh = parameters.battery.capacity_kwh - parameters.battery.floor_kwh
    return sizes.batteries * (full_kwh if offer.is_cheap else sizes.set_point_kwh)
