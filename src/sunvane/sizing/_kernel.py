"""Load-following dispatch, an hour at a time, for a block of designs at once.

PV and battery share a DC bus. Turbines, generator and load share an AC bus. The converter joins the two.
"""

from typing import NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

Array = NDArray[np.float64]

BLOCK = 64
FLOWS = ("unmet", "generator", "running", "charge", "discharge", "converter_loss", "excess", "stored")
_N_FLOWS = len(FLOWS)
_NEGLIGIBLE_KW = 1e-9  # rounding must not start the generator


class Limits(NamedTuple):
    """The battery's figures are for one unit."""

    usable_kwh: float
    charge_kw: float
    discharge_kw: float
    one_way_efficiency: float
    converter_efficiency: float
    min_load: float


@njit(cache=True, nogil=True, error_model="numpy", fastmath={"nnan", "ninf", "nsz"})
def dispatch_block(
    load: Array, pv: Array, wind: Array, sizes: Array, limits: Limits, warm_up: int, trace: Array
) -> Array:
    """Sums over the hours, shaped (FLOWS, BLOCK), for `sizes` shaped (5, BLOCK). Powers are in kW.

    The battery starts at its minimum, and first lives through the last `warm_up` hours, which do not count.
    A `trace` with rows receives the first design's flows for each hour.
    """
    # Flat, with offsets known when compiling: only then is the inner loop turned into vector instructions.
    size, now, totals = sizes.flatten(), np.zeros(_N_FLOWS * BLOCK), np.zeros(_N_FLOWS * BLOCK)
    efficiency, one_way = limits.converter_efficiency, limits.one_way_efficiency
    per_efficiency, per_one_way = 1 / efficiency, 1 / one_way
    for hour in range(-warm_up, len(load)):
        demand, sun, breeze = load[hour], pv[hour], wind[hour]
        for i in range(BLOCK):
            solar, net = size[i] * sun, demand - size[BLOCK + i] * breeze
            batteries, converter, rating = size[2 * BLOCK + i], size[3 * BLOCK + i], size[4 * BLOCK + i]
            stored, need = now[7 * BLOCK + i], max(net, 0.0)

            available = solar + min(batteries * limits.discharge_kw, stored * one_way)
            short = need - min(converter, available * efficiency)
            running = 1.0 if min(short, rating) > _NEGLIGIBLE_KW else 0.0
            generator = running * min(max(short, rating * limits.min_load), rating)
            unmet = max(short - generator, 0.0)
            inverted = max(need - generator - unmet, 0.0)

            dc_balance = solar - inverted * per_efficiency
            discharge, dc_spare = max(-dc_balance, 0.0), max(dc_balance, 0.0)
            ac_spare = need - net + max(generator - need, 0.0)
            room = min(batteries * limits.charge_kw, max(batteries * limits.usable_kwh - stored, 0.0) * per_one_way)
            from_pv = min(dc_spare, room)
            rectified = min(min(ac_spare, converter), (room - from_pv) * per_efficiency)
            charge = from_pv + rectified * efficiency

            now[i] = unmet
            now[BLOCK + i] = generator
            now[2 * BLOCK + i] = running
            now[3 * BLOCK + i] = charge
            now[4 * BLOCK + i] = discharge
            now[5 * BLOCK + i] = inverted * (per_efficiency - 1) + rectified * (1 - efficiency)
            now[6 * BLOCK + i] = dc_spare - from_pv + ac_spare - rectified
            now[7 * BLOCK + i] = max(stored + charge * one_way - discharge * per_one_way, 0.0)
        if hour >= 0:
            for i in range(_N_FLOWS * BLOCK):
                totals[i] += now[i]
            if len(trace):
                trace[hour] = now[::BLOCK]
    return totals.reshape(_N_FLOWS, BLOCK)
