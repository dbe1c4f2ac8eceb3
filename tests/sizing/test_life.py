"""Ageing, escalation, starts and outages, against closed forms."""

import numpy as np
import numpy_financial as npf
import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import quietly
from sunvane.sizing import PV, Battery, Designs, Economics, Generator, Load, Simulator
from sunvane.sizing._years import life_table, weather_year_table
from sunvane.sizing.simulation._cash_flow import cash_flow
from sunvane.sizing.simulation._outages import up_and_down
from sunvane.sizing.simulation._trace import trace

RATE = 0.06
YEARS = np.arange(1, 21)
FUEL_ONLY = Generator(capital=0, fuel_price=1.5, fuel_intercept=0, fuel_slope=0.3, min_load=0)
BASE = sv.Case(economics=Economics(years=20, discount_rate=RATE), load=Load(), generators=[FUEL_ONLY])
NIGHT_AND_DAY = np.tile([0.0] * 12 + [1.0] * 12, 365)
IDEAL_BATTERY = Battery(capital=100, capacity_kwh=10, min_soc=0, round_trip_efficiency=1, life_years=8)
SOLAR = BASE.with_changes({"pv": PV(capital=0, degradation=0), "generators": [], "battery": IDEAL_BATTERY})


def simulator_of(case, load=10.0, pv=0.0, years=1, seed=0):
    return Simulator(case, pd.DataFrame({"load": load, "pv": pv, "wind": 0.0}, range(8760 * years)), seed)


def years_of(simulator, design):
    return life_table(simulator.case, design, simulator.totals_by_life(Designs.of(simulator.case, [design])))


def payments_of(simulator, design, kind):
    yearly = simulator.yearly_totals(Designs.of(simulator.case, [design]))
    return cash_flow(simulator.case, design, yearly).query("kind == @kind")


def test_fuel_escalates_from_the_first_year_as_a_growing_annuity():
    case = BASE.with_changes({"generators.0.fuel_escalation": 0.02})
    npc = simulator_of(case).evaluate_one(sv.Design(generators_kw=[10]))["npc"]
    assert npc == pytest.approx(npf.pv(1.06 / 1.02 - 1, 20, -87_600 * 0.3 * 1.5))


def test_pv_degrades_from_the_second_year_and_starts_again_when_it_is_replaced():
    case = BASE.with_changes({"pv": PV(capital=0, degradation=0.01, life_years=15)})
    simulator = simulator_of(case, pv=1.0)
    design = sv.Design(pv_kw=10, generators_kw=[10])
    left = 0.99 ** ((YEARS - 1) % 15)
    assert years_of(simulator, design)["pv_kwh"].tolist() == pytest.approx(87_600 * left)
    fuel_costs = 87_600 * (1 - left) * 0.3 * 1.5
    assert simulator.evaluate_one(design)["npc"] == pytest.approx(npf.npv(RATE, [0, *fuel_costs]))


def test_a_battery_fades_in_line_with_its_age_and_returns_when_it_is_replaced():
    simulator = simulator_of(SOLAR, load=1.0, pv=NIGHT_AND_DAY)
    design = sv.Design(pv_kw=50, batteries=1)
    years = years_of(simulator, design)
    assert years["battery_capacity"].tolist() == pytest.approx(1 - 0.2 * (YEARS % 8) / 8)
    # Each night asks 12 kWh of it, and gets its capacity.
    mean_capacity_kwh = 10 * (1 - 0.2 * ((YEARS - 1) % 8 + 0.5) / 8)
    assert years["unmet_kwh"].tolist() == pytest.approx(365 * (12 - mean_capacity_kwh), rel=5e-3)
    replacements = payments_of(simulator, design, "replacement")
    assert replacements["year"].tolist() == [8, 16]
    assert replacements["present_cost"].tolist() == pytest.approx([100 / 1.06**8, 100 / 1.06**16])


def test_a_battery_that_wears_out_by_throughput_lasts_longer_as_it_fades():
    # With x of its life used, it gives 3650 (1 - 0.2 x) kWh a year. So it lasts -ln(0.8) / 0.2 times as long.
    case = SOLAR.with_changes({"battery.throughput_kwh": 3650 * 4})
    replacements = payments_of(simulator_of(case, 1.0, NIGHT_AND_DAY), sv.Design(pv_kw=50, batteries=1), "replacement")
    times = 4 * -np.log(0.8) / 0.2 * np.arange(1, 5)
    assert replacements["year"].tolist() == np.ceil(times).tolist()
    assert replacements["present_cost"].tolist() == pytest.approx(100 / 1.06**times, rel=3e-3)


def test_a_generator_is_replaced_when_its_hours_are_run_and_not_by_their_mean():
    # The load passes the PV's 11 kW in year 11, and from then on the generator runs every hour.
    changes = {"pv": PV(capital=0, degradation=0), "load.growth": 0.01, "generators.0.capital": 100}
    case = BASE.with_changes(changes | {"generators.0.life_hours": 4 * 8760})
    replacements = payments_of(simulator_of(case, pv=1.0), sv.Design(pv_kw=11, generators_kw=[5]), "replacement")
    assert replacements["year"].tolist() == [14, 18]
    assert replacements["present_cost"].tolist() == pytest.approx([500 / 1.06**14, 500 / 1.06**18])


def test_every_weather_year_is_met_at_every_age():
    yields = np.array([1.0, 0.5, 0.8, 0.9])
    case = BASE.with_changes({"pv": PV(capital=0, degradation=0.01), "constraints.share_of_years": 0.75})
    design = sv.Design(pv_kw=10)
    for order in ([0, 1, 2, 3], [2, 0, 3, 1]):
        simulator = simulator_of(case, pv=np.repeat(yields[order], 8760), years=4)
        figures = simulator.evaluate_one(design)
        assert figures["assured_lpsp"] == pytest.approx(1 - 0.8 * 0.99**19)
        assert figures["worst_year_lpsp"] == pytest.approx(1 - 0.5 * 0.99**19)
        assert figures["lpsp"] == pytest.approx(1 - yields.mean() * np.mean(0.99 ** (YEARS - 1)))
        by_weather = weather_year_table(simulator, design, simulator.totals_by_life(Designs.of(case, [design])))
        assert by_weather["lpsp"].tolist() == pytest.approx(1 - yields[order] * 0.99**19)


def test_a_growing_load_of_format_2_meets_its_weather_years_in_one_order():
    changes = {"format_version": 2, "economics.years": 3, "pv": PV(capital=0), "load.growth": 0.1}
    simulator = simulator_of(BASE.with_changes(changes), pv=np.repeat([1.0, 0.5], 8760), years=2)
    assert simulator.evaluate_one(sv.Design(pv_kw=10))["assured_lpsp"] == pytest.approx(1 - 5 / 11)


def test_each_start_is_paid_for():
    case = BASE.with_changes({"generators.0.start_cost": 0.2, "generators.0.fuel_price": 0})
    figures = simulator_of(case, load=NIGHT_AND_DAY).evaluate_one(sv.Design(generators_kw=[5]))
    assert figures["generator_starts"] == 365
    assert figures["npc"] == pytest.approx(npf.pv(RATE, 20, -365 * 5 * 0.2))


def test_a_lone_generator_loses_the_load_for_its_share_of_the_time_under_repair():
    case = BASE.with_changes({"generators.0": {"mttf_hours": 4212, "mttr_hours": 168}})
    small, large = (trace(simulator_of(case), sv.Design(generators_kw=[kw]))["unmet_kw"] for kw in (10, 30))
    assert small.mean() / 10 == pytest.approx(168 / (4212 + 168), abs=1e-5)
    assert small.equals(large)
    assert not small.equals(trace(simulator_of(case, seed=1), sv.Design(generators_kw=[10]))["unmet_kw"])


def test_two_generators_fail_independently():
    failing = Generator(capital=0, fuel_price=1, mttf_hours=80, mttr_hours=20)
    simulator = simulator_of(BASE.with_changes({"generators": [failing, failing]}))
    assert simulator.evaluate_one(sv.Design(generators_kw=[10, 10]))["lpsp"] == pytest.approx(0.2**2, rel=0.1)


@pytest.mark.parametrize(
    ("per_year", "mean_hours"), [(0.01, 500), (0.3, 400), (2.4, 168), (150, 3), (900, 0.2), (365, 24)]
)
def test_outages_take_their_expected_time(per_year, mean_hours):
    is_up = up_and_down(per_year, mean_hours, 20, np.random.default_rng(0))
    assert set(is_up) <= {0, 1}
    assert (1 - is_up).sum() == pytest.approx(20 * per_year * mean_hours, abs=1)


def test_the_lengths_of_outages_are_exponential():
    edges = np.flatnonzero(np.diff(up_and_down(100, 10, 20, np.random.default_rng(0)), prepend=1, append=1))
    lengths_h = edges[1::2] - edges[::2]
    assert np.sum(lengths_h > 20) == pytest.approx(2000 * np.exp(-2), rel=0.1)


def test_the_peak_check_counts_the_hours_that_the_design_cannot_carry():
    # The village's load is above 20 kW from 18:00 to 21:00, in the dark, and peaks at 25 kW.
    case = sv.Case.example("village").with_changes({"turbine": None, "economics.years": 2})
    miami = sv.read_builtin("miami")
    with quietly():
        short = sv.simulate(case, miami, sv.Design(pv_kw=100, batteries=30, converter_kw=15, generators_kw=[5]))
    assert short.summary["peak"] == {
        "load_kw": 25,
        "firm_kw": 20,
        "is_carried": False,
        "hours_not_carried": 3 * 365,
        "hours_above_firm": 3 * 365,
    }
    assert short.summary["generator_starts"] == pytest.approx(365, rel=0.1)
    assert "cannot carry the peak load of 25 kW" in repr(short) and "1,095 hours a year" in repr(short)
    enough = sv.simulate(case, miami, sv.Design(generators_kw=[25]))
    assert enough.summary["peak"]["is_carried"] and "can carry the peak load" in repr(enough)


def test_the_peak_can_be_made_a_limit():
    diesel = sv.Case.example("village").with_changes(dict.fromkeys(["pv", "turbine", "battery", "converter"]))
    assert sv.size(diesel).design.generators_kw[0] < 25
    assert sv.size(diesel.with_changes({"constraints.carry_peak": True})).design.generators_kw == (25,)
