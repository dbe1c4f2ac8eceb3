"""From a study's keys to the library's plan, and from its result to the record."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from sunvane._errors import noting_warnings, warn
from sunvane.results import file_patterns
from sunvane.sizing import has_source
from sunvane.study import Study, StudyPlan, carry_out, make_plan, study_name, with_study_file
from sunvane.workflows.inputs import load_demand, read_weather, weather_name
from sunvane.workflows.output import recording
from sunvane.workflows.study._config import Config, StepConfigs, step_configs, step_options
from sunvane.workflows.study._runner import RecordingRunner
from sunvane.workflows.train import forecaster_of

_METRICS = ("npc", "coe", "lpsp", "real_lpsp")


def run(config: Config) -> None:
    configs = step_configs(config)
    with recording("study", config, f"study {_name(config)}", writes=file_patterns(Study)) as record:
        with noting_warnings() as reading_warnings:
            plan = _plan(config, configs)
        runner = RecordingRunner(plan, configs, Path(str(config.out), "steps"), reading_warnings)
        runner.check_folders()
        study = carry_out(plan, runner, reading_warnings)
        record.keep(with_study_file(study, asdict(replace(config, study=None, out=None))))
        record.metrics |= {name: study.summary.get(name) for name in _METRICS}


def _name(config: Config) -> str:
    return config.name or study_name(config.case, weather_name(config.data, config.case))


def _plan(config: Config, configs: StepConfigs) -> StudyPlan:
    if (config.data.path or config.data.name) and has_source(config.case.weather):
        warn("The study's data take the place of the case's own weather, which is not used.")
    case, records = read_weather(config.case, config.data, config.site, "data")
    models: dict[str, Any] = asdict(config.models)  # those of a task that is not needed stay as names
    for task, trainings in configs.trainings.items():
        models[task] = {label: forecaster_of(training) for label, training in trainings.items()}
    return make_plan(
        records,
        case,
        models=models,
        options=step_options(config, configs, records),
        load=load_demand(config.load, case),
        site=config.site.to_site(),
        wind_height=None,
        name=_name(config),
        seed=config.seed,
        source=weather_name(config.data, case),
    )
