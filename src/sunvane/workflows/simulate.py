"""`sunvane simulate`."""

import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.sizing._simulation import evaluate
from sunvane.workflows._run import read_result, recording
from sunvane.workflows._system import SystemConfig, read_hours, report


@dataclass
class Config(SystemConfig):
    design: str | None


def run(config: Config) -> None:
    case = config.case
    with recording("simulate", config, f"simulate {case.name}") as record:
        sizes = _sizes(config)
        hours = read_hours(config, record)
        designs = evaluate(case, hours, np.array([sizes]))
        if (lpsp := designs["lpsp"].iloc[0]) > case.constraints.max_lpsp:
            message = f"The design's LPSP, {lpsp:.4f}, misses constraints.max_lpsp={case.constraints.max_lpsp:g}."
            warnings.warn(message, SunvaneWarning, stacklevel=1)
        report(record, case, hours, designs, case.name)


def _sizes(config: Config) -> list[float]:
    components = config.case.components
    if config.design is None:
        return [part.size if part else 0.0 for part in components.values()]
    design = read_result(Path(config.design).expanduser()).get("design")
    if design is None:
        raise SunvaneError(f"{config.design} holds no design. Give the out folder of `sunvane size`.")
    design["generator_kw"] = sum(design["generators_kw"])
    if lacking := [name for name, part in components.items() if design[name] and part is None]:
        raise SunvaneError(f"The design has {lacking[0]}, but the case has no such component. Give its own case.")
    return [float(design[name]) for name in components]
