"""One self-contained page for a client."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined


def write_report(
    file: Path, name: str, folder: Path, steps: Mapping[str, Any], models: Sequence[Mapping[str, Any]], settings: str
) -> None:
    """`steps` holds each step's result, and `folder` a folder of its name. `settings` is the study, as YAML."""

    def image(step: str, plot: str) -> str | None:
        path = folder / step / f"{plot}.png"
        return f"data:image/png;base64,{base64.b64encode(path.read_bytes()).decode()}" if path.exists() else None

    environment = Environment(loader=PackageLoader("sunvane.reports", "."), autoescape=True, undefined=StrictUndefined)
    for filter_name, pattern in {
        "whole": ",.0f",
        "fine": ".4g",
        "size": "g",
        "share": ".1%",
        "small": ".2%",
        "change": "+.1%",
    }.items():
        environment.filters[filter_name] = lambda value, pattern=pattern: (
            "–" if value is None else format(value, pattern)
        )
    warnings: dict[str, str] = {}  # each under the first step that gave it
    for step, result in steps.items():
        warnings |= {message: step for message in result["warnings"] if message not in warnings}
    page = environment.get_template("_study.html").render(
        name=name, steps=steps, models=models, settings=settings, warnings=warnings, image=image
    )
    file.write_text(page, encoding="utf-8")
