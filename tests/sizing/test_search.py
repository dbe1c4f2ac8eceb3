import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError, SunvaneWarning
from sunvane.sizing._case import PV, Battery, Case, Constraints, Economics, Search
from sunvane.sizing._search import METHODS, search

# 1 kW all day, and 8 hours of full sun: 24 / 8 = 3 kW of PV, and 16 kWh for the night.
HOURS = pd.DataFrame({"load": 1.0, "pv": np.tile([0.0] * 8 + [1.0] * 8 + [0.0] * 8, 30), "wind": 0.0})


def case(most_pv):
    return Case(
        economics=Economics(discount_rate=0.05),
        constraints=Constraints(max_lpsp=0),
        pv=PV(capital=1000, search=Search(max=most_pv, step=0.5)),
        battery=Battery(capital=300, capacity_kwh=1, min_soc=0, round_trip_efficiency=1, search=Search(max=90)),
    )


@pytest.mark.parametrize("method", METHODS)
def test_finds_the_optimum_that_arithmetic_gives_and_simulates_nothing_twice(method):
    ranking = search(case(40), HOURS, method, seed=0)
    assert (ranking.pv_kw[0], ranking.batteries[0]) == (3, 16)
    assert not ranking.duplicated(["pv_kw", "batteries"]).any()


def test_a_winner_on_a_bound_is_named():
    with pytest.warns(SunvaneWarning, match="pv_kw, 3, lies on a bound"):
        search(case(3), HOURS, "auto", seed=0)


def test_an_unreachable_limit_is_named_with_the_nearest_design():
    with pytest.raises(SunvaneError, match=r"max_lpsp=0\. The nearest, pv_kw=2,.*LPSP of 0\.333"):
        search(case(2), HOURS, "auto", seed=0)
