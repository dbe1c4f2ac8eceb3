"""`sunvane sensitivity`."""

import itertools
import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane._files import write_csv
from sunvane._parallel import parallel_map
from sunvane.plots import plot_one_way, plot_two_way
from sunvane.results import print_table
from sunvane.sizing import Case, architectures, judge, search, usual_names, value_of, varied
from sunvane.workflows._system import design_of
from sunvane.workflows.inputs import Project, ProjectConfig, read_project
from sunvane.workflows.output import recording

_QUICK_AT_EACH_POINT = 20_000  # design-years
_FIGURES = ["npc", "coe", "lpsp", "renewable_fraction", "fuel_litres"]


@dataclass
class Config(ProjectConfig):
    vary: list[str] | None
    factors: list[float]
    values: list[Any] | None
    two_way: bool
    search: str


def run(config: Config) -> None:
    case = config.case
    with recording("sensitivity", config, f"sensitivity {case.name}") as record:
        levels = _levels(config)
        if config.two_way:
            points = [dict(zip(levels, values, strict=True)) for values in itertools.product(*levels.values())]
        else:
            points = [{name: value} for name, values in levels.items() for value in values]
        project = read_project(config, record)
        cases = [_changed(project.case, point) for point in points]  # all are checked before the first search
        ranking = search(project.simulator(), config.search, config.seed).ranking
        judge(case, base := ranking.iloc[0])
        starts = architectures(case, ranking)[list(case.components)].to_numpy(float)
        jobs = [
            (changed, base if _is_base(case, point) else None) for point, changed in zip(points, cases, strict=True)
        ]
        optima = parallel_map(partial(_optimum, project, config.search, starts), jobs, "Sizing at each point")
        rows = [point | optimum for point, optimum in zip(points, optima, strict=True)]
        table = pd.DataFrame(rows)
        if not config.two_way:
            table.insert(0, "varied", [next(iter(point)) for point in points])
            table.insert(1, "value", [next(iter(point.values())) for point in points])
            table.insert(
                2, "factor", [value / (value_of(case, name) or np.nan) for name, value in table.iloc[:, :2].to_numpy()]
            )
            table = table.drop(columns=list(levels))
        table["npc_change"] = table["npc"] / base["npc"] - 1
        write_csv(table, record.folder / "sensitivity.csv")
        record.result |= {"design": design_of(case, base), "npc": base["npc"], "currency": case.currency}
        record.result["points"] = table.to_dict("records")
        record.metrics |= {"npc": base["npc"], "lowest_npc": table["npc"].min(), "highest_npc": table["npc"].max()}
        plot = plot_two_way if config.two_way else plot_one_way
        plot(table, case.currency, record.folder / "sensitivity.png")
        _print(case, table, base)


def _levels(config: Config) -> dict[str, list[float]]:
    names = list(dict.fromkeys(config.vary or usual_names(config.case)))
    if config.two_way and len(names) != 2:
        raise SunvaneError("two_way=true needs two things to vary, as in vary=[fuel_price,sun].")
    if config.values is None:
        if zero := [name for name in names if value_of(config.case, name) == 0]:
            raise SunvaneError(f"{zero[0]} is 0, so no factor changes it. Give values=[[A,B,C]] instead.")
        lists = [[factor * value_of(config.case, name) for factor in config.factors] for name in names]
    else:
        lists = config.values if all(isinstance(item, list) for item in config.values) else [config.values]
    if len(lists) != len(names) or not all(own and all(isinstance(v, int | float) for v in own) for own in lists):
        raise SunvaneError(f"values must hold a list of numbers for each of {', '.join(names)}, as in [[1,2],[3,4]].")
    return {name: sorted({round(float(value), 9) for value in own}) for name, own in zip(names, lists, strict=True)}


def _changed(case: Case, point: dict[str, float]) -> Case:
    for name, value in point.items():
        case = varied(case, name, value)
    return case


def _is_base(case: Case, point: dict[str, float]) -> bool:
    return all(np.isclose(value, value_of(case, name), rtol=1e-9) for name, value in point.items())


def _optimum(project: Project, method: str, starts: np.ndarray, job: tuple[Case, pd.Series | None]) -> dict[str, Any]:
    """Searched again, from the best design of each architecture. Figures are NaN where nothing is feasible."""
    case, known = job
    with warnings.catch_warnings(action="ignore", category=SunvaneWarning):  # the base case has said them
        found = (
            None
            if known is not None
            else search(
                project.simulator(case), method, project.seed, enumerate_up_to=_QUICK_AT_EACH_POINT, starts=starts
            )
        )
    best = known if found is None else found.ranking.iloc[0]
    assert best is not None
    if not best["feasible"]:
        return {"feasible": False} | dict.fromkeys([*case.components, *_FIGURES], np.nan)
    judge(case, best)
    kind = architectures(case, best.to_frame().T.infer_objects())["architecture"].iloc[0]
    return {"feasible": True, "architecture": kind} | best[[*case.components, *_FIGURES]].to_dict()


def _print(case: Case, table: pd.DataFrame, base: pd.Series) -> None:
    sizes = [name for name, part in case.components.items() if part]
    rows = [
        [
            *(f"{value:g}" if isinstance(value, float) else value for value in row.iloc[:2]),
            *(f"{row[name]:g}" if row["feasible"] else None for name in sizes),
            *((row["npc"], f"{row['npc_change']:+.2%}") if row["feasible"] else ("infeasible", None)),
        ]
        for _, row in table.iterrows()
    ]
    title = f"{case.name}: the best design at each point. The base NPC is {base['npc']:,.0f} {case.currency}."
    print_table(title, [*table.columns[:2], *sizes, "NPC", "change"], rows)
