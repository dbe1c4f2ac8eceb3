"""A case, as the numbers that the dispatch kernel takes."""

import math

from sunvane.sizing.case._case import Case, starts_full
from sunvane.sizing.case._components import (
    Battery,
    Converter,
    Generator,
    charge_efficiency,
    discharge_efficiency,
    replacement_price,
)
from sunvane.sizing.simulation._kernel import (
    MERIT_ORDER,
    BatteryParameters,
    ConverterParameters,
    Features,
    GeneratorParameters,
    Parameters,
    ReserveShares,
)

_HOURS_PER_MONTH = 730
_JUST_UNDER_ONE = 1 - 1e-9  # a rounding error must not keep a cycle from reaching its set point


def features_of(case: Case) -> Features:
    battery = _battery_parameters(case)
    weighs_battery = bool(case.generators) and not battery.goes_first
    return Features(
        generators=max(len(case.generators), 1),
        chooses=len(case.generators) > 1 or _charges_in_cycles(case) or weighs_battery,
        cycle_charging=_charges_in_cycles(case),
        kinetic=case.battery is not None and case.battery.kinetic is not None,
        reserve=any(_reserve_shares(case)),
        self_discharge=battery.self_discharge_per_hour > 0,
    )


def parameters_of(case: Case, step_hours: float = 1.0) -> Parameters:
    """For steps other than an hour, the kernel's unit of energy is a kW for one step, in place of the kWh."""
    battery = _battery_parameters(case, step_hours)
    generators = [GeneratorParameters()] * len(MERIT_ORDER)
    for generator, rank in zip(case.generators, merit_ranks(case), strict=True):
        generators[MERIT_ORDER.index(rank)] = _generator_parameters(generator)
    first, second, third = generators
    dearest_kwh = max(battery.wear_cost_per_kwh, *(generator.cost_per_kwh for generator in generators))
    dearest_rated_kw = max(generator.cost_per_rated_kw for generator in generators)
    return Parameters(
        battery=battery,
        converter=_converter_parameters(case.converter),
        first_generator=first,
        second_generator=second,
        third_generator=third,
        reserve=_reserve_shares(case),
        dearest_price=1.0 + dearest_kwh + dearest_rated_kw,
    )


def merit_ranks(case: Case) -> list[str]:
    """For each of the case's generators, whether its energy is the "first", "second" or "third" cheapest."""
    costs_per_kwh = [_generator_parameters(generator).cost_per_kwh for generator in case.generators]
    cheapest_first = sorted(range(len(costs_per_kwh)), key=lambda position: costs_per_kwh[position])
    return [MERIT_ORDER[cheapest_first.index(position)] for position in range(len(costs_per_kwh))]


def _charges_in_cycles(case: Case) -> bool:
    return case.dispatch.strategy == "cycle_charging" and bool(case.generators) and case.battery is not None


def _reserve_shares(case: Case) -> ReserveShares:
    dispatch = case.dispatch
    return ReserveShares(load=dispatch.reserve_load, pv=dispatch.reserve_pv, wind=dispatch.reserve_wind)


def _generator_parameters(generator: Generator) -> GeneratorParameters:
    idling_fuel = generator.fuel_intercept * generator.fuel_price
    wear = replacement_price(generator) / generator.life_hours
    return GeneratorParameters(
        min_load=generator.min_load,
        cost_per_rated_kw=idling_fuel + generator.upkeep_per_hour + wear,
        cost_per_kwh=generator.fuel_slope * generator.fuel_price,
    )


def _converter_parameters(converter: Converter | None) -> ConverterParameters:
    if converter is None:
        return ConverterParameters()
    return ConverterParameters(
        inverter_efficiency=converter.efficiency,
        rectifier_efficiency=converter.rectifier_efficiency or converter.efficiency,
        rectifier_share=converter.rectifier_share,
    )


def _battery_parameters(case: Case, step_hours: float = 1.0) -> BatteryParameters:
    battery = case.battery
    if battery is None:
        return BatteryParameters()
    capacity_kwh = battery.capacity_kwh / step_hours
    parameters = BatteryParameters(
        capacity_kwh=capacity_kwh,
        floor_kwh=capacity_kwh * battery.min_soc,
        set_point_kwh=capacity_kwh * (case.dispatch.set_point - battery.min_soc) * _JUST_UNDER_ONE,
        max_charge_kw=battery.capacity_kwh * battery.max_charge_rate,
        max_discharge_kw=battery.capacity_kwh * battery.max_discharge_rate,
        charge_efficiency=charge_efficiency(battery),
        discharge_efficiency=discharge_efficiency(battery),
        self_discharge_per_hour=1 - (1 - battery.self_discharge) ** (step_hours / _HOURS_PER_MONTH),
    )
    if starts_full(case):
        parameters = parameters._replace(start_kwh=capacity_kwh * (1 - battery.min_soc))
    if not _battery_goes_first(case):
        parameters = parameters._replace(goes_first=False, wear_cost_per_kwh=_wear_cost_per_kwh(battery))
    if battery.kinetic is not None:
        share = battery.kinetic.capacity_ratio
        rate = battery.kinetic.rate_constant * step_hours
        decay = math.exp(-rate)
        tank_kwh_per_kwh = (1 - decay + share * (rate - 1 + decay)) / rate
        parameters = parameters._replace(tank_share=share, tank_decay=decay, tank_kwh_per_kwh=tank_kwh_per_kwh)
    return parameters


def _battery_goes_first(case: Case) -> bool:
    if case.dispatch.battery_first is None:
        return not _charges_in_cycles(case)
    return case.dispatch.battery_first


def _wear_cost_per_kwh(battery: Battery) -> float:
    """The price of a new battery, spread over all that it gives in its life."""
    by_throughput_kwh = (battery.throughput_kwh or math.inf) * discharge_efficiency(battery)
    by_cycles_kwh = (battery.life_cycles or math.inf) * battery.capacity_kwh
    return replacement_price(battery) / min(by_throughput_kwh, by_cycles_kwh)
