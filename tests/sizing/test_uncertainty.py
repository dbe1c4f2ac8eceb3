import numpy as np
import pandas as pd
import pytest
from _runs import built_in_case
from sunvane.sizing._search import search
from sunvane.sizing._simulation import Simulator

from sunvane.sizing._uncertainty import by_year, one_year_optimum

YIELDS = [1, 1 / 2, 1 / 3, 1 / 4, 1 / 5, 1 / 6, 1 / 7, 1 / 8, 1 / 9, 1 / 20]  # so year n needs n × 10 kW of PV


def simulator(share):
    absent = ["case.turbine=null", "case.battery=null", "case.converter=null", "case.generators=[]"]
    case = built_in_case(
        "village", *absent, "case.constraints.max_lpsp=0.001", f"case.constraints.share_of_years={share}"
    )
    return Simulator(case, pd.DataFrame({"load": 10.0, "pv": np.repeat(YIELDS, 8760), "wind": 0.0}))


@pytest.mark.parametrize(("share", "pv_kw"), [(0.5, 50), (0.85, 90), (0.9, 90), (1, 200), ("null", 200)])
def test_the_design_holds_in_the_share_of_years(share, pv_kw):
    assert search(simulator(share), "exhaustive", 0).ranking["pv_kw"][0] == pv_kw


def test_each_year_has_its_figures_and_the_median_year_its_optimum():
    design = np.array([10.0, 0, 0, 0, 0])
    years = by_year(simulator(0.9), design)
    assert list(years["lpsp"]) == pytest.approx([1 - share for share in YIELDS])
    assert years["npc"].mean() == pytest.approx(simulator(0.9).evaluate(design[None])["npc"][0])
    alone = one_year_optimum(simulator(0.9), years, "exhaustive", 0, design[None])
    assert (alone.year, alone.figures["pv_kw"], alone.share_met) == (5, 50, 0.5)
