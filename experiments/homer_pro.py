"""Sunvane against three hourly exports of HOMER Pro, from Radiant Labs: yearly totals, and the generator's decisions.

The sizes in the cases were read off the exports, and the prices are assumed.
"""

import warnings

import pandas as pd
from _runs import DATA

import sunvane as sv
from sunvane.results import print_table
from sunvane.sizing import Simulation

FOLDER = DATA / "homer_pro"
CHANGES = {"format_version": 3, "pv.model": "basic", "pv.degradation": 0, "battery.end_of_life_capacity": 1}

EXPORTS_WITH_GENERATOR = ("load_following", "cycle_charging")
EXPORTS = (*EXPORTS_WITH_GENERATOR, "dc_kinetic")
LABELS = {
    "fuel_litres": "fuel, L",
    "generator_hours": "generator hours",
    "generator_kwh": "generator, kWh",
    "pv_kwh": "PV, kWh",
    "discharge_kwh": "battery throughput, kWh given",
    "unmet_kwh": "unmet load, kWh",
}


def case_of(export: str) -> sv.Case:
    """The export's case, set to run as HOMER does."""
    return sv.Case.from_yaml(FOLDER / f"{export}.yaml").with_changes(CHANGES)


def simulate(export: str) -> Simulation:
    with warnings.catch_warnings():
        # HOMER holds the temperature at each month's mean.
        warnings.filterwarnings("ignore", "The temp_air sensor looks stuck", sv.SunvaneWarning)
        return sv.simulate(case_of(export))


def homers_hours(export: str) -> pd.DataFrame:
    """HOMER's hours, under the names of `Simulation.hourly`."""
    hourly = pd.read_csv(FOLDER / f"{export}_homer.csv")
    hourly["load_kw"] = pd.read_csv(FOLDER / "load.csv")["load_kw"]
    hourly["charge_kw"] = hourly["battery_in_kw"].clip(lower=0)
    hourly["discharge_kw"] = hourly["charge_kw"] - hourly["battery_in_kw"]
    return hourly


def yearly_totals(export: str) -> pd.DataFrame:
    """HOMER's totals and ours. `off` is ours as a share off HOMER's, and is missing where HOMER's is 0."""
    hourly = homers_hours(export)
    homer = {
        "fuel_litres": hourly["fuel_l"].sum(),
        "generator_hours": (hourly["generator_kw"] > 0).sum(),
        "generator_kwh": hourly["generator_kw"].sum(),
        "pv_kwh": hourly["pv_kw"].sum(),
        "discharge_kwh": hourly["discharge_kw"].sum(),
        "unmet_kwh": hourly["unmet_kw"].sum(),
    }
    summary = simulate(export).summary
    totals = pd.DataFrame({"homer": homer, "ours": {name: summary[name] for name in homer}})
    totals["off"] = totals["ours"] / totals["homer"].where(totals["homer"] > 0) - 1
    return totals


def running_hours(export: str) -> pd.DataFrame:
    """For each hour, whether HOMER's generator runs, and whether ours does."""
    homer = homers_hours(export)["generator_kw"].to_numpy()
    ours = simulate(export).hourly["generator_kw"].to_numpy()
    return pd.DataFrame({"homer": homer > 0, "ours": ours > 0})


def unfinished_cycles(hourly: pd.DataFrame, case: sv.Case) -> pd.DataFrame:
    """The hours that follow one in which the generator charged the battery, and left it under the set point."""
    before = hourly.shift()
    was_charging = (before["generator_kw"] > 0) & (before["charge_kw"] > 0)
    hours = hourly[was_charging & (before["soc"] < case.dispatch.set_point)]
    inverted_pv_kw = (hours["pv_kw"] * case.converter.efficiency).clip(upper=case.converter.size)
    return pd.DataFrame({"pv_covers_load": inverted_pv_kw >= hours["load_kw"], "runs": hours["generator_kw"] > 0})


def print_yearly_totals(export: str) -> None:
    totals = yearly_totals(export)
    off = totals["off"].map("{:+.1%}".format, na_action="ignore").fillna("-")
    amounts = totals[["homer", "ours"]].map("{:,.0f}".format)
    rows = [[label, *amounts.loc[name], off[name]] for name, label in LABELS.items()]
    print_table(export, ["in a year", "HOMER Pro", "Sunvane", "off"], rows)


def print_running_hours() -> None:
    rows = []
    for export in EXPORTS_WITH_GENERATOR:
        runs = running_hours(export)
        in_both = (runs["homer"] & runs["ours"]).sum()
        agreement = (runs["homer"] == runs["ours"]).mean()
        rows.append([export, in_both, runs["homer"].sum() - in_both, runs["ours"].sum() - in_both, f"{agreement:.1%}"])
    header = ["", "in both", "only in HOMER Pro", "only in Sunvane", "hours that agree"]
    print_table("Hours in which the generator runs", header, rows)


def print_unfinished_cycles() -> None:
    ours = simulate("cycle_charging")
    rows = []
    for program, hourly in {"HOMER Pro": homers_hours("cycle_charging"), "Sunvane": ours.hourly}.items():
        by_cover = unfinished_cycles(hourly, ours.case).groupby("pv_covers_load")["runs"]
        rows.append([program, *(f"{runs.sum()} of {len(runs)}" for _, runs in by_cover)])
    header = ["", "PV is short of the load", "PV covers the load"]
    print_table("Hours in which the generator runs on, with a cycle under its set point", header, rows)


if __name__ == "__main__":
    for export in EXPORTS:
        print_yearly_totals(export)
    print_running_hours()
    print_unfinished_cycles()
