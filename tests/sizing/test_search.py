from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError, SunvaneWarning
from sunvane.sizing import (
    PV,
    SEARCH_METHODS,
    Battery,
    Case,
    Constraints,
    Economics,
    Generator,
    Search,
    Simulator,
    prepare_project,
)
from sunvane.sizing.search import _evaluations, _heuristics
from sunvane.sizing.search._methods import SearchSettings, run_search
from sunvane.sizing.search._ranking import architectures, best_of_each_pair, pareto_front
from sunvane.sizing.search._verdict import check_winner

# 1 kW all day, and 8 hours of full sun: 24 / 8 = 3 kW of PV, and 16 kWh for the night.
HOURS = pd.DataFrame({"load": 1.0, "pv": np.tile([0.0] * 8 + [1.0] * 8 + [0.0] * 8, 30), "wind": 0.0})
DIESEL = [Generator(capital=500, fuel_price=0.2, search=Search(max=1.5, step=0.25))]


def case(most_pv, **changes):
    battery = Battery(capital=300, capacity_kwh=1, min_soc=0, round_trip_efficiency=1, search=Search(max=90))
    pv, limits = PV(capital=1000, search=Search(max=most_pv, step=0.5)), Constraints(max_lpsp=0)
    return replace(
        Case(format_version=2, economics=Economics(discount_rate=0.05), constraints=limits, pv=pv, battery=battery),
        **changes,
    )


def search(case, method, **settings):
    return run_search(Simulator(case, HOURS), SearchSettings(method, **settings))


def best(case):
    outcome = search(case, "auto")
    check_winner(outcome)
    return outcome.best


@pytest.mark.parametrize("method", SEARCH_METHODS)
def test_finds_the_optimum_that_arithmetic_gives_and_simulates_nothing_twice(method):
    outcome = search(case(40), method, enumerate_up_to=0)
    assert (outcome.ranking.pv_kw[0], outcome.ranking.batteries[0]) == (3, 16)
    assert len(outcome.ranking.drop_duplicates(["pv_kw", "batteries"])) == outcome.evaluations
    assert outcome.is_proven == (method == "exhaustive")


def test_the_front_and_the_architectures_survive_a_long_enumeration(monkeypatch):
    project = case(10, generators=DIESEL)
    whole = search(project, "exhaustive").ranking
    monkeypatch.setattr(_evaluations, "_ROWS_BETWEEN_THINNINGS", 100)
    thinned = search(project, "exhaustive").ranking
    assert len(thinned) < len(whole) / 5
    aims = (
        whole[whole.lpsp <= 0.25]
        .assign(lpsp=lambda rows: np.ceil(rows.lpsp * 1e4))[["npc", "lpsp", "co2_kg"]]
        .to_numpy()
    )
    unbeaten = {aim[0] for aim in aims if not ((aims <= aim).all(axis=1) & (aims < aim).any(axis=1)).any()}
    assert set(pareto_front(project, thinned).npc) == unbeaten
    kinds = architectures(project, thinned).set_index("architecture")
    assert set(kinds.index) == {"pv+battery", "generator", "pv+generator", "battery+generator", "pv+battery+generator"}
    assert kinds.loc["generator", "generator_kw"] == 1 and kinds.loc["pv+battery", "batteries"] == 16


def test_a_least_renewable_fraction_is_kept():
    assert best(case(10, generators=DIESEL)).renewable_fraction < 0.9
    limits = Constraints(max_lpsp=0, min_renewable_fraction=0.9)
    assert best(case(10, generators=DIESEL, constraints=limits)).renewable_fraction >= 0.9


def test_a_winner_on_a_bound_is_named():
    with pytest.warns(SunvaneWarning, match="pv_kw, 3, lies on a bound"):
        best(case(3))


def test_an_unreachable_limit_is_named_with_the_nearest_design():
    with pytest.raises(SunvaneError, match=r"max_lpsp=0\. The nearest, pv_kw=2,.*LPSP of 0\.333"):
        best(case(2))


def test_the_worst_months_pairs_survive_a_long_enumeration(monkeypatch):
    simulator = prepare_project(Case.example("lundu")).simulator()
    monkeypatch.setattr(_evaluations, "_ROWS_BETWEEN_THINNINGS", 100)
    monkeypatch.setattr(_evaluations, "RANKING_LENGTH", 1)
    ranking = run_search(simulator, SearchSettings("exhaustive")).ranking
    assert best_of_each_pair(ranking)["batteries"].tolist() == [9, 7, 6, 4, 3, 1]  # Afrouzi 2021, table 9
    assert len(ranking) == 6


def test_refining_stops_with_a_warning_before_it_fills_the_memory(monkeypatch):
    monkeypatch.setattr(_heuristics, "MAX_SEARCHED_DESIGNS", 10)
    with pytest.warns(SunvaneWarning, match="Refining stopped at 10 designs"):
        assert search(case(40), "auto", enumerate_up_to=0).best["feasible"]
