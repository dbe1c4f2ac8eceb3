"""The steps that every study has, whatever weather it sizes on."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from sunvane._errors import SunvaneError, quietly, warn
from sunvane._wording import spelled
from sunvane.forecasting import cross_validate
from sunvane.inspection import inspect_table
from sunvane.results import Result
from sunvane.sizing import Case, Design, design_figures, sensitivity, size
from sunvane.study._plan import StudyPlan
from sunvane.study._steps import FinishedStep, Step, StepRunner
from sunvane.timeseries import Table, whole_years_in
from sunvane.weather.completion import Candidate


@dataclass
class SizingWeather:
    """What a study sizes on.

    Attributes
    ----------
    case : the one that suits the `table`. It may lack the turbines, or its settings for making hours.
    name : what the results call it.
    step : the one that made it, if any.
    """

    table: Table
    case: Case
    name: str
    step: FinishedStep | None = None


@dataclass
class Outcome:
    """`figures` go into the study's summary."""

    weather: SizingWeather
    design: Design
    figures: dict[str, Any]


@dataclass
class Work:
    """A study on its way. `finished` holds the steps so far, by name."""

    plan: StudyPlan
    runner: StepRunner
    finished: dict[str, FinishedStep] = field(default_factory=dict)

    def run(self, step: Step) -> FinishedStep:
        self.finished[step.name] = self.runner.run(step)
        return self.finished[step.name]

    def read(self, reading_warnings: list[str]) -> None:
        step = self.run(Step("read", "inspect", partial(inspect_table, self.plan.records, source=self.plan.source)))
        step.warnings = list(dict.fromkeys([*reading_warnings, *step.warnings]))

    def train_and_pick(self) -> dict[str, Candidate]:
        """The model with the lowest validation RMSE, by task."""
        plan = self.plan
        steps = []
        for candidate in plan.candidates:
            table = plan.training_table(candidate.task)
            work = partial(cross_validate, candidate.model, table, **plan.options["train"])
            steps.append(Step(candidate.training_step, "train", work, settings={"rows": table.digest()}))
        self.finished |= {step.name: step for step in self.runner.run_all(steps)}
        picked: dict[str, Candidate] = {}
        for candidate in sorted(plan.candidates, key=self._validation_rmse):
            picked.setdefault(candidate.task, candidate)
        return picked

    def size(self, weather: SizingWeather) -> Design:
        step = self.run(self._step_on_weather("size", size, weather))
        return Design.from_dict(step.result.summary["design"])

    def vary(self, weather: SizingWeather) -> None:
        self.run(self._step_on_weather("sensitivity", sensitivity, weather))

    def run_on_measurements(self, case: Case, design: Design, measured: Callable[[], Table]) -> dict[str, Any]:
        """The recommended design's reliability over the years that `measured` gives."""
        plan = self.plan
        try:
            with quietly():  # making the weather has told of the same gaps
                table = measured()
                figures = design_figures(case, table, [design], load=plan.load, seed=plan.seed).iloc[0]
        except SunvaneError as error:
            warn(f"The design was not run on the measurements. {error}")
            return {}
        limit = case.constraints.max_lpsp
        if figures["assured_lpsp"] > limit:
            warn(
                f"On the measurements, the recommended design has an LPSP of {figures['assured_lpsp']:.2%}, "
                f"and misses its limit of {limit:.2%}."
            )
        return {
            "real_lpsp": figures["assured_lpsp"],
            "real_mean_lpsp": figures["lpsp"],
            "measured_years": whole_years_in(table),
        }

    def _validation_rmse(self, candidate: Candidate) -> float:
        summary = self.finished[candidate.training_step].result.summary
        if "validation" not in summary:
            remedy = spelled("Give train.interval, or use blocks", "Give each an interval, or use the split 'blocks'")
            raise SunvaneError(f"Models are picked by their validation error. {remedy}.")
        return float(summary["validation"]["rmse"])

    def _step_on_weather(self, command: str, function: Callable[..., Result], weather: SizingWeather) -> Step:
        plan = self.plan
        inputs: Mapping[str, FinishedStep] = {} if weather.step is None else {"weather": weather.step}

        def work() -> Result:
            result = function(weather.case, weather.table, load=plan.load, seed=plan.seed, **plan.options[command])
            result.summary["weather"] = weather.name
            return result

        return Step(command, command, work, inputs)
