"""The report of one design, which `simulate` and `size` share."""

from typing import Any

import pandas as pd

from sunvane._files import write_csv
from sunvane.plots import plot_cash_flow, plot_charge, plot_costs, plot_months, plot_week
from sunvane.results import print_table
from sunvane.sizing import Case, Simulator, against_diesel, cash_flow
from sunvane.workflows.output import Run

# kg for a litre of diesel: HOMER's factors, as Hossain (2017) lists them, and sulphur at 0.33 % of the fuel.
_POLLUTANTS = {"co": 6.5e-3, "unburned_hydrocarbons": 0.72e-3, "particulates": 0.49e-3, "so2": 5.29e-3, "nox": 58e-3}


def design_of(case: Case, row: pd.Series) -> dict[str, Any]:
    design = {name: float(row[name]) for name in ("pv_kw", "converter_kw")}
    design |= {name: int(row[name]) for name in ("turbines", "batteries")}
    modules = {"modules": round(row["pv_kw"] / case.pv.unit)} if case.pv and case.pv.module_watts else {}
    return design | modules | {"generators_kw": [float(row[f"{name}_kw"]) for name in case.named_generators]}


def record_design(run: Run, simulator: Simulator, best: pd.Series) -> None:
    """`best` is a row of figures from `Simulator.evaluate`."""
    case, sizes = simulator.case, best[list(simulator.case.components)].to_numpy(float)
    figures = best.drop([*case.components, "feasible", "violation"], errors="ignore").astype(float).to_dict()
    flows, hourly = cash_flow(simulator, sizes), simulator.trace(sizes)
    by_kind = flows.groupby(["component", "kind"])["present_cost"].sum()
    costs = flows.groupby(flows["component"].where(flows["kind"] != "fuel", "fuel"))["present_cost"].sum()
    absent = [name for name in ("pv", "turbine", "converter", "battery") if getattr(case, name)]
    absent += [*case.named_generators, "fuel"] if case.generators else []
    produced_kwh = best["pv_kwh"] + best["wind_kwh"] + best["generator_kwh"]
    run.result |= {"design": design_of(case, best)} | figures
    run.result |= {
        "capital": flows["cost"][flows["year"] == 0].sum(),
        "excess_fraction": best["excess_kwh"] / produced_kwh if produced_kwh else 0.0,
        "peak_load_kw": hourly["load_kw"].max(),
        "emissions_kg": {"co2": best["co2_kg"]} | {gas: kg * best["fuel_litres"] for gas, kg in _POLLUTANTS.items()},
        "costs": dict.fromkeys(absent, 0.0) | costs.to_dict(),
        "costs_by_kind": {name: own.droplevel(0).to_dict() for name, own in by_kind.groupby("component")},
        "diesel_only": against_diesel(simulator, sizes),
        "currency": case.currency,
    }
    run.metrics |= figures | dict(zip(case.components, sizes, strict=True))

    write_csv(hourly.round(6).rename_axis("time").reset_index(), run.folder / "hourly.csv")
    write_csv(flows, run.folder / "cash_flow.csv")
    plot_months(hourly, run.folder / "months.png")
    plot_week(hourly, run.folder / "week.png", hardest=True)
    plot_week(hourly, run.folder / "typical_week.png", hardest=False)
    if hourly["soc"].notna().any():
        plot_charge(hourly, run.folder / "state_of_charge.png")
    plot_costs(run.result["costs"], case.currency, run.folder / "costs.png")
    plot_cash_flow(flows, case.currency, run.folder / "cash_flow.png")


def print_designs(case: Case, designs: pd.DataFrame, title: str, first: str = "architecture") -> None:
    """With a first column `architecture`, if the table has one, headed `first`."""
    kinds = ["architecture"] if "architecture" in designs else []
    modules = bool(case.pv and case.pv.module_watts)
    header = [
        *[first] * len(kinds),
        "modules" if modules else "PV kW",
        "turbines",
        "batteries",
        "converter kW",
        "generators kW",
    ]
    rows = []
    for _, row in designs.iterrows():
        design = design_of(case, row)
        sizes = [
            f"{design[name]:g}" for name in ("modules" if modules else "pv_kw", "turbines", "batteries", "converter_kw")
        ]
        generators = "+".join(f"{kw:g}" for kw in design["generators_kw"] if kw) or "0"
        figures = [
            row["npc"],
            row["coe"],
            f"{row['lpsp']:.2%}",
            f"{row['renewable_fraction']:.0%}".replace("nan%", "-"),
        ]
        rows.append([*row[kinds], *sizes, generators, *figures, f"{row['fuel_litres']:,.0f}"])
    print_table(title, [*header, "NPC", "COE/kWh", "LPSP", "renewable", "fuel L/yr"], rows)


def print_details(result: dict[str, Any]) -> None:
    print(
        f"\nCapital {result['capital']:,.0f} {result['currency']}. In a mean year: {result['lost_load_hours']:,.0f} "
        f"hours of lost load, {result['excess_fraction']:.0%} excess energy, {result['co2_kg'] / 1000:,.1f} t of CO₂. "
        f"The battery holds {result['autonomy_hours']:.1f} hours of load."
    )
    if diesel := result["diesel_only"]:
        years = diesel["payback_years"]
        payback = "never pays back" if years is None else f"pays back in {years:.1f} years"
        print(f"Diesel alone has an NPC of {diesel['npc']:,.0f}" + (f"; this design {payback}." if years != 0 else "."))
    print(f"Weather: {result['weather']}. {result['alignment']}")
