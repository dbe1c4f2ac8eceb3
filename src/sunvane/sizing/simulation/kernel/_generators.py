"""Which generators run in an hour, and what each makes."""

from typing import NamedTuple

from sunvane.sizing.simulation.kernel._battery import battery_price
from sunvane.sizing.simulation.kernel._buses import supply_for_charging
from sunvane.sizing.simulation.kernel._compiling import NEGLIGIBLE_KW, inlined
from sunvane.sizing.simulation.kernel._grid import battery_before_grid, purchase_for_load
from sunvane.sizing.simulation.kernel._records import (
    Balance,
    Features,
    Generators,
    GridOffer,
    Parameters,
    Sizes,
    State,
    Task,
)

_SHORTAGE_PENALTY = 1e9  # times the dearest price, for each kW of load and reserve that is not covered
_ANY_GENERATOR_KW = 1e-3  # asking for this much rating keeps a generator on
_NO_CHOICE_YET = 1e300  # a cost above any other


class _Choice(NamedTuple):
    cost: float
    running: Generators  # the ratings; 0 for a generator that is off


@inlined
def run_generator_if_needed(parameters: Parameters, sizes: Sizes, balance: Balance) -> tuple[Generators, Generators]:
    """The running ratings and the outputs, when a lone generator follows what the battery leaves of the load."""
    rating = sizes.ratings.first if balance.required > NEGLIGIBLE_KW else 0.0
    output = min(max(balance.shortfall, rating * parameters.first_generator.min_load), rating)
    return Generators(rating, 0.0, 0.0), Generators(output, 0.0, 0.0)


@inlined
def task_of(
    features: Features,
    parameters: Parameters,
    sizes: Sizes,
    state: State,
    balance: Balance,
    was_running: Generators,
    offer: GridOffer,
) -> Task:
    """A running generator is asked for all that no cheaper source can give."""
    renewable_from_dc = min(sizes.converter_kw, balance.dc_output * parameters.converter.inverter_efficiency)
    demand = max(balance.ac_demand - renewable_from_dc, 0.0)
    price = battery_price(features, parameters, state)
    fuel_price = parameters.first_generator.cost_per_kwh
    target = demand if price > fuel_price else balance.shortfall
    required = balance.required
    battery_limit = demand - max(balance.shortfall, 0.0)
    before_grid = 0.0
    if features.grid:
        target -= offer.purchase_limit if offer.price <= fuel_price else 0.0
        required -= offer.purchase_limit
        before_grid = battery_before_grid(features, parameters, offer, sizes, state, battery_limit)
    return Task(demand, target, required, battery_limit, price, before_grid, was_running, offer)


@inlined
def run_cheapest_generators(
    features: Features, parameters: Parameters, sizes: Sizes, state: State, balance: Balance, task: Task
) -> tuple[Generators, Generators]:
    """The running ratings and the outputs of the cheapest set that, with battery and grid, covers load and reserve."""
    target = task.target
    required = task.required
    if features.cycle_charging:
        converter = parameters.converter
        target = supply_for_charging(converter, sizes.converter_kw, balance, task.demand, balance.charge_room)
        if parameters.finishes_cycles and task.offer.purchase_limit == 0:  # a grid would take the charging over
            runs_on = min(state.is_in_cycle, target) > NEGLIGIBLE_KW
            required = max(required, _ANY_GENERATOR_KW) if runs_on else required
    running = _cheapest_set(features, parameters, sizes.ratings, _requiring(task, required))
    return running, _share_output(features, parameters, running, target)


@inlined
def total(generators: Generators) -> float:
    return generators.first + generators.second + generators.third


@inlined
def left_after(power: float, generators: Generators) -> float:
    return power - generators.first - generators.second - generators.third


@inlined
def _requiring(task: Task, required: float) -> Task:
    demand, target, _, battery_limit, price, before_grid, was_running, offer = task
    return Task(demand, target, required, battery_limit, price, before_grid, was_running, offer)


@inlined
def _cheapest_set(features: Features, parameters: Parameters, ratings: Generators, task: Task) -> Generators:
    first, second, third = ratings
    off = 0.0
    best = _Choice(_NO_CHOICE_YET, Generators(off, off, off))
    best = _cheaper(features, parameters, task, best, Generators(off, off, off))
    best = _cheaper(features, parameters, task, best, Generators(first, off, off))
    if features.generators > 1:
        best = _cheaper(features, parameters, task, best, Generators(off, second, off))
        best = _cheaper(features, parameters, task, best, Generators(first, second, off))
    if features.generators > 2:
        best = _cheaper(features, parameters, task, best, Generators(off, off, third))
        best = _cheaper(features, parameters, task, best, Generators(first, off, third))
        best = _cheaper(features, parameters, task, best, Generators(off, second, third))
        best = _cheaper(features, parameters, task, best, Generators(first, second, third))
    return best.running


@inlined
def _cheaper(features: Features, parameters: Parameters, task: Task, best: _Choice, running: Generators) -> _Choice:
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
    left_for_battery = left_after(task.demand, outputs)
    if features.grid:
        bought = purchase_for_load(task, total(outputs))
        energy_cost += bought * task.offer.price
        left_for_battery -= bought
    if features.start_costs:
        idling_cost += _start_cost(parameters, running, task.was_running)
    from_battery = min(max(left_for_battery, 0.0), task.battery_limit)
    uncovered = max(left_after(task.required, running) - NEGLIGIBLE_KW, 0.0)
    penalty = _SHORTAGE_PENALTY * parameters.dearest_price * uncovered
    cost = idling_cost + energy_cost + task.battery_price * from_battery + penalty
    winner = running if cost < best.cost else best.running
    return _Choice(min(cost, best.cost), winner)


@inlined
def _start_cost(parameters: Parameters, running: Generators, was_running: Generators) -> float:
    return (
        running.first * (1 - was_running.first) * parameters.first_generator.start_cost_per_rated_kw
        + running.second * (1 - was_running.second) * parameters.second_generator.start_cost_per_rated_kw
        + running.third * (1 - was_running.third) * parameters.third_generator.start_cost_per_rated_kw
    )


@inlined
def _share_output(features: Features, parameters: Parameters, running: Generators, target: float) -> Generators:
    """Each running generator's output: its minimum load, and then the rest of the target, from the cheapest up."""
    minimum = Generators(
        running.first * parameters.first_generator.min_load,
        running.second * parameters.second_generator.min_load,
        running.third * parameters.third_generator.min_load,
    )
    rest = max(left_after(target, minimum), 0.0)
    first_extra = min(rest, running.first - minimum.first)
    second_extra = 0.0
    third_extra = 0.0
    if features.generators > 1:
        second_extra = min(rest - first_extra, running.second - minimum.second)
    if features.generators > 2:
        third_extra = min(rest - first_extra - second_extra, running.third - minimum.third)
    return Generators(minimum.first + first_extra, minimum.second + second_extra, minimum.third + third_extra)
