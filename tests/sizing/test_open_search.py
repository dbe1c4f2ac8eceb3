"""The search that finds its own ranges and strategy."""

import re
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import noting_warnings, quietly
from sunvane.sizing import PV, Battery, Constraints, Designs, Economics, Simulator, prepare_project
from sunvane.sizing.search._methods import SearchSettings, run_search
from sunvane.sizing.search._screen import Screen
from sunvane.sizing.search._verdict import check_winner

VILLAGE = sv.Case.example("village")
RELEASED = sv.Case.from_yaml(Path(__file__).parents[1] / "stored/format_2/case.yaml")
OPEN = {f"{key}.search": "auto" for key in ("pv", "turbine", "battery", "converter", "generators.0")}
MIAMI = sv.read_builtin("miami")

# 1 kW all day, and 8 hours of full sun: 24 / 8 = 3 kW of PV, and 16 kWh for the night.
HOURS = pd.DataFrame({"load": 1.0, "pv": np.tile([0.0] * 8 + [1.0] * 8 + [0.0] * 8, 365), "wind": 0.0})
SOLAR = sv.Case(
    economics=Economics(discount_rate=0.05),
    constraints=Constraints(max_lpsp=0),
    pv=PV(capital=1000, degradation=0),
    battery=Battery(capital=300, capacity_kwh=1, min_soc=0, round_trip_efficiency=1, end_of_life_capacity=1),
)


@contextmanager
def warns(pattern):
    """`pytest.warns` would raise pvlib's own deprecations again, past their filter."""
    with quietly(), noting_warnings() as messages:
        yield
    assert re.search(pattern, " ".join(messages))


def search(case, hours=HOURS, method="auto"):
    outcome = run_search(Simulator(case, hours), SearchSettings(method))
    check_winner(outcome)
    return outcome


@pytest.fixture(scope="module")
def village():
    return sv.size(VILLAGE)


# The best NPCs that are known, from exhaustive searches on fine grids.
@pytest.mark.parametrize(
    ("changes", "best_known"),
    [({"load.daily_kwh": 2}, 6801), ({"load.scale": 0.05}, 20_871), ({"load.scale": 200}, 74.5e6)],
)
def test_open_ranges_suit_any_size_of_load(changes, best_known):
    best = sv.size(RELEASED.with_changes(OPEN | changes), MIAMI)
    assert best.summary["npc"] <= 1.005 * best_known
    assert not 0 < best.design.generators_kw[0] < 0.5
    assert best.summary["diesel_only"]["npc"] == pytest.approx(best.summary["architectures"]["generator"]["npc"])


@pytest.mark.parametrize("ranges", [OPEN, {}], ids=["open", "given"])
def test_the_strategy_is_searched_with_the_sizes(ranges):
    best = sv.size(RELEASED.with_changes(ranges | {"dispatch.strategy": "auto"}))
    assert round(best.summary["npc"]) <= 583_973
    assert (best.design.strategy, best.design.set_point) == ("cycle_charging", 0.2)


def test_the_defaults_hold_the_limit_in_every_year_with_round_sizes(village):
    assert village.by_year.index.tolist() == list(range(1, 26))
    assert village.by_year["lpsp"].max() <= 0.01
    hourly = village.simulation.hourly
    assert hourly["unmet_kw"].to_numpy().reshape(25, -1).sum(axis=1).max() <= 0.01 * 109_500
    for size in (village.design.pv_kw, village.design.converter_kw, *village.design.generators_kw):
        assert size == float(f"{size:.3g}")
    assert {"life", "pareto"} <= set(village._figures())
    assert len(village.simulation.plot_life().axes) == 3


def test_simulate_repeats_the_winner_with_or_without_its_strategy(village):
    sizes = {name: size for name, size in village.summary["design"].items() if name not in ("strategy", "set_point")}
    for design in (village.design, sizes):
        again = sv.simulate(VILLAGE, design=design)
        assert (again.design, again.summary["npc"]) == (village.design, pytest.approx(village.summary["npc"]))
    assert again.summary["diesel_only"]["npc"] == pytest.approx(village.summary["architectures"]["generator"]["npc"])
    with warns("design's own strategy and set point are not used"):
        fixed = VILLAGE.with_changes({"dispatch.strategy": "load_following", "constraints.max_lpsp": 0.5})
        assert sv.simulate(fixed, design=village.design).summary["dispatch"]["strategy"] == "load_following"


def test_every_listed_design_was_run_in_full(village):
    rows = pd.concat([village.ranking.head(20), village.architectures, village.pareto.head(20)])
    figures = prepare_project(VILLAGE).simulator().evaluate(Designs.from_columns(rows))
    assert figures["npc"] == pytest.approx(rows["npc"].to_numpy())
    assert figures["assured_lpsp"] == pytest.approx(rows["assured_lpsp"].to_numpy())


@pytest.mark.parametrize("changes", [{}, {"load.growth": 0.02, "battery.throughput_kwh": 15_000, "pv.life_years": 20}])
def test_the_screen_is_near_the_whole_life(changes):
    simulator = prepare_project(VILLAGE.with_changes(changes), MIAMI).simulator()
    designs = Designs.of(VILLAGE, [sv.Design(pv_kw=kw, batteries=25, converter_kw=40) for kw in (90, 130, 170)])
    estimated = Screen(simulator).estimate(designs)
    real = simulator.evaluate(designs)
    assert estimated["npc"] == pytest.approx(real["npc"], rel=0.01)
    assert estimated["assured_lpsp"] == pytest.approx(real["assured_lpsp"], rel=0.15)


@pytest.mark.parametrize("max_lpsp", [0, 0.02])
def test_a_whole_life_search_finds_what_an_exhaustive_one_proves(max_lpsp):
    changes = {"turbine": None, "economics.years": 10, "battery.life_years": 6, "constraints.max_lpsp": max_lpsp}
    changes |= {"load.hour_noise": 0.2, "dispatch.strategy": "cycle_charging", "converter.search": None}
    ranges = {"pv.search": {"max": 150, "step": 10}, "battery.search": {"max": 40, "step": 2}}
    case = VILLAGE.with_changes(changes | ranges | {"generators.0.search": {"max": 36, "step": 3}})
    simulator = prepare_project(case, MIAMI).simulator()
    proven = run_search(simulator, SearchSettings("exhaustive"))
    staged = run_search(simulator, SearchSettings(enumerate_up_to=0))
    assert staged.best["npc"] == pytest.approx(proven.best["npc"], rel=0.001)
    assert proven.is_proven and staged.evaluations < proven.evaluations / 5


@pytest.mark.parametrize("method", ["auto", "de"])
def test_open_ranges_give_the_optimum_that_arithmetic_gives(method):
    best = search(SOLAR, method=method).best
    assert (best["pv_kw"], best["batteries"]) == (3, 16)


def test_ageing_is_allowed_for_to_the_last_year():
    case = SOLAR.with_changes({"pv.degradation": 0.005, "battery.end_of_life_capacity": 0.8})
    best = search(case).best
    assert (best["pv_kw"], best["batteries"]) == (pytest.approx(3 / 0.995**24, rel=0.01), 16 / 0.8)


@pytest.mark.parametrize("enumerate_up_to", [0, 5000, 10**6], ids=["searched", "enumerated at first", "enumerated"])
def test_a_range_widens_until_the_best_lies_inside_it(enumerate_up_to):
    hours = HOURS.copy()
    hours.loc[24 * 100 : 24 * 120 - 1, "pv"] = 0  # 20 days in the dark, and the night after them
    case = SOLAR.with_changes({"pv.search": {"step": 1}, "battery.search": {"step": 2}})
    outcome = run_search(Simulator(case, hours), SearchSettings(enumerate_up_to=enumerate_up_to))
    assert outcome.best["batteries"] == 20 * 24 + 16
    assert outcome.space.axes["batteries"].max() > 20 * 24 + 16


@pytest.mark.parametrize(
    ("search_keys", "pv_kw"), [({"step": 2}, 4), ({"min": 3.3, "step": 1}, 3.3), ({"max": 3.05}, 3), ({"min": 7}, 7)]
)
def test_a_range_may_be_given_in_part(search_keys, pv_kw):
    with quietly():
        assert search(SOLAR.with_changes({"pv.search": search_keys})).best["pv_kw"] == pv_kw


def test_sizes_count_whole_modules_and_strings():
    best = search(SOLAR.with_changes({"pv.module_watts": 550, "battery.string_size": 6})).best
    assert (best["pv_kw"], best["batteries"]) == (pytest.approx(6 * 0.55), 18)


def test_exhaustive_says_what_it_covers_of_an_open_range():
    with warns("exhaustive tries every design only within"):
        outcome = search(SOLAR.with_changes({"converter": {"capital": 1, "efficiency": 1}}), method="exhaustive")
    assert (outcome.best["pv_kw"], outcome.best["batteries"], outcome.is_proven) == (3, 16, False)


def test_what_no_size_can_reach_is_refused():
    with pytest.raises(sv.SunvaneError, match=r"LPSP of 0\.6667.*No larger size helps"):
        search(SOLAR.with_changes({"battery": None}))


def test_a_size_that_always_pays_is_named():
    case = VILLAGE.with_changes(dict.fromkeys(["turbine", "battery", "converter"]) | {"generators": []})
    with warns("pv_kw.*grew with every widening"):
        sv.size(case.with_changes({"grid": {"price": 0.5, "sale_price": 0.5}, "pv.degradation": 0}), MIAMI)


def test_a_step_that_is_coarse_enough_to_matter_is_named_with_its_cost():
    with warns(r"coarse enough to matter.*of 20,\d{3} in place of 30,401.*pv\.search"):
        best = sv.size(RELEASED.with_changes({"load.scale": 0.05}), MIAMI)
    assert round(best.summary["npc"]) == 30_401
