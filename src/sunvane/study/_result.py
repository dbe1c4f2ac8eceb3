"""The result of a study: its design, its models, and its report."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import pandas as pd
import yaml

from sunvane._errors import SunvaneError
from sunvane._files import atomic_path
from sunvane.reports import StudyPage, is_our_report
from sunvane.results import Result, SavedResult, Section, TextTable, json_values, write_folder
from sunvane.sizing import Case, Design, Sizing, designs_table
from sunvane.study._plan import Candidate, StudyPlan
from sunvane.study._steps import FinishedStep
from sunvane.timeseries import Table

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
)
_MODEL_COLUMNS = ["task", "model", "step", "picked", "validation_rmse", "test_rmse", "extra_cost", "real_lpsp"]


@dataclass(repr=False, eq=False)
class Study(Result):
    """A recommended design, with all that stands behind it. `run_study` makes it.

    Attributes
    ----------
    summary : the keys of the result.json of `sunvane study`. `real_lpsp` is the recommended design's LPSP on the
        measurements, as the case's limit counts it: by default, the level that 90 % of the years stay under.
    design : the recommended one.
    models : a row for each model, with its validation and test RMSE, whether it was picked, and the `extra_cost` and
        `real_lpsp` of the design that it leads to, as shares.
    weather : the table that the design was sized on.
    steps : each step's own result, by name: "read", "train_solar_anfis", "export", "size", "sensitivity" and so on.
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
        if summary["models"]:
            sections.append(self._models_table())
        if any(model["validation_rmse"] == model["test_rmse"] for model in summary["models"]):
            sections.append(
                "Each block of the record was predicted by a fit on the others. The same rows serve to pick and to "
                "test, so the test RMSE is no independent check of the pick."
            )
        figures = pd.DataFrame([{name: summary.get(name) for name in _SIZING_FIGURES if name in summary}])
        title = f"{summary['name']}, with costs in {summary['currency']}"
        sections.append(designs_table(self.case, [self.design], figures, title))
        if "real_lpsp" in summary:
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
        return TextTable("Models", ["", "validation RMSE", "test RMSE", "extra cost", "real LPSP"], rows)


def make_study(
    plan: StudyPlan,
    finished: Mapping[str, FinishedStep],
    picked: Sequence[Candidate],
    weather: Table,
    design: Design,
    real_figures: Mapping[str, Any],
    other_warnings: Sequence[str],
) -> Study:
    """`real_figures` are the recommended design's on the measurements. `other_warnings` are from between steps."""
    sized = finished["size"].result.summary
    models = [_model_row(candidate, finished, candidate in picked, real_figures) for candidate in plan.candidates]
    summary = {
        "name": plan.name,
        **{name: sized[name] for name in _SIZING_FIGURES if name in sized},
        **real_figures,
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
        case=plan.case,
        source=plan.source,
        settings=settings_text({"case": asdict(plan.case)}),
    )
    return Study(summary, design, pd.DataFrame(models, columns=_MODEL_COLUMNS), weather, steps, plan.case, page)


def with_study_file(study: Study, settings: Mapping[str, Any]) -> Study:
    """The study, with a report that ends in these keys of `sunvane study`, from which it can be repeated."""
    study._page.settings = settings_text(settings)
    study._page.is_from_command = True
    return study


def settings_text(settings: Mapping[str, Any]) -> str:
    return yaml.safe_dump(json_values(settings), sort_keys=False, allow_unicode=True, default_flow_style=None)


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
