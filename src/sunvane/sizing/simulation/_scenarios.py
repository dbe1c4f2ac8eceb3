"""One design through many short scenarios, each from the same state of charge."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from sunvane.sizing._design import Array, Design, Designs
from sunvane.sizing.case._case import Case
from sunvane.sizing.simulation._blocks import Block, hours_by_bus
from sunvane.sizing.simulation.kernel._rows import FLOWS, MERIT_ORDER


@dataclass(frozen=True, eq=False)
class ScenarioFlows:
    """Each is shaped (steps, scenarios). `soc` is at the end of the step, and None without a battery."""

    is_short: Array
    unmet_kw: Array
    generator_kw: Array
    soc: Array | None


def dispatch_scenarios(
    case: Case,
    design: Design,
    *,
    load_kw: Array,
    pv_kw: Array,
    wind_kw: Array,
    grid: pd.DataFrame | None,
    soc: float,
    step_hours: float,
) -> ScenarioFlows:
    """Run the case's dispatch with no warm-up, from a state of charge of at least the battery's `min_soc`.

    The powers are those of the whole system, shaped (steps, scenarios). `grid` has the `grid_hours` of the steps.
    The system is new, and nothing fails at random.
    """
    step_count, scenario_count = load_kw.shape
    powers = pd.DataFrame({"load": load_kw.T.ravel(), "pv": pv_kw.T.ravel(), "wind": wind_kw.T.ravel()})
    if grid is not None:
        powers = powers.assign(**{name: np.tile(values, scenario_count) for name, values in grid.items()})
    scenarios = hours_by_bus(case, powers).reshape(scenario_count, step_count, -1)
    step_ends = np.arange(1, step_count + 1)

    # The kernel multiplies the output of a unit by its count, so the whole array and all turbines are one unit each.
    designs = replace(Designs.of(case, [design]), pv_kw=np.ones(1), turbines=np.ones(1))
    block = Block(case, designs, np.arange(1), step_hours)
    block.set_battery(life_used=0.0, soc=soc)
    battery = block.parameters.battery
    sums = np.concatenate([block.copy().run(steps, period_ends=step_ends) for steps in scenarios], axis=2)
    flows = {name: sums[:, row] for row, name in enumerate(FLOWS)}

    socs = None
    if design.batteries:
        socs = (battery.floor_kwh + flows["stored_at_end"] / design.batteries) / battery.capacity_kwh
    generator_kw = np.sum([flows[f"{rank}_output"] for rank in MERIT_ORDER], axis=0)
    return ScenarioFlows(is_short=flows["lost_hours"], unmet_kw=flows["unmet"], generator_kw=generator_kw, soc=socs)
