"""`sunvane cost`: size on predictions, and run that design on the measurements."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.sizing import HOURS_A_YEAR, Case, Simulator, judge, search
from sunvane.timeseries import Origin, Provenance, Table, with_note
from sunvane.workflows._system import design_of, print_designs
from sunvane.workflows.inputs import Inputs, LoadConfig, PredictionsConfig, Project, load_demand, read_inputs, site_of
from sunvane.workflows.output import recording
from sunvane.workflows.tracking import add_metrics

_FIGURES = ["npc", "coe", "lpsp", "assured_lpsp", "fuel_litres"]


@dataclass
class Config(PredictionsConfig):
    case: Case
    load: LoadConfig
    search: str


def run(config: Config) -> None:
    case = config.case
    if case.worst_month:
        raise SunvaneError("The case uses worst_month in place of weather. Add case.worst_month=null.")
    with recording("cost", config, f"cost {case.name}") as record:
        inputs = read_inputs(config)
        if bare := [key for key, run in inputs.runs.items() if "observed" not in run.rows]:
            raise SunvaneError(f"The {bare[0]} predictions have no measurements beside them. Give a folder of train.")
        measured, predicted = (_simulator(config, inputs, column) for column in ("observed", "predicted"))
        best, promised = (
            search(one, config.search, inputs.config.seed).ranking.iloc[0] for one in (measured, predicted)
        )
        judge(case, best)
        judge(case, promised)
        real = pd.DataFrame(measured.evaluate(promised[list(case.components)].to_numpy(float)[None])).iloc[0]
        designs = {"promised": promised, "real": real, "best": best}
        price = {"extra_cost": real["npc"] / best["npc"] - 1, "extra_npc": real["npc"] - best["npc"]}
        price |= {"real_lpsp": real["lpsp"], "real_assured_lpsp": real.get("assured_lpsp", real["lpsp"])}
        record.result |= price | {name: _figures(case, row) for name, row in designs.items()}
        record.result |= {"currency": case.currency, "measured_years": measured.years, "sources": inputs.note.sources}
        record.metrics |= price | {
            f"{key}_test_rmse": run.result.get("test", {}).get("rmse") for key, run in inputs.runs.items()
        }
        for run in inputs.runs.values():
            if run.result["run_id"] and not add_metrics(run.result["run_id"], price, {"priced_on": case.name}):
                warn("A training run is not in this MLflow store, so has no cost.")
        labels = ["sized on predictions", "the same, on measurements", "sized on measurements"]
        print_designs(case, pd.DataFrame(designs.values()).assign(architecture=labels), f"Costs in {case.currency}", "")
        print(
            f"The predictions cost {price['extra_cost']:+.1%}. Their design's real LPSP is {real['lpsp']:.2%}, "
            f"against a limit of {case.constraints.max_lpsp:.2%}."
        )


def _simulator(config: Config, inputs: Inputs, column: str) -> Simulator:
    hours, note = inputs.hours(column, only_tested=True)[0], inputs.note
    if len(hours) < HOURS_A_YEAR:
        raise SunvaneError(
            f"The test rows cover {len(hours) // 24} days, not a year. Raise split.test, or use split=blocks."
        )
    origins = Provenance(origins={name: Origin(name, "") for name in hours})
    weather = with_note(Table(hours.rename_axis("time").reset_index(), "hour", note.site, origins), note)
    case = config.case
    load = load_demand(config.load, case)
    return Project(case, weather, load, site_of(weather, note.site), column, inputs.config.seed).simulator()


def _figures(case: Case, row: pd.Series) -> dict[str, Any]:
    return {"design": design_of(case, row)} | row.filter(_FIGURES).to_dict()
