import microgrids
import numpy as np
import pandas as pd
import pytest

from sunvane.sizing import _simulation
from sunvane.sizing._case import PV, Battery, Case, Component, Converter, Economics, Generator, Turbine
from sunvane.sizing._economics import annuity, unit_cost
from sunvane.sizing._simulation import evaluate, trace

ECONOMICS = Economics(years=25, discount_rate=0.05)
TURBINE = Turbine(capital=3000, curve_speeds=[3, 12], curve_kw=[0, 1], hub_height=10)


def random_hours(rng, n=8760):
    sun = np.maximum(-np.cos(2 * np.pi * np.arange(n) / 24), 0) * rng.random(n)
    return pd.DataFrame({"load": rng.uniform(2, 12, n), "pv": sun, "wind": rng.random(n) ** 3})


@pytest.mark.parametrize("seed", range(30))
def test_energy_balances_and_every_limit_holds_in_every_hour(seed):
    rng = np.random.default_rng(seed)
    soc, rate, round_trip, efficiency, min_load = rng.uniform([0, 0.05, 0.6, 0.7, 0], [0.6, 1, 1, 1, 0.8])
    battery = Battery(
        capital=1, capacity_kwh=3, min_soc=soc, round_trip_efficiency=round_trip, max_charge_rate=rate,
        max_discharge_rate=rate / 2,
    )  # fmt: skip
    case = Case(
        economics=ECONOMICS,
        pv=PV(capital=1),
        turbine=TURBINE,
        battery=battery,
        converter=Converter(capital=1, efficiency=efficiency),
        generators=[Generator(capital=1, fuel_price=1, min_load=min_load)],
    )
    design = rng.integers(1, [60, 30, 30, 12, 14]) * (rng.random(5) > 0.2) * 1.0
    hours = random_hours(rng, 500)
    h, (_, _, batteries, converter, rating) = trace(case, hours, design), design
    supplied = h.pv_kw + h.wind_kw + h.generator_kw + h.discharge_kw + h.unmet_kw
    assert supplied.to_numpy() == pytest.approx(h.load_kw + h.charge_kw + h.converter_loss_kw + h.excess_kw)
    assert (h.drop(columns="soc") > -1e-9).all(axis=None)
    assert (h.generator_kw.eq(0) | h.generator_kw.between(min_load * rating - 1e-9, rating + 1e-9)).all()
    assert (h.load_kw - h.unmet_kw - h.wind_kw - h.generator_kw <= converter + 1e-9).all()
    assert (h.charge_kw <= rate * 3 * batteries + 1e-9).all()
    assert (h.discharge_kw <= rate / 2 * 3 * batteries + 1e-9).all()
    if batteries:
        assert h.soc.between(soc - 1e-9, 1 + 1e-9).all()
        gained = h.charge_kw * round_trip**0.5 - h.discharge_kw / round_trip**0.5
        assert (h.soc.diff() * 3 * batteries)[1:].to_numpy() == pytest.approx(gained[1:], abs=1e-9)
    among_others = evaluate(case, hours, np.vstack([np.ones((70, 5)), design])).iloc[-1]
    assert among_others.lpsp == pytest.approx(h.unmet_kw.sum() / h.load_kw.sum(), abs=1e-9)


def test_energies_and_fuel_match_microgrids(monkeypatch):
    monkeypatch.setattr(_simulation, "_WARM_UP_HOURS", 0)  # its battery starts empty
    hours = random_hours(np.random.default_rng(0))
    case = Case(
        economics=ECONOMICS,
        pv=PV(capital=1),
        battery=Battery(capital=1, capacity_kwh=1, min_soc=0, round_trip_efficiency=1, max_discharge_rate=0.1),
        generators=[Generator(capital=1, fuel_price=1, min_load=0, fuel_intercept=0.05, fuel_slope=0.24)],
    )
    ours = evaluate(case, hours, np.array([[40.0, 0, 60, 0, 7]])).iloc[0]
    grid = microgrids.Microgrid(
        microgrids.Project(25, 0.05, 1.0),
        hours["load"].to_numpy(),
        microgrids.DispatchableGenerator(7, 0.05, 0.24, 1, 1, 0, 15_000),
        microgrids.Battery(60, 1, 0, 15, 3000, charge_rate=0.5, discharge_rate=0.1, loss_factor=0),
        {"pv": microgrids.Photovoltaic(40, hours["pv"].to_numpy(), 1, 0, 25, 1.0)},
    )
    theirs = microgrids.sim_operation(grid)
    assert theirs.shed_rate > 0.01
    assert [ours.lpsp, ours.generator_hours, ours.fuel_litres, ours.discharge_kwh, ours.excess_kwh] == pytest.approx(
        [theirs.shed_rate, theirs.gen_hours, theirs.gen_fuel, theirs.storage_dis_energy, theirs.spilled_energy]
    )


def test_a_battery_brings_no_energy_of_its_own():
    case = Case(economics=ECONOMICS, pv=PV(capital=1), battery=Battery(capital=1, capacity_kwh=1e6))
    assert evaluate(case, random_hours(np.random.default_rng(0)), np.array([[0.0, 0, 9, 0, 0]])).lpsp[0] == 1


def test_present_cost_matches_the_example_in_homers_manual():
    economics = Economics(years=25, discount_rate=0.06)
    generator = Component(capital=96_000, replacement=48_000, upkeep_per_year=2471)
    assert unit_cost(generator, 1 / 3.52, economics) + 34_969 * annuity(economics) == pytest.approx(725_240, rel=2e-5)


def test_a_diesel_only_system_without_interest_costs_its_plain_sum():
    generator = Generator(capital=500, life_hours=35_040, upkeep_per_hour=0.01, fuel_price=2)
    case = Case(economics=Economics(years=10, discount_rate=0.03, inflation=0.03), generators=[generator])
    hours = pd.DataFrame({"load": np.full(8760, 8.0), "pv": 0.0, "wind": 0.0})
    result = evaluate(case, hours, np.array([[0.0, 0, 0, 0, 10]])).iloc[0]
    litres = 8760 * (0.08 * 10 + 0.25 * 8)
    npc = 2.5 * 500 * 10 + 10 * (8760 * 0.01 * 10 + 2 * litres)  # two and a half lives of four years
    assert [result.fuel_litres, result.npc, result.coe] == pytest.approx([litres, npc, npc / (10 * 8760 * 8)])
    assert (result.lpsp, result.renewable_fraction) == (0, 0)
