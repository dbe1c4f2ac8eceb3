"""What the experiments on completed records share: a PV-battery case, and how a design fares on the real weather."""

from typing import NamedTuple

from _runs import PLAIN_VILLAGE

import sunvane as sv
from sunvane.sizing import best_design, design_figures

LIMIT = 0.05
PV_BATTERY = sv.Case.from_yaml(PLAIN_VILLAGE).with_changes(
    {
        "turbine": None,
        "generators": [],
        "constraints.max_lpsp": LIMIT,
        "pv.search": {"min": 0, "max": 900, "step": 10},
        "battery.search": {"min": 20, "max": 120, "step": 2},
        "converter.search": {"min": 25, "max": 25},
    }
)


class Outcome(NamedTuple):
    """Both are shares: the NPC above that of the best design, and the LPSP that the limit applies to."""

    extra_cost: float
    lpsp: float

    def __str__(self) -> str:
        return f"{self.extra_cost:+.1%}, {self.lpsp:.2%}"


class Truth:
    """The real weather, and the best design for it."""

    def __init__(self, weather: sv.Table, case: sv.Case = PV_BATTERY) -> None:
        self.weather = weather
        self.case = case
        self.best = best_design(case, weather)

    def outcome_of(self, design: sv.Design) -> Outcome:
        figures = design_figures(self.case, self.weather, [design, self.best])
        return Outcome(figures["npc"][0] / figures["npc"][1] - 1, figures["assured_lpsp"][0])

    def outcome_of_sizing_on(self, weather: sv.Table) -> Outcome:
        return self.outcome_of(best_design(self.case, weather))
