"""`sunvane simulate`."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from sunvane._errors import SunvaneError, warn
from sunvane.results import read_result
from sunvane.sizing import GENERATORS, Case, missed
from sunvane.workflows._system import print_designs, print_details, record_design
from sunvane.workflows.inputs import ProjectConfig, read_project
from sunvane.workflows.output import recording


@dataclass
class Config(ProjectConfig):
    design: str | None


def run(config: Config) -> None:
    case = config.case
    with recording("simulate", config, f"simulate {case.name}") as record:
        sizes = [part.size * part.unit if part else 0.0 for part in case.components.values()]
        sizes = sizes if config.design is None else sizes_in(config.design, case)
        simulator = read_project(config, record).simulator()
        designs = pd.DataFrame(simulator.evaluate(np.array([sizes], dtype=float).round(9)))
        limits, figures = missed(case, designs.iloc[0])
        if limits:
            warn(f"The design has {figures}, and misses {limits}.")
        record_design(record, simulator, designs.iloc[0])
        print_designs(case, designs, f"{case.name}, with costs in {case.currency}")
        print_details(record.result)


def sizes_in(folder: str, case: Case) -> list[float]:
    design = read_result(Path(folder).expanduser()).get("design")
    if design is None:
        raise SunvaneError(f"{folder} holds no design. Give the out folder of `sunvane size`.")
    design.pop("modules", None)
    design |= {f"{name}_kw": kw for name, kw in zip(GENERATORS, design.pop("generators_kw"), strict=False)}
    if lacking := [name for name, size in design.items() if size and case.components.get(name) is None]:
        raise SunvaneError(f"The design has {lacking[0]}, but the case has no such component. Give its own case.")
    return [float(design.get(name, 0)) for name in case.components]
