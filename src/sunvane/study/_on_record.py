"""The usual way: complete the site's record, size on it, and size again at each end of its doubt."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import pandas as pd

from sunvane._errors import SunvaneError, quietly, warn
from sunvane._wording import spelled
from sunvane.sizing import Case, Design, case_change, case_site, synthesis_settings
from sunvane.study._cost import case_for_made_hours
from sunvane.study._options import YEARS_OPTIONS
from sunvane.study._plan import StudyPlan
from sunvane.study._resizing import Resizing, resize
from sunvane.study._steps import FinishedStep, Step
from sunvane.study._work import Outcome, SizingWeather, Work
from sunvane.timeseries import Table, select_rows, sources_of_values, value_sources, whole_years_in
from sunvane.weather import TASKS, WeatherExport, YearsSettings, export_weather, exported_table, gather_inputs
from sunvane.weather.completion import (
    SOLAR,
    WIND,
    Candidate,
    at_end_of_doubt,
    column_of,
    comparison_row,
    completed_table,
    finish_completion,
    has_known_bias,
    likely_bias_of_mean,
)

_NEGLIGIBLE_BIAS = 0.001  # of a whole column's mean
_MIN_MEASURED_SHARE = 0.9  # of a period, for it to count as measured years


def size_on_record(work: Work, picked: Mapping[str, Candidate]) -> Outcome:
    plan = work.plan
    completion = _complete(work, picked)
    record = completed_table(completion.result)
    case = _case_for(record, plan.case)
    resources = _resources_of(case, record)
    weather = _export(work, record, case, completion)
    design = work.size(weather)

    figures: dict[str, Any] = {"turbines_left_out": plan.case.turbine is not None and case.turbine is None}
    measured = plan.whole_record or _measured_years(record, resources, plan.has_doubt)
    if measured is not None:
        figures |= work.run_on_measurements(case, design, lambda: measured)
    if plan.has_doubt:
        figures |= _size_at_ends_of_doubt(work, record, weather, design)
    if plan.whole_record is not None:
        whole_record = plan.whole_record
        result = _resize(work, "whole_record", case, design, lambda: {"whole_record": whole_record})
        figures["whole_record"] = result["whole_record"]
    return Outcome(weather, design, figures)


def _complete(work: Work, picked: Mapping[str, Candidate]) -> FinishedStep:
    plan = work.plan
    assert plan.completion is not None
    trainings = {candidate.training_step: work.finished[candidate.training_step] for candidate in plan.candidates}
    comparison = [
        comparison_row(candidate, trainings[candidate.training_step].result.summary, candidate in picked.values())
        for candidate in plan.candidates
    ]
    models = {task: candidate.model for task, candidate in picked.items()}
    settings = {
        "tasks": list(plan.completion.resources),
        "reference": plan.completion.reference_facts(),
        "synthesis": asdict(plan.completion.settings.synthesis),
        "timeline_site": vars(plan.completion.timeline.site),
    }
    fill = partial(finish_completion, plan.completion, models, comparison)
    return work.run(Step("complete", "complete", fill, trainings, settings))


def _is_whole(record: Table, task: str) -> bool:
    name = column_of(task, record.step)
    return name in record.frame and bool(record.frame[name].notna().all())


def _case_for(record: Table, case: Case) -> Case:
    """Without its turbines, if no wind could be had. A study stops rather than do without the sun."""
    more = spelled(
        "reference.path=FILE, fetch.source=nasa_power or a saved model", "a reference, fetch or a saved model"
    )
    if case.pv and not _is_whole(record, SOLAR):
        raise SunvaneError(
            f"The radiation is not known for every season, and the data have no sunshine or temperature range to "
            f"estimate it from. Give {more}, or drop PV with {case_change('pv', None)}."
        )
    if case.turbine and not _is_whole(record, WIND):
        lack = "is not known for every season" if WIND in record.frame else "was not measured"
        if case.pv is None:
            raise SunvaneError(f"The wind {lack}. Give {more}.")
        warn(f"The wind {lack}, so turbines were left out. To weigh them too, give {more}.")
        return case.with_changes({"turbine": None})
    return case


def _resources_of(case: Case, record: Table) -> list[str]:
    components = {SOLAR: case.pv, WIND: case.turbine}
    return [column_of(task, record.step) for task, component in components.items() if component is not None]


def _without_broken_resources(record: Table) -> Table:
    """The case does without those, so their gaps must not shorten the weather years."""
    unused = [column_of(task, record.step) for task in (SOLAR, WIND) if not _is_whole(record, task)]
    return replace(record, frame=record.frame.drop(columns=unused, errors="ignore"))


def _export(work: Work, record: Table, case: Case, completion: FinishedStep) -> SizingWeather:
    """The hours are always written, for HOMER. They are sized on only if the user has said how to make them."""
    plan = work.plan
    if whole_years_in(record) == 0:
        days = (record.frame["time"].iloc[-1] - record.frame["time"].iloc[0]).days + 1
        more = spelled("A longer reference.path, or fetch.source=nasa_power,", "A longer reference, or fetch,")
        raise SunvaneError(f"The record covers {days} days, and a design needs a year. {more} lengthens it.")
    make_years = partial(_weather_years, plan, record)
    step = work.run(Step("export", "export", make_years, {"data": completion}, asdict(_years_settings(plan))))
    hourly_case = case_for_made_hours(case)
    if plan.options["export"]:
        return SizingWeather(exported_table(step.result), hourly_case, "the study's weather years", step)
    name = "the completed record" if plan.has_doubt else plan.source
    return SizingWeather(record, case if record.step_hours >= 24 else hourly_case, name, completion)


def _weather_years(plan: StudyPlan, record: Table) -> WeatherExport:
    options = plan.options["export"]
    inputs = gather_inputs(
        _without_broken_resources(record),
        {argument: options.get(argument) for argument in TASKS},
        station=None,
        site=None,
        wind_height=options.get("wind_height"),
        case_site=case_site(plan.case),
    )
    return export_weather(inputs, _years_settings(plan), options.get("only_tested", False))


def _years_settings(plan: StudyPlan) -> YearsSettings:
    given = {name: value for name, value in plan.options["export"].items() if name in YEARS_OPTIONS}
    return YearsSettings(**given, seed=plan.seed, synthesis=synthesis_settings(plan.case))


def _measured_years(record: Table, resources: list[str], has_estimates: bool) -> Table | None:
    """From the first row in which all of the `resources` were measured to the last, if that is a measured year."""
    if not has_estimates:
        return record
    sources = pd.DataFrame({name: sources_of_values(record, name) for name in resources})
    measured_rows = sources.index[(sources == value_sources.MEASURED).all(axis="columns")]
    if measured_rows.empty:
        return None
    sources = sources.loc[measured_rows[0] : measured_rows[-1]]
    by_day = sources[(sources != value_sources.NIGHT).all(axis="columns")]
    period = select_rows(record, sources.index)
    if (by_day == value_sources.MEASURED).all(axis="columns").mean() < _MIN_MEASURED_SHARE:
        return None
    return period if whole_years_in(period) else None


def _size_at_ends_of_doubt(work: Work, record: Table, weather: SizingWeather, design: Design) -> dict[str, Any]:
    plan = work.plan
    names = _resources_of(weather.case, record)
    if all(likely_bias_of_mean(record, name) < _NEGLIGIBLE_BIAS for name in names):
        is_known = all(has_known_bias(record, name) for name in names)
        work.runner.skip("doubt", "the estimates are too few to matter" if is_known else "the likely bias is not known")
        return {}

    def ends() -> dict[str, Table]:
        tables = {"low": at_end_of_doubt(record, names, -1), "high": at_end_of_doubt(record, names, +1)}
        if not plan.options["export"]:
            return tables
        with quietly():
            return {end: _weather_years(plan, table).table for end, table in tables.items()}

    return {"doubt": _resize(work, "doubt", weather.case, design, ends)}


def _resize(
    work: Work, name: str, case: Case, design: Design, weathers: Callable[[], Mapping[str, Table]]
) -> dict[str, Any]:
    plan = work.plan

    def size_again() -> Resizing:
        search = plan.options["size"].get("search", "auto")
        return resize(case, design, weathers(), load=plan.load, search=search, seed=plan.seed)

    step = work.run(Step(name, "resize", size_again, {"design": work.finished["size"]}, {"name": name}))
    return dict(step.result.summary["weathers"])
