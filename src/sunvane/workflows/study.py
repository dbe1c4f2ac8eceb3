"""`sunvane study`: read, train and compare, pick, export, size, price the errors, vary, and report."""

import re
import shutil
from dataclasses import asdict, dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any

import yaml

from sunvane._errors import SunvaneError, warn
from sunvane.reports import write_report
from sunvane.results import flattened, json_values, print_table
from sunvane.sizing import Case
from sunvane.timeseries import Site, Table, one_station
from sunvane.workflows.config import settings as command_settings
from sunvane.workflows.execution import Job, Steps
from sunvane.workflows.inputs import DataConfig, LoadConfig, SiteConfig, load_demand, load_table
from sunvane.workflows.output import Run, recording

FORMAT_VERSION = 1
_KEYS = {"solar": "solar", "wind_speed": "wind"}  # of export, for each task
_FIGURES = ("design", "npc", "coe", "lpsp", "renewable_fraction", "fuel_litres", "currency", "uncertainty")


@dataclass
class Models:
    solar: list[str]
    wind_speed: list[str]


@dataclass
class Config:
    format_version: int
    study: str | None
    name: str | None
    data: DataConfig
    site: SiteConfig
    case: Case
    load: LoadConfig
    models: Models
    seed: int
    out: str | None
    train: dict[str, Any] = field(default_factory=dict)
    export: dict[str, Any] = field(default_factory=dict)
    size: dict[str, Any] = field(default_factory=dict)
    cost: dict[str, Any] | None = field(default_factory=dict)
    sensitivity: dict[str, Any] | None = field(default_factory=dict)


def run(config: Config) -> None:
    if config.format_version > FORMAT_VERSION:
        raise SunvaneError(f"The study has format_version {config.format_version}. Upgrade Sunvane to read it.")
    if config.case.worst_month:
        raise SunvaneError("The case uses worst_month in place of weather. Add case.worst_month=null.")
    site = SiteConfig(**vars(Site(**vars(config.site)).filled_from(Site(**vars(config.case.site)))))
    config = replace(config, site=site if config.data.path else config.site)
    name = config.name or f"{config.case.name} at {Path(config.data.path or config.data.name or '').stem}"
    for step in ("train", "export", "size", "cost", "sensitivity"):  # a slip in the last must not cost the others' time
        _job(config, step)
    for draft in Path(str(config.out)).glob(".draft-*"):  # of a study that was killed
        shutil.rmtree(draft, ignore_errors=True)
    with recording("study", config, f"study {name}") as record:
        steps, table = Steps(Path(str(config.out), "steps")), one_station(load_table(config.data, config.site))
        demand = load_demand(config.load, config.case)
        data, load = [table.digest(), vars(table.site), table.wind_height], demand and demand.digest()
        steps.run({"read": _job(config, "inspect")}, data)
        trained = _train(config, table, steps, data)
        picked = {task: min(names, key=lambda name: _error(steps.results[name])) for task, names in trained.items()}
        weather, made_from = config.data, data
        if picked:
            steps.run({"export": _on_predictions(config, "export", steps, picked)}, [data, _ids(steps, picked)])
            weather = DataConfig(path=str(steps.folder / "export" / "weather.csv"))
            made_from = [steps.results["export"]["run_id"]]
        steps.run({"size": _job(config, "size", weather=weather)}, [made_from, load])
        if config.cost is not None:
            _price(config, steps, trained, picked, [data, load])
        if config.sensitivity is not None:
            steps.run({"sensitivity": _job(config, "sensitivity", weather=weather)}, [made_from, load])
        _record(record, config, name, steps, trained, picked)


def _job(config: Config, command: str, chosen: dict[str, Any] | None = None, **given: Any) -> Job:
    """The command's defaults, then what the study shares among its steps, and its section for this one."""
    schema = import_module(f"sunvane.workflows.{command}").Config
    section = dict(flattened(getattr(config, command, None) or {}, "."))
    settings = command_settings(command, schema, section | (chosen or {}))
    shared = {key: getattr(config, key) for key in ("site", "case", "load", "seed") if hasattr(settings, key)}
    if hasattr(settings, "data"):
        shared["data"] = type(settings.data)(**vars(config.data))
    if own := [key for key in section if key.partition(".")[0] in (*shared, "out")]:
        raise SunvaneError(f"{command}.{own[0]} is shared by all steps. Give it as {own[0]}.")
    return Job(command, replace(settings, **shared, **given))


def _train(config: Config, table: Table, steps: Steps, data: Any) -> dict[str, list[str]]:
    """The steps' names, for each task that the case needs."""
    needs = {"solar": (config.case.pv, ["ghi", "irradiation"]), "wind_speed": (config.case.turbine, ["wind_speed"])}
    jobs: dict[str, Job] = {}
    names = {}
    for task, (component, columns) in needs.items():
        if component and not table.frame.filter(columns).notna().any(axis=None):
            part = "pv" if task == "solar" else "turbine"
            raise SunvaneError(f"The data have no {columns[-1]} for the case's {part}. Add it, or case.{part}=null.")
        if component and (models := getattr(config.models, task)):
            names[task] = [re.sub(r"\W+", "_", f"train_{task}_{Path(model).stem}") for model in models]
            jobs |= {
                name: _job(config, "train", {"task": task, "model": model})
                for name, model in zip(names[task], models, strict=True)
            }
    steps.run(jobs, data)
    return names


def _error(result: dict[str, Any]) -> float:
    if "validation" not in result:
        raise SunvaneError("Models are picked by their validation error. Give train.interval, or use blocks.")
    return float(result["validation"]["rmse"])


def _ids(steps: Steps, models: dict[str, str]) -> list[str]:
    return [steps.results[name]["run_id"] for name in models.values()]


def _on_predictions(config: Config, command: str, steps: Steps, models: dict[str, str]) -> Job:
    return _job(config, command, {_KEYS[task]: str(steps.folder / name) for task, name in models.items()})


def _price(config: Config, steps: Steps, trained: dict[str, list[str]], picked: dict[str, str], inputs: Any) -> None:
    """Each model, with the other resource as measured."""
    for task in picked:
        for name in trained[task]:
            job = _on_predictions(config, "cost", steps, {task: name})
            try:
                steps.run({name.replace("train", "cost", 1): job}, [inputs, steps.results[name]["run_id"]])
            except SunvaneError as error:
                warn(f"The cost of error is not known. {error}")


def _record(
    record: Run, config: Config, name: str, steps: Steps, trained: dict[str, list[str]], picked: dict[str, str]
) -> None:
    sized, results = steps.results["size"], steps.results
    models = [
        {"task": task, "model": results[step]["model"], "step": step, "picked": step == picked[task]}
        | {f"{rows}_rmse": results[step][rows]["rmse"] for rows in ("validation", "test")}
        | {key: results.get(step.replace("train", "cost", 1), {}).get(key) for key in ("extra_cost", "real_lpsp")}
        for task, names in trained.items()
        for step in names
    ]
    record.result |= {"name": name} | {key: sized[key] for key in _FIGURES if key in sized} | {"models": models}
    record.result["steps"] = {
        step: {"run_id": result["run_id"], "reused": step in steps.reused} for step, result in results.items()
    }
    record.metrics |= {key: sized[key] for key in ("npc", "coe", "lpsp")}
    settings = yaml.safe_dump(
        json_values(asdict(replace(config, study=None, out=None))),
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
    )
    write_report(record.folder / "report.html", name, steps.folder, results, models, settings)
    if models:
        rows = [
            [
                *(
                    f"{one['task']}: {one['model']}{', picked' * one['picked']}",
                    one["validation_rmse"],
                    one["test_rmse"],
                ),
                *(None if one[key] is None else f"{one[key]:.2%}" for key in ("extra_cost", "real_lpsp")),
            ]
            for one in models
        ]
        print_table("Models", ["", "validation RMSE", "test RMSE", "extra cost", "real LPSP"], rows)
    design = sized["design"] | {"generators_kw": sum(sized["design"]["generators_kw"])}
    figures = [f"{sized['npc']:,.0f} {sized['currency']}", sized["coe"], f"{sized['lpsp']:.2%}"]
    print_table(name, [*design, "NPC", "COE/kWh", "LPSP"], [[*(f"{size:g}" for size in design.values()), *figures]])
