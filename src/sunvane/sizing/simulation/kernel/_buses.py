"""How power flows over the two buses, and through the converter between them."""

from sunvane.sizing.simulation.kernel._battery import battery_limits
from sunvane.sizing.simulation.kernel._compiling import divide, inlined
from sunvane.sizing.simulation.kernel._records import (
    Balance,
    ConverterParameters,
    Features,
    Flows,
    Hour,
    Parameters,
    Sizes,
    State,
)


@inlined
def balance_of(features: Features, parameters: Parameters, hour: Hour, sizes: Sizes, state: State) -> Balance:
    max_discharge, charge_room = battery_limits(features, parameters.battery, sizes.batteries, state)
    inverter_efficiency = parameters.converter.inverter_efficiency
    load = sizes.load_factor * hour.load
    pv_dc = sizes.pv_kw * hour.pv_dc
    pv_ac = sizes.pv_kw * hour.pv_ac
    wind_dc = sizes.turbines * hour.wind_dc
    wind_ac = sizes.turbines * hour.wind_ac
    dc_output = pv_dc + wind_dc
    net_load = load - pv_ac - wind_ac
    ac_demand = max(net_load, 0.0)
    shortfall = ac_demand - min(sizes.converter_kw, (dc_output + max_discharge) * inverter_efficiency)
    required = shortfall
    if features.reserve:
        shares = parameters.reserve
        dc_reserve = pv_dc * shares.pv + wind_dc * shares.wind
        ac_reserve = load * shares.load + pv_ac * shares.pv + wind_ac * shares.wind
        firm_from_dc = min(sizes.converter_kw, (dc_output - dc_reserve + max_discharge) * inverter_efficiency)
        required = net_load + ac_reserve - firm_from_dc
    return Balance(dc_output, net_load, ac_demand, shortfall, required, charge_room)


@inlined
def supply_for_charging(
    converter: ConverterParameters, converter_kw: float, balance: Balance, demand: float, charge: float
) -> float:
    """What generators or the grid must give, so that the load is met and the battery takes up to `charge`.

    By taking over the load, they free the DC sources to charge. If more is wanted than that, they rectify.
    """
    wanted_beyond_dc = max(charge - balance.dc_output, 0.0)
    rectified = min(converter_kw * converter.rectifier_share, divide(wanted_beyond_dc, converter.rectifier_efficiency))
    dc_for_load = divide(min(balance.ac_demand, converter_kw), converter.inverter_efficiency)
    dc_surplus = max(balance.dc_output - dc_for_load, 0.0)
    wanted_beyond_surplus = max(charge - dc_surplus, 0.0)
    taken_over = min(balance.ac_demand - demand, wanted_beyond_surplus * converter.inverter_efficiency)
    if rectified > 0:
        return balance.net_load + rectified
    return min(demand + taken_over, balance.net_load)


@inlined
def settle(
    features: Features,
    converter: ConverterParameters,
    converter_kw: float,
    balance: Balance,
    generated: float,
    bought: float,
    sale_limit: float,
) -> Flows:
    """Where the power goes, once the generators' output and the purchase are known."""
    supplied = generated + bought
    unmet = max(balance.shortfall - supplied, 0.0)
    inverted = max(balance.ac_demand - supplied - unmet, 0.0)
    dc_balance = balance.dc_output - divide(inverted, converter.inverter_efficiency)
    discharge = max(-dc_balance, 0.0)
    dc_surplus = max(dc_balance, 0.0)
    ac_surplus = balance.ac_demand - balance.net_load + max(supplied - balance.ac_demand, 0.0)

    charge_from_dc = min(dc_surplus, balance.charge_room)
    room_for_ac = divide(balance.charge_room - charge_from_dc, converter.rectifier_efficiency)
    rectified = min(min(ac_surplus, converter_kw * converter.rectifier_share), room_for_ac)
    dc_excess = dc_surplus - charge_from_dc
    ac_excess = ac_surplus - rectified

    sold = 0.0
    if features.grid:
        sold_from_ac = min(ac_excess, sale_limit)
        room_for_dc = max(min(converter_kw - inverted, sale_limit - sold_from_ac), 0.0)
        sold_from_dc = min(dc_excess * converter.inverter_efficiency, room_for_dc)
        ac_excess -= sold_from_ac
        dc_excess -= divide(sold_from_dc, converter.inverter_efficiency)
        inverted += sold_from_dc
        sold = sold_from_ac + sold_from_dc

    inverter_loss = inverted * (1 / converter.inverter_efficiency - 1)
    rectifier_loss = rectified * (1 - converter.rectifier_efficiency)
    return Flows(
        unmet=unmet,
        charge=charge_from_dc + rectified * converter.rectifier_efficiency,
        discharge=discharge,
        converter_loss=inverter_loss + rectifier_loss,
        excess=dc_excess + ac_excess,
        sold=sold,
        charged_by_generators=min(max(generated - balance.ac_demand, 0.0), rectified),
    )
