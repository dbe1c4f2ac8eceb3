"""From a study's keys to the library's plan, and from its result to the record."""

from dataclasses import asdict, replace
from pathlib import Path

from sunvane._errors import noting_warnings, warn
from sunvane.results import file_patterns
from sunvane.sizing import Case, case_site, has_source
from sunvane.study import (
    DEMO_HEADING,
    StartingRecord,
    Study,
    StudyPlan,
    carry_out,
    check_weather_choice,
    default_models,
    located,
    make_plan,
    needs_task,
    refuse_site_without_weather,
    starting_record,
    study_name,
    with_study_file,
)
from sunvane.workflows.complete import library_models, named_models, read_reference
from sunvane.workflows.inputs import asking_about_load_too, load_demand, read_weather, warn_of_unused_keys, weather_name
from sunvane.workflows.output import recording
from sunvane.workflows.study._config import (
    Config,
    StepConfigs,
    check_steps,
    has_own_train_keys,
    in_current_format,
    step_configs,
    step_options,
)
from sunvane.workflows.study._runner import RecordingRunner
from sunvane.workflows.tracking import DataSet

_METRICS = ("npc", "coe", "lpsp", "real_lpsp", "distinct_years")


def run(config: Config) -> None:
    is_old_file = config.format_version < 2 and config.weather is None
    config = in_current_format(config)
    configs = step_configs(config)
    with recording("study", config, f"study {_name(config)}", writes=file_patterns(Study)) as record:
        with noting_warnings() as reading_warnings:
            if is_old_file:
                warn("A study of format_version 1 sizes on predictions. To use the measurements, add weather: best.")
            plan = _plan(config, configs)
        runner = RecordingRunner(plan, configs, Path(str(config.out), "steps"), reading_warnings)
        runner.check_folders()
        check_steps(configs, plan)
        if plan.whole_record is not None:
            print(DEMO_HEADING, flush=True)
        study = carry_out(plan, runner, reading_warnings)
        record.keep(with_study_file(study, asdict(replace(config, study=None, out=None))))
        record.metrics |= {name: study.summary.get(name) for name in _METRICS}
        record.data_sets.append(_data_set(plan))


def _data_set(plan: StudyPlan) -> DataSet:
    """The records that the study started from. Each step logs what it read itself."""
    path = plan.source if Path(plan.source).suffix else None
    data_set = DataSet(Path(plan.source).stem, plan.records.digest(), "weather", path)
    return data_set.describing(plan.records.frame, plan.records.step)


def _name(config: Config) -> str:
    return config.name or study_name(config.case, _source(config))


def _has_only_a_reference(config: Config) -> bool:
    has_data = config.data.path or config.data.name or has_source(config.case.weather)
    return bool(config.reference.is_given or config.fetch.source) and not has_data


def _source(config: Config) -> str | None:
    if _has_only_a_reference(config):
        return config.reference.path or config.reference.name or config.fetch.source
    return weather_name(config.data, config.case)


def _start(config: Config) -> tuple[Case, StartingRecord]:
    """The case comes back too, since a wind height that is given for its own weather becomes part of it."""
    site = config.site.to_site()
    if _has_only_a_reference(config):
        warn_of_unused_keys(config.data, "data", "where no file is read", used=["wind_height"])
        return config.case, StartingRecord(None, _source(config))
    has_data = bool(config.data.path or config.data.name)
    is_example = not has_data and not has_source(config.case.weather)
    if is_example:
        refuse_site_without_weather(config.case, site)
    if has_data and has_source(config.case.weather):
        warn("The study's data take the place of the case's own weather, which is not used.")
    with asking_about_load_too(config.load, config.case):
        case, records = read_weather(config.case, config.data, config.site, "data")
    if records is None:  # the case has monthly means
        return case, starting_record(None, case, site, None, has_reference=False)
    return case, StartingRecord(located(case, records, site, None), _source(config), is_example)


def _plan(config: Config, configs: StepConfigs) -> StudyPlan:
    assert config.weather is not None
    check_weather_choice(config.weather, asks_to_complete=bool(config.reference.is_given or config.fetch.source))
    case, start = _start(config)
    site = config.site.to_site()
    named = named_models(config.models)
    usual_names = default_models(case, start, config.weather)
    default_names = {task: list(usual_names[task]) for task in named if named[task] is None and needs_task(case, task)}
    plan = make_plan(
        start,
        case,
        reference=read_reference(config.reference, config.fetch, start.table, site.filled_from(case_site(case))),
        weather=config.weather,
        models=library_models(named, configs.training_of),
        defaults=library_models(default_names, configs.training_of),
        options=step_options(config, configs, start.table),
        load=load_demand(config.load, case),
        site=site,
        wind_height=config.data.wind_height,
        name=_name(config),
        seed=config.seed,
    )
    if not plan.candidates and has_own_train_keys(config):
        warn("No model is trained, so the keys under train have no effect.")
    return plan
