"""How a battery fades, day by day, until it is replaced."""

import math

import numpy as np
from numpy.typing import NDArray

from sunvane.sizing.simulation.kernel import _rows as rows
from sunvane.sizing.simulation.kernel._compiling import inlined
from sunvane.sizing.simulation.kernel._records import Parameters

_ROUNDING_ERROR = 1e-9  # must not put off a replacement by a day


@inlined
def wear_batteries(work: NDArray[np.float64], designs: int, parameters: Parameters) -> None:
    """Count a day's wear. The capacity falls in line with the share of the life that is used."""
    wear = parameters.wear
    for i in range(designs):
        count = max(work[rows.NEW_BATTERIES + i], 1.0)
        charged_kwh = (work[rows.CHARGE + i] - work[rows.CHARGE_COUNTED + i]) / count
        given_kwh = (work[rows.DISCHARGE + i] - work[rows.DISCHARGE_COUNTED + i]) / count
        work[rows.CHARGE_COUNTED + i] = work[rows.CHARGE + i]
        work[rows.DISCHARGE_COUNTED + i] = work[rows.DISCHARGE + i]

        by_age = work[rows.USED_BY_AGE + i]
        by_throughput = work[rows.USED_BY_THROUGHPUT + i]
        by_cycles = work[rows.USED_BY_CYCLES + i]
        used_before = max(by_age, by_throughput, by_cycles)
        by_age += wear.per_day
        by_throughput += given_kwh * wear.per_kwh_given
        by_cycles += (charged_kwh + given_kwh) * wear.per_kwh_cycled
        used = max(by_age, by_throughput, by_cycles)
        work[rows.BATTERY_LIVES + i] += used - used_before

        # A battery that wears out during the day hands the rest of the day's wear to the next one.
        used_of_present = used - math.floor(used + _ROUNDING_ERROR)
        kept_share = used_of_present / used
        work[rows.USED_BY_AGE + i] = by_age * kept_share
        work[rows.USED_BY_THROUGHPUT + i] = by_throughput * kept_share
        work[rows.USED_BY_CYCLES + i] = by_cycles * kept_share
        _resize(work, i, parameters, work[rows.NEW_BATTERIES + i] * (1 - wear.fade * used_of_present))


@inlined
def _resize(work: NDArray[np.float64], i: int, parameters: Parameters, batteries: float) -> None:
    """The stored energy stays, as far as it fits. The rest counts as self-discharge."""
    battery = parameters.battery
    lost_kwh = max(work[rows.STORED_KWH + i] - batteries * (battery.capacity_kwh - battery.floor_kwh), 0.0)
    added_floor_kwh = (batteries - work[rows.BATTERIES + i]) * battery.floor_kwh
    work[rows.SELF_DISCHARGE + i] += lost_kwh
    work[rows.STORED_KWH + i] -= lost_kwh
    work[rows.TANK_KWH + i] += (added_floor_kwh - lost_kwh) * battery.tank_share
    work[rows.BATTERIES + i] = batteries
