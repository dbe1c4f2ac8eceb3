"""`simulate`, `size` and `sensitivity` from Python, on systems whose answers arithmetic gives."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import quietly
from sunvane.sizing import (
    Constraints,
    Economics,
    Generator,
    Load,
    Search,
    Turbine,
    Weather,
    best_design,
    design_figures,
    designs_table,
)

# A turbine gives a kW for each m/s, so the load of 12 kW needs 3 in the year of 4 m/s, and 6 in the year of 2 m/s.
WIND = sv.Case(
    economics=Economics(years=20, discount_rate=0),
    constraints=Constraints(max_lpsp=0),
    weather=Weather(wind_height=10),
    load=Load(profile_kw=[12] * 24),
    turbine=Turbine(
        capital=100, curve_speeds=[0, 20], curve_kw=[0, 20], hub_height=10, derating=1, search=Search(max=30)
    ),
)
DIESEL = WIND.with_changes({"turbine": None, "generators": [Generator(capital=0, fuel_price=1, search=Search(max=40))]})
FINEST = {"max": 100_000, "step": 1}


def years_of_wind(*speeds):
    times = pd.date_range("2021", periods=8760 * len(speeds), freq="h")
    return sv.Table(pd.DataFrame({"time": times, "wind_speed": np.repeat(speeds, 8760).astype(float)}), "hour")


ONE_YEAR = years_of_wind(4)
TWO_YEARS = years_of_wind(4, 2)


def test_size_holds_in_the_calm_year_and_simulate_repeats_it(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    best = sv.size(WIND, TWO_YEARS)
    assert (best.design, best.summary["npc"], best.summary["proven"]) == (sv.Design(turbines=6), 600, True)
    assert best.by_year["lpsp"].tolist() == [0, 0]
    assert best.summary["uncertainty"]["safety_cost"] == pytest.approx(1)
    assert best_design(WIND, TWO_YEARS) == best.design

    again = sv.simulate(WIND, TWO_YEARS, best.summary["design"])
    assert again.summary == best.simulation.summary
    assert again.hourly["excess_kw"].sum() == pytest.approx(12 * 8760)
    assert (list(tmp_path.iterdir()), capsys.readouterr().out) == ([], "")


def test_results_are_plain_print_and_pickle():
    sizing = sv.size(WIND, ONE_YEAR)
    assert sizing.by_year.index.tolist() == [1]
    for result in (sizing, sizing.simulation, sv.sensitivity(WIND, ONE_YEAR, "wind", factors=[0.5])):
        copy = pickle.loads(pickle.dumps(result))
        assert copy.summary == json.loads(json.dumps(result.summary, allow_nan=False))
        assert "NPC" in repr(copy) and "<table>" in copy._repr_html_()
    with pytest.raises(sv.SunvaneError, match="no battery"):
        sizing.simulation.plot_state_of_charge()


def test_figures_and_tables_show_the_lpsp_that_the_limit_applies_to():
    designs = [sv.Design(turbines=3), sv.Design(turbines=6)]
    figures = design_figures(WIND, TWO_YEARS, designs)
    assert figures[["lpsp", "assured_lpsp"]].to_numpy().tolist() == [[0.25, 0.5], [0, 0]]
    table = designs_table(WIND, designs, figures, "Two designs", ["lean", "safe"])
    lean = dict(zip(table.header, table.rows[0], strict=True))
    assert (lean[""], lean["LPSP"], lean["assured LPSP"]) == ("lean", "25.00%", "50.00%")
    assert design_figures(WIND, ONE_YEAR, [sv.Design(turbines=2)])["assured_lpsp"].item() == pytest.approx(1 / 3)


def test_a_load_may_be_a_series_and_takes_the_place_of_the_profile():
    load = pd.Series(np.tile([4.0, 20.0], 4380), pd.date_range("2021", periods=8760, freq="h"))
    with pytest.warns(sv.SunvaneWarning, match=r"load\.daily_kwh is not applied"):
        assert sv.size(WIND.with_changes({"load.daily_kwh": 5}), ONE_YEAR, load=load).design.turbines == 5


def test_sensitivity_takes_values_or_factors():
    by_values = sv.sensitivity(WIND, ONE_YEAR, {"wind": [0.5, 0.01], "turbine_price": np.array([300])}).points
    assert by_values["npc"].tolist() == pytest.approx([np.nan, 600, 900], nan_ok=True)
    assert by_values["feasible"].tolist() == [False, True, True]
    pairs = sv.sensitivity(WIND, ONE_YEAR, ["load", "turbine.capital"], factors=[1, 2], two_way=True).points
    assert pairs["npc_change"].tolist() == pytest.approx([0, 1, 1, 3])


def test_sensitivity_reaches_what_the_weather_took_from_the_case():
    case = WIND.with_changes({"turbine.shear_exponent": 0.5, "site.altitude": 0})
    points = sv.sensitivity(case, ONE_YEAR, {"weather.wind_height": [40], "site.altitude": [2000]}).points
    assert points["turbines"].tolist() == [6, 4]  # half the speed; 82 % of the density


@pytest.mark.parametrize(
    ("call", "warning"),
    [
        (
            lambda: sv.simulate(WIND, ONE_YEAR, sv.Design(turbines=2)),
            "LPSP of 0.3333, and misses constraints.max_lpsp=0",
        ),
        (lambda: sv.size(WIND, ONE_YEAR, refine=False), "refine applies only"),
        (lambda: sv.size(WIND, ONE_YEAR, search="exhaustive", enumerate_up_to=5), "enumerate_up_to applies only"),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, {"wind": [1]}, factors=[2]), "factors has no effect"),
        (lambda: sv.simulate(sv.Case.example("lundu").with_changes({"weather.name": "miami"})), "weather is not used"),
    ],
)
def test_what_is_missed_or_has_no_effect_draws_a_warning(call, warning):
    with pytest.warns(sv.SunvaneWarning, match=warning):
        call()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sv.size("village"), r"Case\.example"),
        (lambda: sv.Case.example("vilage"), "Did you mean village"),
        (lambda: sv.size(WIND, "wind.csv"), "read_table"),
        (lambda: sv.size(WIND, site=(47, 7)), "must be a Site"),
        (lambda: sv.size(WIND, seed=-1), "seed must be at least 0"),
        (lambda: sv.size(WIND, search="exhaustiv"), "Did you mean exhaustive"),
        (lambda: sv.size(WIND, enumerate_up_to=np.nan), "enumerate_up_to must be"),
        (lambda: sv.size(WIND.with_changes({"load": None}), ONE_YEAR), "load=TABLE"),
        (lambda: sv.simulate(WIND, ONE_YEAR, sv.Design(batteries=1)), "no such component"),
        (lambda: sv.simulate(sv.Case.example("lundu"), ONE_YEAR), "worst_month"),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, ["turbine.capitol"]), r"Did you mean turbine\.capital"),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, ["discount_rate"]), "no factor changes it"),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, {"wind": ["strong"]}), "must be a number"),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, {"wind": []}), "list of numbers"),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, ["wind"], two_way=True), "two_way=True needs two"),
    ],
)
def test_a_mistake_is_named_in_pythons_terms(call, cause):
    with pytest.raises(sv.SunvaneError, match=cause):
        call()


def with_finest_generators(count):
    return DIESEL.with_changes({"generators": [Generator(capital=1, fuel_price=1, search=FINEST)] * count})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sv.size(with_finest_generators(2), ONE_YEAR, search="exhaustive"), "too many to enumerate"),
        (lambda: sv.size(with_finest_generators(2), ONE_YEAR, enumerate_up_to=np.inf), "too many to enumerate"),
        (
            lambda: sv.size(
                WIND.with_changes(
                    {"turbine.search": FINEST, "converter": {"capital": 1, "search": {"max": 9000, "step": 1}}}
                ),
                years_of_wind(*[4] * 12),
                search="exhaustive",
            ),
            "over 12 year.*too many to enumerate",
        ),
        (
            lambda: sv.size(
                with_finest_generators(3).with_changes(
                    {"turbine": WIND.turbine, "turbine.search": FINEST, "converter": {"capital": 1, "search": FINEST}}
                ),
                ONE_YEAR,
            ),
            r"limit is 1e\+24",
        ),
        (
            lambda: sv.size(sv.Case.example("lundu").with_changes({"pv.search": FINEST, "turbine.search": FINEST})),
            "pairs of PV and turbines",
        ),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, factors=range(10**9)), "limit is 10,000"),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, ["wind", "load"], factors=range(101), two_way=True), "10,201 points"),
        (lambda: sv.sensitivity(WIND, ONE_YEAR, {"weather.years": [10**6]}), "at most 100"),
    ],
)
def test_an_absurd_size_is_refused_before_any_search(call, cause):
    with pytest.raises(sv.SunvaneError, match=cause):
        call()


@pytest.mark.parametrize("step", ["hour", "day"])
@pytest.mark.parametrize("argument", ["weather", "load"])
def test_records_that_span_thousands_of_years_are_refused(argument, step):
    times = np.array(["2001-01-01", "9001-01-01"], dtype="datetime64[us]")
    records = sv.Table(pd.DataFrame({"time": times, "wind_speed": 4.0, "load": 1.0}), step)
    with quietly(), pytest.raises(sv.SunvaneError, match="at most 200 years"):
        sv.size(WIND, **{"weather": ONE_YEAR, argument: records})


def test_a_bound_that_many_points_end_on_is_named_once():
    with pytest.warns(sv.SunvaneWarning, match="turbines, 30, lies on a bound") as caught:
        sv.sensitivity(WIND, ONE_YEAR, {"wind": [0.101], "load": [9.9]})
    assert len(caught) == 1
