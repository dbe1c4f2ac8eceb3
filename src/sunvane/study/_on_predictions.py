"""The papers' way: size on the picked models' predictions alone, and price each model's errors."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import partial

from sunvane._errors import SunvaneError, quietly, warn
from sunvane.sizing import Design, case_site, synthesis_settings
from sunvane.study._cost import DesignFinder, case_for_made_hours, price_errors, rows_to_price
from sunvane.study._options import YEARS_OPTIONS, Options
from sunvane.study._plan import StudyPlan
from sunvane.study._steps import FinishedStep, Step
from sunvane.study._work import Outcome, SizingWeather, Work
from sunvane.timeseries import Table, is_completed, select_rows
from sunvane.weather import (
    TASKS,
    WeatherInputs,
    YearsSettings,
    count_real_years,
    export_weather,
    exported_table,
    gather_inputs,
    weather_years,
)
from sunvane.weather.completion import Candidate

MIN_WEATHER_YEARS = 10  # with fewer, a limit that must hold in 90 % of the years must hold in all

_ARGUMENT_OF_TASK = {task: argument for argument, task in TASKS.items()}


def size_on_predictions(work: Work, picked: Mapping[str, Candidate]) -> Outcome:
    """Without any model, it sizes on the records themselves."""
    plan = work.plan
    weather = _export(work, picked) if picked else SizingWeather(plan.records, plan.case, plan.source)
    design = work.size(weather)
    figures = {}
    if picked or is_completed(plan.records):
        figures = work.run_on_measurements(plan.case, design, partial(_measured_weather, plan))
    elif not plan.is_from_means:
        figures = work.run_on_measurements(plan.case, design, lambda: plan.records)
    if "cost" in plan.options:
        _price_models(work, picked, weather.table, design)
    return Outcome(weather, design, figures)


def _export(work: Work, picked: Mapping[str, Candidate]) -> SizingWeather:
    plan = work.plan
    trainings = _trainings(work, picked)
    options = plan.options["export"]
    only_tested = options.get("only_tested", False)
    inputs = _weather_inputs(plan, trainings, options)
    settings = _years_settings(plan, inputs.tested() if only_tested else inputs, options)
    make_years = partial(export_weather, inputs, settings, only_tested)
    step = work.run(Step("export", "export", make_years, trainings, asdict(settings)))
    case = case_for_made_hours(plan.case) if plan.records.step_hours >= 24 else plan.case
    return SizingWeather(exported_table(step.result), case, "the study's weather years", step)


def _price_models(work: Work, picked: Mapping[str, Candidate], weather: Table, design: Design) -> None:
    """Price the design that each model leads to, beside the picked model of the other task."""
    plan = work.plan
    search = plan.options["cost"].get("search", "auto")
    finder = DesignFinder(case_for_made_hours(plan.case), plan.load, search, plan.seed)
    finder.remember(weather, design)
    for candidate in plan.candidates:
        try:
            work.run(_cost_step(work, candidate, picked, finder))
        except SunvaneError as error:
            warn(f"The cost of error is not known. {error}")


def _cost_step(work: Work, candidate: Candidate, picked: Mapping[str, Candidate], finder: DesignFinder) -> Step:
    plan = work.plan
    trainings = _trainings(work, {**picked, candidate.task: candidate})
    options = plan.options["export"] | plan.options["cost"]
    inputs = _weather_inputs(plan, trainings, options)
    settings = _years_settings(plan, rows_to_price(inputs), options)
    price = partial(price_errors, inputs, settings, finder)
    return Step(candidate.cost_step, "cost", price, {**trainings, "design": work.finished["size"]}, asdict(settings))


def _trainings(work: Work, candidates: Mapping[str, Candidate]) -> dict[str, FinishedStep]:
    """Their steps, under the arguments that take their predictions."""
    return {_ARGUMENT_OF_TASK[task]: work.finished[one.training_step] for task, one in candidates.items()}


def _weather_inputs(plan: StudyPlan, trainings: Mapping[str, FinishedStep], options: Options) -> WeatherInputs:
    sources = {argument: options.get(argument) for argument in TASKS}
    sources |= {argument: step.result for argument, step in trainings.items()}
    return gather_inputs(
        plan.records,
        sources,
        station=None,
        site=None,
        wind_height=options.get("wind_height"),
        case_site=case_site(plan.case),
    )


def _years_settings(plan: StudyPlan, inputs: WeatherInputs, options: Options) -> YearsSettings:
    given = {name: options[name] for name in YEARS_OPTIONS if name in options}
    if "years" not in given:
        with quietly():
            given["years"] = max(count_real_years(inputs), MIN_WEATHER_YEARS)
    return YearsSettings(**given, seed=plan.seed, synthesis=synthesis_settings(plan.case))


def _measured_weather(plan: StudyPlan) -> Table:
    """The records as unbroken hours. What the case does not use is left out, so that its gaps cost no years."""
    case = plan.case
    records = plan.records.measured() if is_completed(plan.records) else plan.records
    unused = []
    if case.pv is None:
        unused += ["ghi", "irradiation"]
    else:
        records = _while_radiation_was_measured(records)
    cools_pv = case.pv is not None and case.pv.model == "detailed"
    is_whole = "wind_speed" in records.frame and records.frame["wind_speed"].notna().all()
    if case.turbine is None and not (cools_pv and is_whole):
        unused += ["wind_speed"]
    records = replace(records, frame=records.frame.drop(columns=unused, errors="ignore"))
    return weather_years(records, seed=plan.seed, synthesis=synthesis_settings(case))


def _while_radiation_was_measured(records: Table) -> Table:
    """Otherwise a longer record of wind would set the period, and the radiation would be left out of it."""
    radiation = records.frame.filter(["ghi", "irradiation"]).dropna(how="all")
    if radiation.empty:
        return records
    return select_rows(records, records.frame.loc[radiation.index[0] : radiation.index[-1]].index)
