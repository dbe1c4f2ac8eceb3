"""Sunvane against HOMER: 30 PV-battery designs from HOMER 2.68, and the Tioman resort of Hossain (2017)."""

import warnings
from typing import NamedTuple

import numpy as np
import pandas as pd
from _runs import DATA

import sunvane as sv
from sunvane.results import print_table
from sunvane.sizing import PV, Battery, Converter, Designs, Dispatch, Economics, design_figures, prepare_project
from sunvane.sizing.simulation._economics import net_present_cost

HOURS_PER_YEAR = 8760
MILLION = 1e6
SEEDS = range(10)


class Published(NamedTuple):
    design: sv.Design
    npc_millions: float


TIOMAN_BY_RANK = {
    1: Published(
        sv.Design(pv_kw=700, turbines=5, batteries=240, converter_kw=600, generators_kw=[400, 200, 100]), 17.155
    ),
    3: Published(sv.Design(turbines=7, batteries=320, converter_kw=700, generators_kw=[400, 200, 100]), 17.677),
    6: Published(sv.Design(pv_kw=1000, batteries=160, converter_kw=500, generators_kw=[500, 200, 100]), 18.852),
    11: Published(sv.Design(batteries=160, converter_kw=400, generators_kw=[400, 200, 300]), 21.094),
    13: Published(sv.Design(batteries=240, converter_kw=400, generators_kw=[700, 0, 0]), 23.617),
}
RANK_1_RUNNING_HOURS = {"generator": 4127, "generator2": 4057, "generator3": 4070}
RANK_1_LITRES = 976_400


def pv_battery_case(start_full: bool) -> sv.Case:
    """The inputs of HOMER's 30 designs."""
    return sv.Case(
        format_version=2,  # basic PV, and nothing ages
        economics=Economics(discount_rate=0.06),
        dispatch=Dispatch(start_full=start_full),
        pv=PV(
            capital=2000,
            life_years=20,
            tilt=20,
            derating=0.9,
            temperature_coefficient=-0.005,
            noct=47,
            module_efficiency=0.13,
        ),
        battery=Battery(
            capital=300, capacity_kwh=10, round_trip_efficiency=0.86, min_soc=0.1, throughput_kwh=14_153, life_years=20
        ),
        converter=Converter(capital=0, efficiency=0.96),
    )


def thirty_designs(start_full: bool = True) -> pd.DataFrame:
    """Our NPC and PV yield as shares off HOMER's, and our unmet share of the load less HOMER's, which starts full."""
    with warnings.catch_warnings(action="ignore", category=sv.SunvaneWarning):
        records = sv.read_table(DATA / "homer/inputs_hourly.csv", site=sv.Site(33.5, -86.82, utc_offset=-6))
    homer = pd.read_csv(DATA / "homer/results.txt", sep="\t", thousands=",", skiprows=[1], index_col=0)
    homer = homer.reset_index(drop=True)
    designs = [
        sv.Design(pv_kw=pv_kw, batteries=batteries, converter_kw=converter_kw)
        for pv_kw, batteries, converter_kw, *_ in homer.itertuples(index=False)
    ]
    ours = design_figures(pv_battery_case(start_full), records, designs, load=records)
    homer_lpsp = homer["Unmet Load"] / (homer["Unmet Load"] + homer["AC Primary Load Served"])
    differences = {
        "npc": ours["npc"] / homer["Total NPC"] - 1,
        "unmet": ours["lpsp"] - homer_lpsp,
        "pv_yield": ours["pv_kwh"] / homer["PV Production"] - 1,
    }
    return pd.DataFrame(differences)


def tioman(seed: int) -> pd.DataFrame:
    """Our figures for the published designs, by rank. `off` is our NPC as a share off HOMER's."""
    designs = [published.design for published in TIOMAN_BY_RANK.values()]
    ours = design_figures(sv.Case.example("tioman"), None, designs, seed=seed).set_axis(list(TIOMAN_BY_RANK))
    homer_npc = [MILLION * published.npc_millions for published in TIOMAN_BY_RANK.values()]
    return ours.assign(off=ours["npc"] / homer_npc - 1)


def rank_1_from_its_hours_and_fuel() -> float:
    """The share by which our costing alone is off. The thesis does not give the battery's throughput: that is ours."""
    case = sv.Case.example("tioman")
    published = TIOMAN_BY_RANK[1]
    designs = Designs.of(case, [published.design])
    yearly = prepare_project(case).simulator().yearly_totals(designs)
    for name, hours in RANK_1_RUNNING_HOURS.items():
        yearly[f"{name}_hours"] = np.array([[hours]])
        yearly[f"{name}_litres"] = np.array([[RANK_1_LITRES / len(RANK_1_RUNNING_HOURS)]])
    npc = net_present_cost(case, designs, yearly, "homer").item()
    return npc / (MILLION * published.npc_millions) - 1


def print_thirty_designs() -> None:
    for start_full in (True, False):
        rows = [[name, f"{off.min():+.2%}", f"{off.max():+.2%}"] for name, off in thirty_designs(start_full).items()]
        print_table(f"Off HOMER's 30 designs, with start_full={start_full}", ["", "lowest", "highest"], rows)


def print_tioman() -> None:
    off_by_seed = pd.concat([tioman(seed)["off"] for seed in SEEDS], axis=1)
    rows = []
    for rank, ours in tioman(seed=0).iterrows():
        spread = f"{off_by_seed.loc[rank].min():+.1%} to {off_by_seed.loc[rank].max():+.1%}"
        costs = [TIOMAN_BY_RANK[rank].npc_millions, ours["npc"] / MILLION]
        rows.append([rank, *costs, f"{ours['off']:+.1%}", spread, ours["renewable_fraction"]])
    header = ["rank", "HOMER", "Sunvane", "off", f"over {len(SEEDS)} seeds", "renewable"]
    print_table("Tioman, NPC in $M", header, rows)
    print(f"Rank 1 from its published hours and fuel: {rank_1_from_its_hours_and_fuel():+.2%}")


def print_tioman_resources() -> None:
    """The thesis's figures are in brackets."""
    best = sv.simulate(sv.Case.example("tioman"))
    pv_kwh_per_kw = best.summary["pv_kwh"] / best.design.pv_kw
    wind_kw = best.design.turbines * best.case.turbine.power_curve().rated_kw
    capacity_factor = best.summary["wind_kwh"] / HOURS_PER_YEAR / wind_kw
    print(
        f"PV {pv_kwh_per_kw:.0f} kWh/kW (1395), wind capacity factor {capacity_factor:.3f} (0.207), "
        f"peak load {best.summary['peak_load_kw']:.0f} kW (1185)"
    )


if __name__ == "__main__":
    print_thirty_designs()
    print_tioman()
    print_tioman_resources()
