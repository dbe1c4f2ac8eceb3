"""The result of a study: its design, its models, and its report."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd
import yaml

from sunvane._errors import UNIT_ALERT, SunvaneError
from sunvane._files import atomic_path
from sunvane.reports import StudyPage, is_our_report
from sunvane.results import Result, SavedResult, Section, TextTable, json_values, write_folder
from sunvane.sizing import Case, Design, Sizing, designs_table
from sunvane.study._plan import StudyPlan
from sunvane.study._records import DEMO_NOTICE
from sunvane.study._resizing import resizing_table
from sunvane.study._steps import FinishedStep
from sunvane.study._work import Outcome
from sunvane.timeseries import Table, describe_shares, plain_name
from sunvane.weather.completion import Candidate, describe_routes

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SIZING_FIGURES = (
    "design",
    "npc",
    "coe",
    "lpsp",
    "assured_lpsp",
    "renewable_fraction",
    "fuel_litres",
    "currency",
    "uncertainty",
    "distinct_years",
    "shares",
)
_MODEL_COLUMNS = ["task", "model", "step", "picked", "validation_rmse", "test_rmse", "extra_cost", "real_lpsp"]


@dataclass(repr=False, eq=False)
class Study(Result):
    """A recommended design, with all that stands behind it. `run_study` makes it.

    Attributes
    ----------
    summary : the keys of the result.json of `sunvane study`. `real_lpsp` is the recommended design's LPSP on the
        measurements, as the case's limit counts it: by default, the level that 90 % of the years stay under.
        `distinct_years` and `shares` say what stands behind the design, and `likely_bias` how far each estimated mean
        may be off. `doubt` has the design's LPSP, and the best design, at the `low` and the `high` end of that.
    design : the recommended one.
    models : a row for each model, with its validation and test RMSE, and whether it was picked. On predictions, it
        has the `extra_cost` and `real_lpsp` of the design that it leads to, as shares.
    weather : the table that the design was sized on.
    steps : each step's own result, by name: "read", "train_solar_anfis", "complete", "size", "doubt" and so on.
    case : the case that was sized.
    """

    _command: ClassVar[str] = "study"
    _file_patterns: ClassVar[tuple[str, ...]] = ("report.html",)

    summary: dict[str, Any]
    design: Design
    models: pd.DataFrame
    weather: Table
    steps: dict[str, Result]
    case: Case
    _page: StudyPage

    @property
    def sizing(self) -> Sizing:
        """The result of the step "size", with its ranking, its years and its plots."""
        sizing = self.steps["size"]
        assert isinstance(sizing, Sizing)  # only the command keeps its steps on disk instead
        return sizing

    def plot_week(self) -> "Figure":
        """The recommended design's hardest week, hour by hour."""
        return self.sizing.simulation.plot_week()

    def plot_costs(self) -> "Figure":
        """The recommended design's present cost, by component."""
        return self.sizing.simulation.plot_costs()

    def report(self, path: str | os.PathLike[str] = "report.html") -> Path:
        """Write the report as one page that needs no other file, and return its path.

        It replaces an earlier report, but no other file.
        """
        file = Path(path).expanduser()
        if file.exists() and not is_our_report(file):
            raise SunvaneError(f"{file} exists, and is not a report of Sunvane's. Choose another name, or remove it.")
        page = self._page.render()
        try:
            with atomic_path(file) as draft:
                draft.write_text(page, encoding="utf-8")
        except OSError as error:
            raise SunvaneError(f"Cannot write {file}: {error.strerror}. Close it, or choose another name.") from None
        return file

    def _write_other_files(self, folder: Path) -> None:
        self.report(folder / "report.html")
        for name, result in self.steps.items():
            if not isinstance(result, SavedResult):  # which is in its folder already
                step_folder = folder / "steps" / name
                step_folder.mkdir(parents=True)
                write_folder(result, step_folder)

    def _sections(self) -> list[Section]:
        summary = self.summary
        sections: list[Section] = []
        if "whole_record" in summary:
            sections.append(DEMO_NOTICE)
        if summary["models"]:
            sections.append(self._models_table())
        if any(model["validation_rmse"] == model["test_rmse"] for model in summary["models"]):
            sections.append(
                "Each block of the record was predicted by a fit on the others. The same rows serve to pick and to "
                "test, so the test RMSE is no independent check of the pick."
            )
        sections += ["", *self._page.basis]
        figures = pd.DataFrame([{name: summary.get(name) for name in _SIZING_FIGURES if name in summary}])
        title = f"{summary['name']}, with costs in {summary['currency']}"
        sections.append(designs_table(self.case, [self.design], figures, title))
        if self._page.other_weathers is not None:
            sections.append(self._page.other_weathers)
        if "real_lpsp" in summary and "whole_record" not in summary:
            sections.append(
                f"On the {summary['measured_years']} measured year(s) its LPSP is {summary['real_lpsp']:.2%}, "
                f"against a limit of {self.case.constraints.max_lpsp:.2%}."
            )
        return sections

    def _models_table(self) -> TextTable:
        rows = []
        for model in self.summary["models"]:
            label = f"{model['task']}: {model['model']}"
            if model["picked"]:
                label += ", picked"
            shares = [None if model[key] is None else f"{model[key]:.2%}" for key in ("extra_cost", "real_lpsp")]
            rows.append([label, model["validation_rmse"], model["test_rmse"], *shares])
        header = ["", "validation RMSE", "test RMSE"]
        if self.summary["weather"] == "predicted":
            header += ["extra cost", "real LPSP"]
        return TextTable("Models", header, [row[: len(header)] for row in rows])


def make_study(
    plan: StudyPlan,
    finished: Mapping[str, FinishedStep],
    picked: Sequence[Candidate],
    outcome: Outcome,
    other_warnings: Sequence[str],
) -> Study:
    """`other_warnings` may have arisen between the steps."""
    sized = finished["size"].result.summary
    completed = finished["complete"].result.summary if "complete" in finished else None
    case = replace(plan.case, turbine=outcome.weather.case.turbine)
    models = [_model_row(candidate, finished, candidate in picked, outcome.figures) for candidate in plan.candidates]
    summary = {
        "name": plan.name,
        "weather": "predicted" if picked and completed is None else "best",
        **{name: sized[name] for name in _SIZING_FIGURES if name in sized},
        "likely_bias": _likely_biases(completed),
        **outcome.figures,
        "models": models,
        "steps": {name: {"run_id": step.run_id, "reused": step.is_reused} for name, step in finished.items()},
    }
    summary = json_values(summary)
    steps = {name: step.result for name, step in finished.items()}
    warnings_by_step = {name: step.warnings for name, step in finished.items()}
    page = StudyPage(
        summary=summary,
        steps=steps,
        warnings_by_step=warnings_by_step | {"study": list(other_warnings)},
        case=case,
        source=plan.source,
        notice=DEMO_NOTICE if plan.whole_record is not None else None,
        alerts=_unit_alerts(plan, warnings_by_step),
        basis=_basis(summary, completed),
        other_weathers=_other_weathers(summary),
        settings=settings_text({"case": asdict(plan.case)}),
    )
    models_table = pd.DataFrame(models, columns=_MODEL_COLUMNS)
    return Study(summary, outcome.design, models_table, outcome.weather.table, steps, case, page)


def _unit_alerts(plan: StudyPlan, warnings_by_step: Mapping[str, Sequence[str]]) -> list[str]:
    """A table that was read before the study began has given its warning then, but still knows of its assumption."""
    messages = [message for step in warnings_by_step.values() for message in step]
    alerts = [message for message in dict.fromkeys(messages) if message.startswith(UNIT_ALERT)]
    for table in (plan.records, plan.load):
        origins = table._provenance.origins if isinstance(table, Table) else {}
        for name, origin in origins.items():
            is_said = any(repr(origin.column) in alert for alert in alerts)
            if origin.unit_is_assumed and name in ("wind_speed", "load") and not is_said:
                alerts.append(
                    f"{UNIT_ALERT} column {origin.column!r} states no unit, and is taken as {origin.unit}. In any "
                    "other unit, this design is wrong."
                )
    return alerts


def with_study_file(study: Study, settings: Mapping[str, Any]) -> Study:
    """The study, with a report that ends in these keys of `sunvane study`, from which it can be repeated."""
    study._page.settings = settings_text(settings)
    study._page.is_from_command = True
    return study


def settings_text(settings: Mapping[str, Any]) -> str:
    return yaml.safe_dump(json_values(settings), sort_keys=False, allow_unicode=True, default_flow_style=None)


def _likely_biases(completed: Mapping[str, Any] | None) -> dict[str, float]:
    quantities = {} if completed is None else completed["quantities"]
    return {name: column["likely_bias"] for name, column in quantities.items() if column["likely_bias"]}


def _basis(summary: Mapping[str, Any], completed: Mapping[str, Any] | None) -> list[str]:
    """Sentences on the weather that the design was sized on."""
    if summary["distinct_years"] == 0:
        sentences = ["No whole year of real weather stands behind the design."]
    else:
        sentences = [f"The design rests on {summary['distinct_years']} distinct year(s) of weather."]
    for name, shares in summary["shares"].items():
        sentences.append(f"The {plain_name(name)} is {describe_shares(shares)}.")
    if completed is not None:
        sentences += describe_routes(completed)
    if summary.get("turbines_left_out"):
        sentences.append("Turbines were left out, since the site's wind is not known.")
    return sentences


def _other_weathers(summary: Mapping[str, Any]) -> TextTable | None:
    weathers = dict(summary.get("doubt", {}))
    if "whole_record" in summary:
        weathers["whole_record"] = summary["whole_record"]
    return resizing_table("The recommended design on other weather", weathers) if weathers else None


def _model_row(
    candidate: Candidate, finished: Mapping[str, FinishedStep], is_picked: bool, real_figures: Mapping[str, Any]
) -> dict[str, Any]:
    training = finished[candidate.training_step].result.summary
    priced = finished[candidate.cost_step].result.summary if candidate.cost_step in finished else {}
    return {
        "task": candidate.task,
        "model": training["model"],
        "step": candidate.training_step,
        "picked": is_picked,
        "validation_rmse": training["validation"]["rmse"],
        "test_rmse": training["test"]["rmse"],
        "extra_cost": priced.get("extra_cost"),
        # A picked model leads to the recommended design, whatever years its errors were priced on.
        "real_lpsp": real_figures.get("real_lpsp") if is_picked else priced.get("real_lpsp"),
    }
