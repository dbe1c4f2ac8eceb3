"""One design through many short scenarios, each from the same state of charge."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._case import Case
from sunvane.sizing.simulation._kernel import FLOWS, MERIT_ORDER, kernel_for
from sunvane.sizing.simulation._parameters import features_of, parameters_of
from sunvane.sizing.simulation._simulator import design_blocks, hours_by_bus


@dataclass(frozen=True, eq=False)
class ScenarioFlows:
    """Each is shaped (steps, scenarios). `soc` is at the end of the step, and None without a battery."""

    is_short: Array
    unmet_kw: Array
    generator_kw: Array
    soc: Array | None


def dispatch_scenarios(
    case: Case, design: Design, *, load_kw: Array, pv_kw: Array, wind_kw: Array, soc: float, step_hours: float
) -> ScenarioFlows:
    """Run the case's dispatch with no warm-up, from a state of charge of at least the battery's `min_soc`.

    The powers are those of the whole system, shaped (steps, scenarios).
    """
    step_count, scenario_count = load_kw.shape
    parameters = parameters_of(case, step_hours)
    battery = parameters.battery
    start_kwh = max(soc * battery.capacity_kwh - battery.floor_kwh, 0.0)
    parameters = parameters._replace(battery=battery._replace(start_kwh=start_kwh))

    # The kernel multiplies the output of a unit by its count, so the whole array and all turbines are one unit each.
    [block] = design_blocks(case, replace(Designs.of(case, [design]), pv_kw=np.ones(1), turbines=np.ones(1)))
    powers = pd.DataFrame({"load": load_kw.T.ravel(), "pv": pv_kw.T.ravel(), "wind": wind_kw.T.ravel()})
    scenarios = hours_by_bus(case, powers).reshape(scenario_count, step_count, -1)
    step_ends = np.arange(1, step_count + 1)
    kernel = kernel_for(features_of(case))
    warm_up_hours = 0
    designs_kept = 1
    runs = [kernel(steps, block, parameters, warm_up_hours, step_ends, designs_kept) for steps in scenarios]
    sums = np.concatenate(runs, axis=2)
    flows = {name: sums[:, row] for row, name in enumerate(FLOWS)}

    socs = None
    if design.batteries:
        socs = (battery.floor_kwh + flows["stored_at_end"] / design.batteries) / battery.capacity_kwh
    generator_kw = np.sum([flows[f"{rank}_output"] for rank in MERIT_ORDER], axis=0)
    return ScenarioFlows(is_short=flows["lost_hours"], unmet_kw=flows["unmet"], generator_kw=generator_kw, soc=socs)
