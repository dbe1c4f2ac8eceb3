"""The numbers that the kernel is given, and those that its parts hand to each other."""

from typing import NamedTuple


class Features(NamedTuple):
    """What a case uses. The rest is left out when its kernel is compiled."""

    generators: int
    chooses: bool  # every set of generators is weighed against the battery; otherwise the one starts when it must
    cycle_charging: bool
    kinetic: bool
    reserve: bool
    self_discharge: bool
    start_costs: bool
    grid: bool


class BatteryParameters(NamedTuple):
    """One new battery. Stored energy is always counted from the minimum state of charge, its floor."""

    capacity_kwh: float = 0.0
    floor_kwh: float = 0.0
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


class WearParameters(NamedTuple):
    """The shares of its life that one battery uses up, by each of its three limits."""

    per_day: float = 0.0
    per_kwh_given: float = 0.0
    per_kwh_cycled: float = 0.0  # in or out
    fade: float = 0.0  # the share of the capacity that is gone at the end of the life


class ConverterParameters(NamedTuple):
    inverter_efficiency: float = 1.0
    rectifier_efficiency: float = 1.0
    rectifier_share: float = 1.0


class GeneratorParameters(NamedTuple):
    min_load: float = 0.0  # a share of the rating
    cost_per_rated_kw: float = 0.0  # of a running hour
    cost_per_kwh: float = 0.0
    start_cost_per_rated_kw: float = 0.0


class GridParameters(NamedTuple):
    max_purchase_kw: float = 0.0
    max_sale_kw: float = 0.0
    yields_to_battery: bool = False  # even where it costs less than the battery's wear


class ReserveShares(NamedTuple):
    load: float
    pv: float
    wind: float


class Parameters(NamedTuple):
    """All that the designs of a case share. The generators are in merit order, from the cheapest energy up."""

    battery: BatteryParameters
    wear: WearParameters
    converter: ConverterParameters
    first_generator: GeneratorParameters
    second_generator: GeneratorParameters
    third_generator: GeneratorParameters
    grid: GridParameters
    reserve: ReserveShares
    dearest_price: float  # above the cost of any kWh; the penalties are multiples of it
    finishes_cycles: bool  # a generator runs on to the set point even while sun and wind carry the load, as in HOMER


class Hour(NamedTuple):
    """The load, the output of a rated kW of PV and of one turbine on each bus, and the grid's terms."""

    load: float
    pv_dc: float
    pv_ac: float
    wind_dc: float
    wind_ac: float
    grid_available: float  # 1, or 0 in an outage that is scheduled or recorded
    grid_price: float
    grid_highest_price: float  # of the day
    grid_sale_price: float


class Availability(NamedTuple):
    """1 for what works in an hour, and 0 for what has failed. The generators are in merit order."""

    first: float
    second: float
    third: float
    grid: float


class GridOffer(NamedTuple):
    """What the grid offers in an hour, and how that compares with the battery."""

    purchase_limit: float
    sale_limit: float
    price: float
    battery_goes_first: bool
    is_cheap: bool  # a kWh that is bought now, and stored, costs less than one in the day's dearest hour


class Generators(NamedTuple):
    """A number for each generator, in merit order, such as its rating or its output."""

    first: float
    second: float
    third: float


class Sizes(NamedTuple):
    """A design as it stands in an hour: aged PV, faded batteries and failed generators count for less."""

    load_factor: float  # what the load has grown to
    pv_kw: float
    turbines: float
    batteries: float
    converter_kw: float
    ratings: Generators
    set_point_kwh: float  # of one battery


class State(NamedTuple):
    """What a design carries from one hour to the next."""

    stored_kwh: float
    tank_kwh: float  # in a kinetic battery's available tank
    is_in_cycle: float  # 1 while cycle charging is on its way to the set point
    charging_cost: float  # of the fuel that has gone into the battery so far
    charged_kwh: float  # so far


class Balance(NamedTuple):
    """An hour before any generator runs, or anything is bought."""

    dc_output: float  # of PV and turbines on the DC bus
    net_load: float  # the load less PV and turbines on the AC bus; negative if they exceed it
    ac_demand: float  # the net load, or 0
    shortfall: float  # the AC demand that the DC bus cannot meet, even with the battery
    required: float  # the rating of generators and grid that would cover the shortfall and the reserve
    charge_room: float  # what the battery can take


class Task(NamedTuple):
    """What a set of generators is weighed on."""

    demand: float  # what is left for the generators, the battery and the grid
    target: float  # what the generators are asked for
    required: float  # of their ratings
    battery_limit: float  # what the battery can give, on the AC side
    battery_price: float  # of a kWh of that
    battery_before_grid: float  # the part of that which is used before anything is bought
    was_running: Generators  # 1 for each that ran in the hour before
    offer: GridOffer


class Flows(NamedTuple):
    unmet: float
    charge: float
    discharge: float
    converter_loss: float
    excess: float
    sold: float
    charged_by_generators: float
