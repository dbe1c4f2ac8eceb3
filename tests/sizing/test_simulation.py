import itertools
from dataclasses import replace

import microgrids
import numpy as np
import pandas as pd
import pytest
from scipy.integrate import solve_ivp

from sunvane import Site
from sunvane.sizing import (
    PV,
    Battery,
    Case,
    Converter,
    Design,
    Designs,
    Dispatch,
    Economics,
    Generator,
    Kinetic,
    Load,
    Simulator,
    Turbine,
    grid_hours,
)
from sunvane.sizing._diesel import against_diesel, cheapest_diesel
from sunvane.sizing.simulation._cash_flow import cash_flow
from sunvane.sizing.simulation._economics import net_present_cost
from sunvane.sizing.simulation._trace import trace

ECONOMICS = Economics(years=25, discount_rate=0.05)
TURBINE = Turbine(capital=3000, curve_speeds=[3, 12], curve_kw=[0, 1], hub_height=10)
# Each is one compiled kernel: generators, cycle charging, and whether the battery is kinetic and leaks.
KINDS = [(1, False, False), (1, True, False), (2, False, True), (3, True, True)]
KINDS_WITH_GRID = [(1, False, False), (1, True, False), (2, True, True)]


def new_case(**sections):
    """Nothing ages unless a test says so, and the battery goes first under load following."""
    return Case(**{"format_version": 2, **sections})


def payments_of(simulator, design):
    return cash_flow(simulator.case, design, simulator.yearly_totals(Designs.of(simulator.case, [design])))


def random_hours(rng, n=8760):
    sun = np.maximum(-np.cos(2 * np.pi * np.arange(n) / 24), 0) * rng.random(n)
    return pd.DataFrame({"load": rng.uniform(2, 12, n), "pv": sun, "wind": rng.random(n) ** 3})


def steady(load, n=8760, pv=0.0):
    return pd.DataFrame({"load": np.full(n, load, dtype=float), "pv": pv, "wind": 0.0})


def figures(case, hours, **sizes):
    return Simulator(case, hours).evaluate_one(Design(**sizes))


def random_design(rng, generators):
    """About one size in five is 0."""

    def size_under(limit):
        return 0 if rng.random() < 0.2 else rng.integers(1, limit)

    ratings = [size_under(14 // generators + 2) for _ in range(generators)]
    return Design(
        pv_kw=size_under(60),
        turbines=size_under(30),
        batteries=size_under(30),
        converter_kw=size_under(12),
        generators_kw=ratings,
    )


def random_case(rng, generators, cycles, kinetic):
    soc, rate, round_trip, efficiency, share = rng.uniform([0, 0.05, 0.6, 0.7, 0.3], [0.6, 1, 1, 1, 1])
    battery = Battery(capital=300, capacity_kwh=3, throughput_kwh=rng.uniform(500, 9000), min_soc=soc)
    battery = replace(battery, round_trip_efficiency=round_trip, max_charge_rate=rate, max_discharge_rate=rate / 2)
    if kinetic:
        tanks = Kinetic(capacity_ratio=rng.uniform(0.2, 1), rate_constant=rng.uniform(0.05, 2))
        battery = replace(battery, kinetic=tanks, self_discharge=rng.uniform(0.01, 0.5))
    reserves = dict(zip(("reserve_load", "reserve_pv", "reserve_wind"), rng.random(3) * kinetic, strict=True))
    return new_case(
        economics=replace(ECONOMICS, fixed_capital=500, method=rng.choice(["homer", "life_cycle"])),
        dispatch=Dispatch(
            strategy="cycle_charging" if cycles else "load_following", set_point=rng.random(), **reserves
        ),
        pv=PV(capital=900, bus=rng.choice(["ac", "dc"])),
        turbine=replace(TURBINE, bus=rng.choice(["ac", "dc"])),
        battery=battery,
        converter=Converter(capital=200, efficiency=efficiency, rectifier_efficiency=0.8, rectifier_share=share),
        generators=[
            Generator(capital=400, fuel_price=rng.uniform(0.5, 2), min_load=rng.uniform(0, 0.8))
            for _ in range(generators)
        ],
    )


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_energy_balances_and_every_limit_holds_in_every_hour(kind):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        case = random_case(rng, *kind)
        simulator = Simulator(case, random_hours(rng, 500))
        design = random_design(rng, len(case.generators))
        battery = case.battery
        batteries = design.batteries
        converter = design.converter_kw
        ratings = design.generators_kw
        h = trace(simulator, design)
        supplied = h.pv_kw + h.wind_kw + h.generator_kw + h.discharge_kw + h.unmet_kw
        assert np.allclose(supplied, h.load_kw + h.charge_kw + h.converter_loss_kw + h.excess_kw)
        assert (h.drop(columns="soc") > -1e-9).all(axis=None) and (h.shortage_kw >= h.unmet_kw - 1e-9).all()
        outputs = h.filter(regex=r"generator\d") if kind[0] > 1 else h[["generator_kw"]]
        for (_, kw), rating, generator in zip(outputs.items(), ratings, case.generators, strict=True):
            assert (kw.eq(0) | kw.between(generator.min_load * rating - 1e-9, rating + 1e-9)).all()
        assert np.allclose(h.generator_kw[h.unmet_kw > 1e-6], sum(ratings))  # load is lost only when all is running
        on_ac = h.generator_kw + h.pv_kw * (case.pv.bus == "ac") + h.wind_kw * (case.turbine.bus == "ac")
        assert (h.load_kw - h.unmet_kw - on_ac <= converter + 1e-9).all()
        on_dc = h.pv_kw + h.wind_kw + h.generator_kw - on_ac
        assert (h.charge_kw - on_dc <= 0.8 * converter * case.converter.rectifier_share + 1e-9).all()
        assert (h.charge_kw <= battery.max_charge_rate * 3 * batteries + 1e-9).all()
        assert (h.discharge_kw <= battery.max_discharge_rate * 3 * batteries + 1e-9).all()
        assert (h.charge_kw * h.discharge_kw < 1e-9).all()
        if batteries:
            assert h.soc.between(battery.min_soc - 1e-9, 1 + 1e-9).all()
            one_way = battery.round_trip_efficiency**0.5
            gained = h.charge_kw * one_way - h.discharge_kw / one_way - h.self_discharge_kw
            assert np.allclose((h.soc.diff() * 3 * batteries)[1:], gained[1:])
        among_others = simulator.evaluate(Designs.of(case, [Design(pv_kw=1, batteries=1)] * 70 + [design]))
        assert among_others["lpsp"][-1] == pytest.approx(h.unmet_kw.sum() / h.load_kw.sum(), abs=1e-9)
        assert payments_of(simulator, design)["present_cost"].sum() == pytest.approx(among_others["npc"][-1])


def with_grid_and_outages(rng, case):
    """Three years of a system that ages fast, and in which everything fails often."""
    grid = {
        "price": rng.uniform(0.02, 0.9, 24),
        "sale_price": rng.uniform(0, 0.1, 24) * (rng.random(24) < 0.8),
        "max_kw": rng.uniform(0, 12),
        "max_sale_kw": rng.uniform(0, 6),
        "outages": {
            "per_year": rng.uniform(20, 400),
            "mean_hours": rng.uniform(1, 9),
            "hours": [int(rng.integers(24))],
        },
    }
    changes = {"format_version": 3, "economics.years": 3, "grid": grid, "load": {"growth": 0.1}}
    changes |= {"pv.degradation": 0.05, "battery.life_years": rng.uniform(0.5, 4)}
    for number in range(len(case.generators)):
        changes[f"generators.{number}"] = {"mttf_hours": rng.uniform(50, 900), "mttr_hours": rng.uniform(2, 90)}
        changes[f"generators.{number}.start_cost"] = 0.1 * (len(case.generators) - 1)
    return case.with_changes(changes)


@pytest.mark.parametrize("kind", KINDS_WITH_GRID, ids=str)
def test_energy_balances_in_every_hour_with_a_grid_outages_and_ageing(kind):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        case = with_grid_and_outages(rng, random_case(rng, *kind))
        hours = random_hours(rng).set_axis(pd.date_range("2021", periods=8760, freq="h"))
        simulator = Simulator(case, hours.join(grid_hours(case.grid, hours.index, Site())), seed)
        design = random_design(rng, len(case.generators))
        h = trace(simulator, design)
        supplied = h.pv_kw + h.wind_kw + h.generator_kw + h.discharge_kw + h.grid_purchase_kw + h.unmet_kw
        assert np.allclose(supplied, h.load_kw + h.charge_kw + h.converter_loss_kw + h.excess_kw + h.grid_sale_kw)
        assert (h.drop(columns="soc") > -1e-9).all(axis=None)
        assert (h.grid_purchase_kw <= case.grid.max_kw * h.grid_available + 1e-9).all()
        assert (h.grid_sale_kw <= min(case.grid.max_kw, case.grid.max_sale_kw) * h.grid_available + 1e-9).all()
        assert (h.grid_purchase_kw * (h.grid_sale_kw + h.charge_kw * h.discharge_kw) < 1e-9).all()
        is_short = h.unmet_kw > 1e-6
        assert np.allclose(h.grid_purchase_kw[is_short], case.grid.max_kw * h.grid_available[is_short])
        on_ac = h.generator_kw + h.pv_kw * (case.pv.bus == "ac") + h.wind_kw * (case.turbine.bus == "ac")
        inverted = h.load_kw - h.unmet_kw + h.grid_sale_kw - on_ac - h.grid_purchase_kw
        assert (inverted <= design.converter_kw + 1e-9).all()
        if design.batteries:
            assert h.soc.between(case.battery.min_soc - 1e-9, 1 + 1e-9).all()
            one_way = case.battery.round_trip_efficiency**0.5
            gained = h.charge_kw * one_way - h.discharge_kw / one_way - h.self_discharge_kw
            usable_kwh = (h.soc - case.battery.min_soc) * h.battery_capacity_kwh
            assert np.allclose(usable_kwh.diff()[1:], gained[1:])
        result = simulator.evaluate_one(design)
        assert [result.unmet_kwh, result.grid_sale_kwh] == pytest.approx(
            [h.unmet_kw.sum() / 3, h.grid_sale_kw.sum() / 3]
        )
        assert payments_of(simulator, design)["present_cost"].sum() == pytest.approx(result.npc)


def test_ouessant_matches_microgrids(real_data):
    records = pd.read_csv(real_data / "load/ouessant_2016.csv", skiprows=1)
    hours = pd.DataFrame({"load": records["Load"], "pv": records["Ppv1k"] / 1000, "wind": 0.0})
    loss = 0.05
    battery = Battery(capital=350, upkeep_per_year=10, capacity_kwh=1, min_soc=0, life_cycles=1500)
    battery = replace(battery, max_charge_rate=1, max_discharge_rate=1)
    generator = Generator(
        capital=400, upkeep_per_hour=0.02, fuel_price=1, min_load=0, fuel_intercept=0.03, fuel_slope=0.24
    )
    case = new_case(
        economics=ECONOMICS,
        dispatch=Dispatch(warm_up_days=0),
        pv=PV(capital=1200, upkeep_per_year=20),
        battery=replace(battery, round_trip_efficiency=(1 - loss) / (1 + loss), charge_efficiency=1 - loss),
        generators=[generator],
    )
    ours = figures(case, hours, pv_kw=3000, batteries=5000, generators_kw=[1200])
    grid = microgrids.Microgrid(
        microgrids.Project(25, 0.05, 1.0),
        hours["load"].to_numpy(),
        microgrids.DispatchableGenerator(1200, 0.03, 0.24, 1, 400, 0.02, 15_000),
        microgrids.Battery(5000, 350, 10, 15, 1500, loss_factor=loss),
        {"pv": microgrids.Photovoltaic(3000, hours["pv"].to_numpy(), 1200, 20, 25, 1.0)},
    )
    theirs, costs = grid.simulate()
    assert theirs.shed_rate > 0.001
    expected = {"lpsp": theirs.shed_rate, "lost_load_hours": theirs.shed_hours, "generator_hours": theirs.gen_hours}
    expected |= {"fuel_litres": theirs.gen_fuel, "discharge_kwh": theirs.storage_dis_energy}
    expected |= {"excess_kwh": theirs.spilled_energy, "renewable_fraction": theirs.renew_rate}
    expected |= {"npc": costs.npc, "coe": costs.lcoe}
    assert ours[list(expected)].to_dict() == pytest.approx(expected, rel=1e-9)


def test_each_hour_takes_the_cheapest_generators_that_hold_the_reserve():
    rng, ratings = np.random.default_rng(0), np.array([8.0, 4, 2])
    parts = [Generator(capital=0, fuel_price=1, fuel_slope=slope, min_load=0) for slope in (0.3, 0.22, 0.26)]
    case = new_case(economics=ECONOMICS, dispatch=Dispatch(reserve_load=0.15), generators=parts)
    hours = random_hours(rng, 200)

    def least_litres(load):
        sets = (on for on in itertools.product((0, 1), repeat=3) if ratings @ on >= 1.15 * load)
        fills = ((on, np.diff(np.minimum(np.cumsum([0, *(ratings * on)[[1, 2, 0]]]), load))) for on in sets)
        return min(0.08 * ratings @ on + fill @ [0.22, 0.26, 0.3] for on, fill in fills)

    expected = sum(map(least_litres, hours["load"])) * 8760 / 200
    assert figures(case, hours, generators_kw=ratings).fuel_litres == pytest.approx(expected)


def test_cycle_charging_runs_flat_out_up_to_the_set_point_and_then_rests():
    battery = Battery(capital=0, capacity_kwh=60, min_soc=0, round_trip_efficiency=1)
    dispatch = Dispatch(strategy="cycle_charging", set_point=0.4, warm_up_days=0)
    case = new_case(
        economics=ECONOMICS, dispatch=dispatch, battery=battery, generators=[Generator(capital=1, fuel_price=1)]
    )
    hourly = trace(Simulator(case, steady(2, 30)), Design(batteries=1, generators_kw=[10]))
    assert hourly["generator_kw"].tolist() == ([10] * 3 + [0] * 12) * 2  # 8 kW spare fill 24 kWh, which last 12 hours


def test_a_kinetic_battery_empties_its_available_tank_as_the_equations_say():
    c, k = 0.478, 0.133
    battery = Battery(capital=0, capacity_kwh=100, min_soc=0, round_trip_efficiency=1, max_discharge_rate=9)
    case = new_case(
        economics=ECONOMICS,
        pv=PV(capital=1),
        battery=replace(battery, kinetic=Kinetic(capacity_ratio=c, rate_constant=k)),
    )
    hours = pd.concat([steady(0, 3), steady(1000, 3), steady(0, 400, pv=1000.0)], ignore_index=True)
    tanks = [100 * c, 100 * (1 - c)]

    def flow(_, q, power):
        exchange = k * (c * q[1] - (1 - c) * q[0])
        return [exchange - power, -exchange]

    for power in trace(Simulator(case, hours), Design(pv_kw=1, batteries=1))["discharge_kw"][3:6]:
        tanks = solve_ivp(flow, (0, 1), tanks, args=(power,), rtol=1e-10).y[:, -1]
        assert tanks[0] == pytest.approx(0, abs=1e-4)


def test_a_battery_brings_no_energy_of_its_own():
    case = new_case(economics=ECONOMICS, pv=PV(capital=1), battery=Battery(capital=1, capacity_kwh=1e6))
    assert figures(case, random_hours(np.random.default_rng(0)), batteries=9).lpsp == 1


def test_present_cost_matches_the_example_in_homers_manual():
    generator = Generator(capital=96_000, replacement=48_000, upkeep_per_year=2471, life_hours=3520, fuel_price=1)
    case = new_case(economics=Economics(years=25, discount_rate=0.06), generators=[generator])
    yearly = {"generator_hours": np.array([[1000.0]]), "generator_litres": np.array([[34_969.0]])}
    npc = net_present_cost(case, Designs.of(case, [Design(generators_kw=[1])]), yearly, "homer")
    assert npc.item() == pytest.approx(725_240, rel=2e-5)


def test_a_diesel_only_system_without_interest_costs_its_plain_sum():
    generator = Generator(capital=500, life_hours=35_040, upkeep_per_hour=0.01, fuel_price=2)
    case = new_case(economics=Economics(years=10, discount_rate=0.03, inflation=0.03), generators=[generator])
    result = figures(case, steady(8), generators_kw=[10])
    litres = 8760 * (0.08 * 10 + 0.25 * 8)
    npc = 2.5 * 500 * 10 + 10 * (8760 * 0.01 * 10 + 2 * litres)  # two and a half lives of four years
    assert [result.fuel_litres, result.npc, result.coe] == pytest.approx([litres, npc, npc / (10 * 8760 * 8)])
    assert (result.lpsp, result.renewable_fraction, result.co2_kg) == (0, 0, pytest.approx(2.633 * litres))


def test_a_growing_load_is_paid_for_year_by_year_and_judged_in_its_worst():
    generator = Generator(capital=0, fuel_price=1, fuel_intercept=0, fuel_slope=1, min_load=0)
    case = new_case(economics=Economics(years=2, discount_rate=0.1), load=Load(growth=0.25), generators=[generator])
    result = figures(case, steady(8), generators_kw=[9])
    assert (result.npc, result.worst_year_lpsp) == pytest.approx((8760 * (8 / 1.1 + 9 / 1.21), 0.1))


def test_payback_is_the_extra_capital_over_the_yearly_saving():
    generator = Generator(capital=0, fuel_price=1, fuel_intercept=0, fuel_slope=0.25)
    case = new_case(economics=ECONOMICS, pv=PV(capital=3.5 * 8760 * 0.25), generators=[generator])
    simulator = Simulator(case, steady(8, pv=1.0))
    diesel = against_diesel(simulator, cheapest_diesel(simulator), payments_of(simulator, Design(pv_kw=8)))
    assert diesel["payback_years"] == pytest.approx(3.5) and 3.9 < diesel["discounted_payback_years"] < 4


def test_replacements_are_listed_in_their_years_however_many_there_are():
    case = new_case(economics=Economics(years=10, discount_rate=0.1), pv=PV(capital=100, life_years=4))
    payments = payments_of(Simulator(case, steady(1, pv=1.0)), Design(pv_kw=1)).query("kind == 'replacement'")
    assert payments["year"].tolist() == [4, 8]
    assert payments["present_cost"].tolist() == pytest.approx([100 / 1.1**4, 100 / 1.1**8])

    fleeting = case.with_changes({"pv.life_years": 1e-6, "economics.years": 100})
    payments = payments_of(Simulator(fleeting, steady(1, pv=1.0)), Design(pv_kw=1)).query("kind == 'replacement'")
    assert payments["cost"].sum() == pytest.approx(100 * (10**8 - 1))


def test_many_design_years_reach_the_kernel_in_parts_and_give_the_same_figures(monkeypatch):
    rng = np.random.default_rng(0)
    case = random_case(rng, *KINDS[0])
    simulator = Simulator(case, random_hours(rng, 2 * 8760))
    designs = Designs.of(case, [random_design(rng, 1) for _ in range(150)])
    at_once = pd.DataFrame(simulator.evaluate(designs))

    part_sizes = []
    yearly_totals = simulator.yearly_totals

    def counting(part):
        part_sizes.append(len(part))
        return yearly_totals(part)

    monkeypatch.setattr(simulator, "yearly_totals", counting)
    monkeypatch.setattr("sunvane.sizing.simulation._simulator._MAX_DESIGN_YEARS_AT_ONCE", 128)
    pd.testing.assert_frame_equal(pd.DataFrame(simulator.evaluate(designs)), at_once)
    assert part_sizes == [64, 64, 22]
