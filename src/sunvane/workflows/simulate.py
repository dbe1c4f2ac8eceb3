"""`sunvane simulate`."""

from dataclasses import dataclass
from pathlib import Path

from sunvane._errors import SunvaneError
from sunvane.results import file_patterns, read_result
from sunvane.sizing import Design, Simulation, simulate
from sunvane.workflows.inputs import ProjectConfig, read_project, weather_tags
from sunvane.workflows.output import recording


@dataclass
class Config(ProjectConfig):
    design: str | None


def run(config: Config) -> None:
    with recording("simulate", config, f"simulate {config.case.name}", writes=file_patterns(Simulation)) as record:
        design = None if config.design is None else _read_design(config.design)
        inputs = read_project(config)
        result = simulate(inputs.case, inputs.weather, design, load=inputs.load, site=inputs.site, seed=config.seed)
        inputs.name_weather(result.summary)
        record.keep(result)
        record.metrics |= result.figures.to_dict()
        record.tags |= weather_tags(result.summary)


def _read_design(folder: str) -> Design:
    sizes = read_result(Path(folder).expanduser()).get("design")
    if sizes is None:
        raise SunvaneError(f"{folder} holds no design. Give the out folder of `sunvane size`.")
    return Design.from_dict(sizes)
