"""The steps of a study, in order: read, train and pick, make weather years, size, check, price the errors, vary."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, noting_warnings, quietly, warn
from sunvane._wording import spelled
from sunvane.forecasting import cross_validate
from sunvane.inspection import inspect_table
from sunvane.results import Result
from sunvane.sizing import Case, Design, case_site, design_figures, sensitivity, size, synthesis_settings
from sunvane.study._cost import DesignFinder, case_for_made_hours, price_errors, rows_to_price
from sunvane.study._plan import Candidate, Models, Options, StudyPlan, make_plan
from sunvane.study._result import Study, make_study
from sunvane.study._steps import FinishedStep, Step, StepRunner
from sunvane.timeseries import Site, Table, count_whole_years, step_times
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

MIN_WEATHER_YEARS = 10  # with fewer, a limit that must hold in 90 % of the years must hold in all

_ARGUMENT_OF_TASK = {task: argument for argument, task in TASKS.items()}


def run_study(
    data: Table | pd.DataFrame | None = None,
    case: Case | None = None,
    *,
    models: Mapping[str, Models] | None = None,
    load: Table | pd.DataFrame | None = None,
    site: Site | None = None,
    wind_height: float | None = None,
    name: str | None = None,
    train: Options | None = None,
    export: Options | None = None,
    size: Options | None = None,
    cost: Options | bool | None = True,
    sensitivity: Options | bool | None = True,
    seed: int = 0,
) -> Study:
    """Go from a site's records to a recommended design, as `sunvane study` does.

    Models of the sun and the wind are compared, and those with the lowest validation RMSE are picked. The system is
    sized on weather years from their predictions, and that design is then run on the measurements.

    Parameters
    ----------
    data : one station's records. None is the case's own weather, or else the typical year of Sand Point.
    case : None is the example village.
    models : for "solar" and "wind_speed", the models to compare, as names, scikit-learn regressors or `Forecaster`s.
        An empty list takes the records as they are. A task that is not named compares "anfis" and "boosted_trees".
    load : a year or more of load in kW, in place of the case's.
    site, wind_height : come before what the data say. The height is in m.
    name : the report's title.
    train : arguments of `cross_validate`. The split is "blocks" by default, so that every row is predicted unseen.
    export : arguments of `weather_years`. By default every real year is used, and they repeat to make at least ten.
    size : arguments of `size`.
    cost : arguments of `cost_of_error`, which by default makes its years as `export` does. False or None skips it.
    sensitivity : arguments of `sensitivity`, by default at 20 % more and less. False or None skips it.
    seed : for every step.

    Returns
    -------
    A `Study`, with `.design`, `.summary`, `.models`, each step's own result, and `.report(path)`.

    Examples
    --------
    >>> case = sv.Case.example("village").with_changes({"turbine": None, "pv.search.step": 20})
    >>> study = sv.run_study(sv.read_builtin("miami"), case, models={"solar": []}, sensitivity=False)
    >>> study.design == sv.size(case, sv.read_builtin("miami")).design
    True
    >>> study.report("report.html").name
    'report.html'
    """
    options = {
        "train": train or {},
        "export": export or {},
        "size": size or {},
        "cost": cost,
        "sensitivity": sensitivity,
    }
    with noting_warnings() as messages:
        plan = make_plan(
            data,
            case,
            models=models,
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
    work = _Work(plan, runner)
    work.read(reading_warnings)
    picked = work.train_and_pick()
    # Each step keeps its own warnings. These blocks catch those that arise between the steps.
    with noting_warnings() as weather_warnings:
        weather = work.make_weather(picked)
    design = work.size(weather)
    with noting_warnings() as check_warnings:
        real_figures = work.run_on_measurements(design, is_sized_on_them=not picked)
        if "cost" in plan.options:
            work.price_models(picked, weather, design)
    if "sensitivity" in plan.options:
        work.vary(weather)
    other_warnings = [*weather_warnings, *check_warnings]
    return make_study(plan, work.finished, list(picked.values()), weather, design, real_figures, other_warnings)


@dataclass
class _Work:
    """A study on its way. `finished` holds the steps so far, by name."""

    plan: StudyPlan
    runner: StepRunner
    finished: dict[str, FinishedStep] = field(default_factory=dict)

    def read(self, reading_warnings: list[str]) -> None:
        step = self._run(Step("read", "inspect", partial(inspect_table, self.plan.records, source=self.plan.source)))
        step.warnings = list(dict.fromkeys([*reading_warnings, *step.warnings]))

    def train_and_pick(self) -> dict[str, Candidate]:
        """The model with the lowest validation RMSE, by task."""
        plan = self.plan
        steps = []
        for candidate in plan.candidates:
            work = partial(cross_validate, candidate.model, plan.records, **plan.options["train"])
            steps.append(Step(candidate.training_step, "train", work))
        self.finished |= {step.name: step for step in self.runner.run_all(steps)}
        picked: dict[str, Candidate] = {}
        for candidate in sorted(plan.candidates, key=self._validation_rmse):
            picked.setdefault(candidate.task, candidate)
        return picked

    def make_weather(self, picked: Mapping[str, Candidate]) -> Table:
        """The years to size on: those of the picked models, or the records themselves if there are none."""
        if not picked:
            return self.plan.records
        trainings = self._trainings(picked)
        options = self.plan.options["export"]
        only_tested = options.get("only_tested", False)
        inputs = self._weather_inputs(trainings, options)
        settings = self._years_settings(inputs.tested() if only_tested else inputs, options)
        work = partial(export_weather, inputs, settings, only_tested)
        return exported_table(self._run(Step("export", "export", work, trainings, asdict(settings))).result)

    def size(self, weather: Table) -> Design:
        step = self._run(self._step_on_weather("size", size, weather))
        return Design.from_dict(step.result.summary["design"])

    def run_on_measurements(self, design: Design, is_sized_on_them: bool) -> dict[str, Any]:
        """The recommended design's reliability over every measured year."""
        plan = self.plan
        if plan.is_from_means:
            return {}
        try:
            with quietly():  # making the weather years has told of the same gaps
                measured = plan.records if is_sized_on_them else _measured_weather(plan)
                figures = design_figures(plan.case, measured, [design], load=plan.load, seed=plan.seed).iloc[0]
        except SunvaneError as error:
            warn(f"The design was not run on the measurements. {error}")
            return {}
        limit = plan.case.constraints.max_lpsp
        if figures["assured_lpsp"] > limit:
            warn(
                f"On the measurements, the recommended design has an LPSP of {figures['assured_lpsp']:.2%}, "
                f"and misses its limit of {limit:.2%}."
            )
        return {
            "real_lpsp": figures["assured_lpsp"],
            "real_mean_lpsp": figures["lpsp"],
            "measured_years": _whole_years_in(measured),
        }

    def price_models(self, picked: Mapping[str, Candidate], weather: Table, design: Design) -> None:
        """Price the design that each model leads to, beside the picked model of the other task."""
        plan = self.plan
        search = plan.options["cost"].get("search", "auto")
        finder = DesignFinder(case_for_made_hours(plan.case), plan.load, search, plan.seed)
        finder.remember(weather, design)
        for candidate in plan.candidates:
            try:
                self._run(self._cost_step(candidate, picked, finder))
            except SunvaneError as error:
                warn(f"The cost of error is not known. {error}")

    def vary(self, weather: Table) -> None:
        self._run(self._step_on_weather("sensitivity", sensitivity, weather))

    def _run(self, step: Step) -> FinishedStep:
        self.finished[step.name] = self.runner.run(step)
        return self.finished[step.name]

    def _validation_rmse(self, candidate: Candidate) -> float:
        summary = self.finished[candidate.training_step].result.summary
        if "validation" not in summary:
            remedy = spelled("Give train.interval, or use blocks", "Give each an interval, or use the split 'blocks'")
            raise SunvaneError(f"Models are picked by their validation error. {remedy}.")
        return float(summary["validation"]["rmse"])

    def _trainings(self, candidates: Mapping[str, Candidate]) -> dict[str, FinishedStep]:
        """Their steps, under the arguments that take their predictions."""
        return {_ARGUMENT_OF_TASK[task]: self.finished[one.training_step] for task, one in candidates.items()}

    def _step_on_weather(self, command: str, function: Any, weather: Table) -> Step:
        plan = self.plan
        case = plan.case
        source = plan.source
        inputs = {}
        if "export" in self.finished:
            inputs["weather"] = self.finished["export"]
            source = "the study's weather years"
            if plan.records.step_hours >= 24:
                case = case_for_made_hours(case)

        def work() -> Result:
            result = function(case, weather, load=plan.load, seed=plan.seed, **plan.options[command])
            result.summary["weather"] = source
            return result

        return Step(command, command, work, inputs)

    def _cost_step(self, candidate: Candidate, picked: Mapping[str, Candidate], finder: DesignFinder) -> Step:
        trainings = self._trainings({**picked, candidate.task: candidate})
        options = self.plan.options["export"] | self.plan.options["cost"]
        inputs = self._weather_inputs(trainings, options)
        settings = self._years_settings(rows_to_price(inputs), options)
        work = partial(price_errors, inputs, settings, finder)
        return Step(candidate.cost_step, "cost", work, {**trainings, "design": self.finished["size"]}, asdict(settings))

    def _weather_inputs(self, trainings: Mapping[str, FinishedStep], options: Options) -> WeatherInputs:
        sources = {argument: options.get(argument) for argument in TASKS}
        sources |= {argument: step.result for argument, step in trainings.items()}
        return gather_inputs(
            self.plan.records,
            sources,
            station=None,
            site=None,
            wind_height=options.get("wind_height"),
            case_site=case_site(self.plan.case),
        )

    def _years_settings(self, inputs: WeatherInputs, options: Options) -> YearsSettings:
        given = {name: options[name] for name in ("years", "residuals", "block_days") if name in options}
        if "years" not in given:
            with quietly():
                given["years"] = max(count_real_years(inputs), MIN_WEATHER_YEARS)
        return YearsSettings(**given, seed=self.plan.seed, synthesis=synthesis_settings(self.plan.case))


def _measured_weather(plan: StudyPlan) -> Table:
    """The records as unbroken hours. What the case does not use is left out, so that its gaps cost no years."""
    unused = []
    if plan.case.pv is None:
        unused += ["ghi", "irradiation"]
    if plan.case.turbine is None:
        unused += ["wind_speed"]
    records = replace(plan.records, frame=plan.records.frame.drop(columns=unused, errors="ignore"))
    return weather_years(records, seed=plan.seed, synthesis=synthesis_settings(plan.case))


def _whole_years_in(table: Table) -> int:
    times = table.frame["time"]
    [end] = step_times(times.iloc[-1], np.array([1]), table.step)
    return count_whole_years((end - times.iloc[0]) // pd.Timedelta(hours=1))
