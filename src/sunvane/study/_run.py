"""The steps of a study, in order: read, compare models, complete the record, size, weigh the doubt, and vary."""

from sunvane._errors import noting_warnings, passing_on_warnings
from sunvane.sizing import Case, case_site, checked_copy
from sunvane.study._on_predictions import size_on_predictions
from sunvane.study._on_record import size_on_record
from sunvane.study._options import Options
from sunvane.study._plan import StudyPlan, check_weather_choice, default_models, make_plan
from sunvane.study._records import starting_record
from sunvane.study._result import Study, make_study
from sunvane.study._steps import StepRunner
from sunvane.study._work import Work
from sunvane.timeseries import Site, TableLike, as_table, check_site
from sunvane.weather.completion import FetchLike, ModelsLike, fetched_reference


def run_study(
    data: TableLike | None = None,
    case: Case | None = None,
    *,
    reference: TableLike | None = None,
    fetch: FetchLike | None = None,
    weather: str = "best",
    models: ModelsLike | None = None,
    load: TableLike | None = None,
    site: Site | None = None,
    wind_height: float | None = None,
    name: str | None = None,
    train: Options | None = None,
    complete: Options | None = None,
    export: Options | None = None,
    size: Options | None = None,
    cost: Options | bool | None = True,
    sensitivity: Options | bool | None = True,
    seed: int = 0,
) -> Study:
    """Go from a site's records to a recommended design, as `sunvane study` does.

    The record is completed: measured where it was measured, and estimated elsewhere. The system is sized on all of its
    years, and again with the estimates at each end of their likely bias. A whole record gives the design of `size`.

    Parameters
    ----------
    data : one station's records. None is the case's own weather, or else the reference, or else the demo.
    case : None is the example village.
    reference, fetch, models : as for `complete`. Models are trained only for what is missing.
    weather : "best" is the completed record. "predicted" sizes on the picked models' predictions alone, as the papers
        do, and prices each model's errors. It compares "anfis" and "boosted_trees" unless `models` names others.
    load : a year or more of load in kW, in place of the case's.
    site, wind_height : come before what the data say. The height is in m.
    name : the report's title.
    train : arguments of `cross_validate`. The split is "blocks" by default, so that every row is predicted unseen.
    complete : the arguments `routes`, `adaptation`, `coastal` and `trust_flagged` of `complete`.
    export : arguments of `weather_years`. By default every real year is used; predictions repeat to make at least ten.
    size : arguments of `size`.
    cost : arguments of `cost_of_error`, for "predicted". It makes its years as `export` does. False or None skips it.
    sensitivity : arguments of `sensitivity`, by default at 20 % more and less. False or None skips it.
    seed : for every step.

    Returns
    -------
    A `Study`, with `.design`, `.summary`, `.models`, each step's own result, and `.report(path)`.

    Examples
    --------
    >>> import warnings
    >>> case = sv.Case.example("village").with_changes({"turbine": None, "generators": []})
    >>> with warnings.catch_warnings(action="ignore"):  # one year is too short to show a bad one
    ...     study = sv.run_study(sv.read_builtin("miami"), case, sensitivity=False)
    >>> study.design == sv.size(case, sv.read_builtin("miami")).design
    True
    >>> study.report("report.html").name
    'report.html'
    """
    options = {
        "train": train or {},
        "complete": complete or {},
        "export": export or {},
        "size": size or {},
        "cost": cost,
        "sensitivity": sensitivity,
    }
    with noting_warnings() as messages:
        case = Case.example("village") if case is None else checked_copy(case)
        check_site(site)
        has_reference = reference is not None or fetch is not None
        check_weather_choice(weather, asks_to_complete=has_reference)
        start = starting_record(data, case, site, wind_height, has_reference)
        if fetch is not None:
            place = (site or Site()).filled_from(case_site(case)) if start.table is None else start.table.site
            reference = fetched_reference(fetch, place, reference)
        plan = make_plan(
            start,
            case,
            reference=None if reference is None else as_table(reference),
            weather=weather,
            models=models,
            defaults=default_models(case, start, weather),
            options=options,
            load=load,
            site=site,
            wind_height=wind_height,
            name=name,
            seed=seed,
        )
    with noting_warnings():  # so that a warning which several steps give is shown once
        return carry_out(plan, StepRunner(), messages)


def carry_out(plan: StudyPlan, runner: StepRunner, reading_warnings: list[str]) -> Study:
    """`reading_warnings` are those that the plan's records and load drew, which belong in the report too."""
    work = Work(plan, runner)
    work.read(reading_warnings)
    picked = work.train_and_pick()
    size_on_weather = size_on_predictions if plan.completion is None else size_on_record
    with passing_on_warnings() as warnings:  # each step keeps its own, but some arise between the steps
        outcome = size_on_weather(work, picked)
    if "sensitivity" in plan.options:
        work.vary(outcome.weather)
    return make_study(plan, work.finished, list(picked.values()), outcome, warnings)
