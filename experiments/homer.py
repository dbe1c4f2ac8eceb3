"""Sunvane against HOMER: 30 PV-battery designs from HOMER 2.68, and the Tioman resort of Hossain (2017)."""

import warnings

import numpy as np
import pandas as pd
from _runs import DATA, built_in_case
from sunvane.sizing._case import Case, Dispatch, Economics
from sunvane.sizing._components import PV, Battery, Converter
from sunvane.sizing._economics import present_costs
from sunvane.sizing._hours import hourly_inputs
from sunvane.sizing._simulation import Simulator

from sunvane import SunvaneWarning
from sunvane.readers import Site, read_table
from sunvane.results import print_table

# By rank: PV kW, turbines, batteries, converter kW and three generators' kW; then the NPC in $M.
TIOMAN = {
    1: ((700, 5, 240, 600, 400, 200, 100), 17.155),
    3: ((0, 7, 320, 700, 400, 200, 100), 17.677),
    6: ((1000, 0, 160, 500, 500, 200, 100), 18.852),
    11: ((0, 0, 160, 400, 400, 200, 300), 21.094),
    13: ((0, 0, 240, 400, 700, 0, 0), 23.617),
}
RANK_1_HOURS, RANK_1_LITRES = (4127, 4057, 4070), 976_400


def thirty_designs(start_full: bool = True) -> pd.DataFrame:
    """Our NPC as a share off HOMER's, and our unmet share of the load less HOMER's, which starts full."""
    site = Site(33.5, -86.82, utc_offset=-6)
    with warnings.catch_warnings(action="ignore", category=SunvaneWarning):
        records = read_table(DATA / "homer/inputs_hourly.csv", site=site)
    pv = PV(
        capital=2000,
        life_years=20,
        tilt=20,
        derating=0.9,
        temperature_coefficient=-0.005,
        noct=47,
        module_efficiency=0.13,
    )
    battery = Battery(
        capital=300, capacity_kwh=10, round_trip_efficiency=0.86, min_soc=0.1, throughput_kwh=14_153, life_years=20
    )
    case = Case(
        economics=Economics(discount_rate=0.06),
        dispatch=Dispatch(start_full=start_full),
        pv=pv,
        battery=battery,
        converter=Converter(capital=0, efficiency=0.96),
    )
    theirs = pd.read_csv(DATA / "homer/results.txt", sep="\t", thousands=",", skiprows=[1], index_col=0)
    designs = np.insert(theirs.iloc[:, :3].to_numpy(float), [1, 3], 0, axis=1)
    ours = Simulator(case, hourly_inputs(case, records, records, site)).evaluate(designs)
    unmet = theirs["Unmet Load"] / (theirs["Unmet Load"] + theirs["AC Primary Load Served"])
    pv_yield = ours["pv_kwh"] / theirs["PV Production"] - 1
    return pd.DataFrame(
        {"npc": ours["npc"] / theirs["Total NPC"] - 1, "unmet": ours["lpsp"] - unmet, "pv_yield": pv_yield}
    )


def tioman(seed: int) -> tuple[Simulator, pd.DataFrame]:
    case = built_in_case("tioman")
    simulator = Simulator(case, hourly_inputs(case, None, None, Site(**vars(case.site)), seed))
    ours = pd.DataFrame(
        simulator.evaluate(np.array([sizes for sizes, _ in TIOMAN.values()], dtype=float)), list(TIOMAN)
    )
    return simulator, ours.assign(off=ours["npc"] / [1e6 * npc for _, npc in TIOMAN.values()] - 1)


def rank_1_from_its_hours_and_fuel() -> float:
    """The share off. The thesis does not give the battery's throughput, so that is our simulation's."""
    simulator, design = tioman(0)[0], np.array([TIOMAN[1][0]], dtype=float)
    case, yearly = simulator.case, simulator.yearly(design)
    for name, hours in zip(case.named_generators, RANK_1_HOURS, strict=True):
        yearly |= {f"{name}_hours": np.array([[hours]]), f"{name}_litres": np.array([[RANK_1_LITRES / 3]])}
    costs = present_costs(case, dict(zip(case.components, design.T, strict=True)), yearly)
    return float(sum(cost for kinds in costs.values() for cost in kinds.values())[0] / 1e6 / TIOMAN[1][1] - 1)


def main() -> None:
    for start_full in (True, False):
        rows = [[name, f"{off.min():+.2%}", f"{off.max():+.2%}"] for name, off in thirty_designs(start_full).items()]
        print_table(f"Off HOMER's 30 designs, with start_full={start_full}", ["", "lowest", "highest"], rows)
    simulator, ours = tioman(0)
    others = pd.concat([tioman(seed)[1]["off"] for seed in range(10)], axis=1)
    rows = [
        [
            rank,
            TIOMAN[rank][1],
            row["npc"] / 1e6,
            f"{row['off']:+.1%}",
            f"{low:+.1%} to {high:+.1%}",
            row["renewable_fraction"],
        ]
        for (rank, row), low, high in zip(ours.iterrows(), others.min(axis=1), others.max(axis=1), strict=True)
    ]
    print_table("Tioman, NPC in $M", ["rank", "HOMER", "Sunvane", "off", "over 10 seeds", "renewable"], rows)
    means = simulator.hours.mean()
    print(f"Rank 1 from its published hours and fuel: {rank_1_from_its_hours_and_fuel():+.2%}")
    print(
        f"PV {8760 * means['pv']:.0f} kWh/kW (1395), wind capacity factor {means['wind'] / 250:.3f} (0.207), ", end=""
    )
    print(f"peak load {simulator.hours['load'].max():.0f} kW (1185)")


if __name__ == "__main__":
    main()
