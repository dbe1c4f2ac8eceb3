import numpy as np
import pandas as pd
import pytest

from sunvane.sizing import Case, Design, Designs, Simulator
from sunvane.sizing._uncertainty import uncertainty_summary
from sunvane.sizing._years import weather_year_table
from sunvane.sizing.search._methods import SearchSettings, run_search

YIELDS = [1, 1 / 2, 1 / 3, 1 / 4, 1 / 5, 1 / 6, 1 / 7, 1 / 8, 1 / 9, 1 / 20]  # so year n needs n × 10 kW of PV


def simulator(share):
    pv_alone = {"turbine": None, "battery": None, "converter": None, "generators": []}
    pv_alone |= {"pv.degradation": 0, "pv.search": {"max": 200, "step": 10}}
    limits = {"constraints.max_lpsp": 0.001, "constraints.share_of_years": share}
    case = Case.example("village").with_changes(pv_alone | limits)
    return Simulator(case, pd.DataFrame({"load": 10.0, "pv": np.repeat(YIELDS, 8760), "wind": 0.0}))


@pytest.mark.parametrize(("share", "pv_kw"), [(0.5, 50), (0.85, 90), (0.9, 90), (1, 200), (None, 200)])
def test_the_design_holds_in_the_share_of_years(share, pv_kw):
    assert run_search(simulator(share), SearchSettings("exhaustive")).best["pv_kw"] == pv_kw


def test_each_year_has_its_figures_and_the_median_year_its_optimum():
    ten_years = simulator(0.9)
    design = Design(pv_kw=10)
    years = weather_year_table(ten_years, design, ten_years.totals_by_life(Designs.of(ten_years.case, [design])))
    assert list(years["lpsp"]) == pytest.approx([1 - share for share in YIELDS])
    npc = ten_years.evaluate_one(design)["npc"]
    assert years["npc"].mean() == pytest.approx(npc)

    starts = Designs.of(ten_years.case, [design])
    summary = uncertainty_summary(ten_years, years, npc, SearchSettings("exhaustive"), starts)
    median = summary["one_year"]
    assert (median["year"], median["design"]["pv_kw"], median["share_met"]) == (5, 50, 0.5)
    assert (summary["share_met"], summary["safety_cost"]) == (0.1, pytest.approx(10 / 50 - 1))
