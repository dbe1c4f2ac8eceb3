"""`sunvane size`."""

import time
from dataclasses import dataclass

from sunvane._files import write_csv
from sunvane.reports._alternatives import plot_pareto
from sunvane.sizing._grid import RANKED, architectures, pareto
from sunvane.sizing._search import judge, search
from sunvane.workflows._project import ProjectConfig, read_project
from sunvane.workflows._run import recording
from sunvane.workflows._system import design_of, print_designs, print_details, record_design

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

        among = f"all {found.designs:,}" if found.proven else f"{found.evaluations:,} searched among {found.designs:,}"
        title = f"{case.name}: the cheapest of {among} designs, with LPSP at most {case.constraints.max_lpsp:.2%}"
        print_designs(case, ranking[ranking["feasible"]].head(_PRINTED), f"{title}. Costs in {case.currency}.")
        if len(kinds) > 1:
            print_designs(case, kinds, "The best found of each architecture")
        print_details(record.result)
