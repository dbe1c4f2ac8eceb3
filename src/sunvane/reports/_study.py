"""A study's report: one page that loads nothing, so that it can be mailed as it is."""

import base64
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

from sunvane.results import Result, TextTable, png_of
from sunvane.sizing import (
    Case,
    describe_dispatch,
    describe_grid,
    describe_life,
    describe_peak,
    has_random_outages,
    search_in_words,
    years_in_words,
)

_NUMBER_FORMATS = {"whole": ",.0f", "fine": ".4g", "size": "g", "share": ".1%", "small": ".2%", "change": "+.1%"}
_OUR_MARKS = (
    b'<meta name="generator" content="Sunvane">',
    b"<h2>Recommended design</h2>",
)  # earlier ones lack the first
_HEAD_BYTES = 8192


@dataclass
class StudyPage:
    """What the report is made from.

    Attributes
    ----------
    summary : the study's own.
    steps : each step's result, by name.
    source : what the records are called.
    notice : what a reader must know first, such as that this is the demo.
    alerts : the warnings that can change the design by far, which come before it.
    basis : sentences on the weather that the design rests on.
    other_weathers : the design at each end of the doubt, if there is any.
    settings : YAML, with which the page ends. It is a whole study file if `is_from_command`, and else the case.
    """

    summary: Mapping[str, Any]
    steps: Mapping[str, Result]
    warnings_by_step: Mapping[str, Sequence[str]]
    case: Case
    source: str
    notice: str | None
    alerts: Sequence[str]
    basis: Sequence[str]
    other_weathers: TextTable | None
    settings: str
    is_from_command: bool = False

    def render(self) -> str:
        from jinja2 import Environment, PackageLoader, StrictUndefined

        loader = PackageLoader("sunvane.reports", ".")
        environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
        for name, pattern in _NUMBER_FORMATS.items():
            environment.filters[name] = partial(_format_number, pattern=pattern)
        return environment.get_template("_study.html").render(
            page=self,
            study=self.summary,
            steps={name: result.summary for name, result in self.steps.items()},
            case=self.case,
            warnings=self._first_step_by_warning(),
            years_in_words=years_in_words,
            strategy_note=strategy_note,
            has_random_outages=has_random_outages,
            sizing_words=self._sizing_words(),
            image=self._image_address,
            version=metadata.version("sunvane"),
        )

    def _sizing_words(self) -> dict[str, str]:
        sized = self.steps["size"].summary
        return {
            "search": search_in_words(sized),
            "dispatch": describe_dispatch(self.case, sized),
            "life": describe_life(self.case, sized),
            "peak": describe_peak(self.case, sized),
            "grid": describe_grid(sized),
        }

    def _first_step_by_warning(self) -> dict[str, str]:
        first_steps: dict[str, str] = {}
        for step, messages in self.warnings_by_step.items():
            for message in messages:
                first_steps.setdefault(message, step)
        return first_steps

    def _image_address(self, step: str, plot: str) -> str | None:
        png = png_of(self.steps[step], plot)
        if png is None:
            return None
        return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def strategy_note(design: Mapping[str, Any]) -> str:
    """What follows a design's name or sizes, from its `to_dict`. It is empty unless its strategy was searched."""
    if "set_point" in design:
        return f" (cycle charging to {design['set_point']:.0%})"
    if "strategy" in design and design["batteries"] and any(design["generators_kw"]):
        return " (load following)"
    return ""


def is_our_report(file: Path) -> bool:
    try:
        with file.open("rb") as stream:
            head = stream.read(_HEAD_BYTES)
    except OSError:
        return False
    return any(mark in head for mark in _OUR_MARKS)


def _format_number(value: float | None, pattern: str) -> str:
    return "–" if value is None else format(value, pattern)
