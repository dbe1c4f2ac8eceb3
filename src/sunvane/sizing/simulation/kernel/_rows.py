"""Where the kernel keeps its numbers.

They are all in one flat array, since only then is the loop over designs vectorised. Each name has a row of BLOCK
numbers in it: first the flows that are summed, then the designs' sizes, then their state.
"""

from sunvane.sizing.simulation.kernel._records import State

BLOCK = 64  # designs that are simulated side by side
MERIT_ORDER = ("first", "second", "third")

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
    "batteries_at_end",
    "battery_lives",
    "bought",
    "sold",
    "grid_cost",
    "grid_income",
    *(f"{rank}_{flow}" for rank in MERIT_ORDER for flow in ("output", "hours", "starts")),
)
_SIZES = ("load_factor", "pv_kw", "turbines", "batteries", "converter_kw", "first_kw", "second_kw", "third_kw")
_WEAR = ("new_batteries", "used_by_age", "used_by_throughput", "used_by_cycles", "charge_counted", "discharge_counted")
ROWS = (*FLOWS, *_SIZES, "set_point_kwh", *State._fields, "first_ran", "second_ran", "third_ran", *_WEAR)

FLOW_COUNT = len(FLOWS)


def _start_of(row: str) -> int:
    return ROWS.index(row) * BLOCK


UNMET = _start_of("unmet")
LOST_HOURS = _start_of("lost_hours")
SHORTAGE = _start_of("shortage")
CHARGE = _start_of("charge")
DISCHARGE = _start_of("discharge")
CONVERTER_LOSS = _start_of("converter_loss")
EXCESS = _start_of("excess")
SELF_DISCHARGE = _start_of("self_discharge")
STORED_AT_END = _start_of("stored_at_end")
BATTERIES_AT_END = _start_of("batteries_at_end")
BATTERY_LIVES = _start_of("battery_lives")
BOUGHT = _start_of("bought")
SOLD = _start_of("sold")
GRID_COST = _start_of("grid_cost")
GRID_INCOME = _start_of("grid_income")
FIRST_OUTPUT = _start_of("first_output")
FIRST_HOURS = _start_of("first_hours")
FIRST_STARTS = _start_of("first_starts")
SECOND_OUTPUT = _start_of("second_output")
SECOND_HOURS = _start_of("second_hours")
SECOND_STARTS = _start_of("second_starts")
THIRD_OUTPUT = _start_of("third_output")
THIRD_HOURS = _start_of("third_hours")
THIRD_STARTS = _start_of("third_starts")

LOAD_FACTOR = _start_of("load_factor")
PV_KW = _start_of("pv_kw")
TURBINES = _start_of("turbines")
BATTERIES = _start_of("batteries")  # the count of new ones that would hold as much
CONVERTER_KW = _start_of("converter_kw")
FIRST_KW = _start_of("first_kw")
SECOND_KW = _start_of("second_kw")
THIRD_KW = _start_of("third_kw")
SET_POINT_KWH = _start_of("set_point_kwh")

STORED_KWH = _start_of("stored_kwh")
TANK_KWH = _start_of("tank_kwh")
IS_IN_CYCLE = _start_of("is_in_cycle")
CHARGING_COST = _start_of("charging_cost")
CHARGED_KWH = _start_of("charged_kwh")
FIRST_RAN = _start_of("first_ran")
SECOND_RAN = _start_of("second_ran")
THIRD_RAN = _start_of("third_ran")

NEW_BATTERIES = _start_of("new_batteries")  # the count that was installed
USED_BY_AGE = _start_of("used_by_age")  # this and the next two are shares of the life
USED_BY_THROUGHPUT = _start_of("used_by_throughput")
USED_BY_CYCLES = _start_of("used_by_cycles")
CHARGE_COUNTED = _start_of("charge_counted")  # the part of the summed flow whose wear has been counted
DISCHARGE_COUNTED = _start_of("discharge_counted")
