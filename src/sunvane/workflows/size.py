"""`sunvane size`."""

import time
from dataclasses import dataclass
from typing import Any

import pandas as pd

from sunvane._files import write_csv
from sunvane.plots import plot_pareto, plot_years
from sunvane.results import print_table
from sunvane.sizing import RANKED, Simulator, architectures, by_year, judge, one_year_optimum, pareto, search, share_met
from sunvane.workflows._system import design_of, print_designs, print_details, record_design
from sunvane.workflows.inputs import ProjectConfig, read_project
from sunvane.workflows.output import Run, recording

_PRINTED = 6


@dataclass
class Config(ProjectConfig):
    search: str
    enumerate_up_to: float
    refine: bool


def run(config: Config) -> None:
    case = config.case
    with recording("size", config, f"size {case.name}") as record:
        simulator = read_project(config, record).simulator()
        started = time.perf_counter()
        found = search(
            simulator, config.search, config.seed, enumerate_up_to=config.enumerate_up_to, refine=config.refine
        )
        effort = {"evaluations": found.evaluations, "seconds": time.perf_counter() - started}
        judge(case, found.ranking.iloc[0])
        ranking = found.ranking.drop(columns="violation")
        if case.worst_month:  # that method lists each pair once, with the fewest batteries that will do
            ranking = ranking[ranking["feasible"]].drop_duplicates(["pv_kw", "turbines"])
        if case.pv and case.pv.module_watts:
            ranking.insert(0, "modules", (ranking["pv_kw"] / case.pv.unit).round().astype(int))
        kinds, front = architectures(case, ranking), pareto(case, ranking)
        for name, table in {"ranking": ranking.head(RANKED), "architectures": kinds, "pareto": front}.items():
            write_csv(table, record.folder / f"{name}.csv")
        plot_pareto(front, ranking.iloc[0], case.currency, record.folder / "pareto.png")
        record_design(record, simulator, found.ranking.iloc[0])
        record.result |= effort | {"designs": found.designs, "proven": found.proven}
        record.result["architectures"] = {
            row["architecture"]: {"design": design_of(case, row)}
            | row[["npc", "coe", "lpsp", "renewable_fraction"]].to_dict()
            for _, row in kinds.iterrows()
        }
        record.metrics |= effort
        if simulator.years > 1 and not case.growth:
            _record_years(record, simulator, config, kinds)

        among = f"all {found.designs:,}" if found.proven else f"{found.evaluations:,} searched among {found.designs:,}"
        title = f"{case.name}: the cheapest of {among} designs, with LPSP at most {case.constraints.max_lpsp:.2%}"
        print_designs(case, ranking[ranking["feasible"]].head(_PRINTED), f"{title}. Costs in {case.currency}.")
        if len(kinds) > 1:
            print_designs(case, kinds, "The best found of each architecture")
        print_details(record.result)
        if "uncertainty" in record.result:
            _print_years(record.result["uncertainty"], case.currency)


def _record_years(record: Run, simulator: Simulator, config: Config, kinds: pd.DataFrame) -> None:
    case, designs = simulator.case, kinds[list(simulator.case.components)].to_numpy(float)
    years = by_year(simulator, designs[0])
    write_csv(years.reset_index(), record.folder / "years.csv")
    plot_years(years["lpsp"], case.constraints.max_lpsp, record.folder / "years.png")
    alone = one_year_optimum(simulator, years, config.search, config.seed, designs)
    extra = record.result["npc"] - alone.figures["npc"]
    found: dict[str, Any] = {"share_met": share_met(simulator, years)}
    found |= {name: {f"p{p}": values.quantile(p / 100) for p in (10, 50, 90)} for name, values in years.items()}
    found |= {"safety_npc": extra, "safety_cost": extra / alone.figures["npc"]}
    one_year = {"year": alone.year, "share_met": alone.share_met} | alone.figures[["npc", "lpsp"]].to_dict()
    one_year["design"] = design_of(case, alone.figures)
    record.result["uncertainty"] = found | {"years": len(years), "one_year": one_year}
    record.metrics["yearly"] = found


def _print_years(found: dict[str, Any], currency: str) -> None:
    labels = {"npc": f"NPC, {currency}", "fuel_litres": "fuel, L", "unmet_kwh": "unmet load, kWh"}
    rows = [[label, *(f"{value:,.0f}" for value in found[name].values())] for name, label in labels.items()]
    rows.append(["LPSP", *(f"{value:.2%}" for value in found["lpsp"].values())])
    print_table(f"Over {found['years']} weather years; P90 is what 90 % stay under", ["", "P10", "P50", "P90"], rows)
    print(
        f"The limit holds in {found['share_met']:.0%} of them. That costs {found['safety_cost']:+.1%} against the best "
        f"design for the median year, which holds in {found['one_year']['share_met']:.0%}."
    )
