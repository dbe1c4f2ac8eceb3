"""`sunvane map`."""

from dataclasses import dataclass

from sunvane._errors import SunvaneError
from sunvane.forecasting import load_model
from sunvane.forecasting.network import NetworkForecaster, WindMap
from sunvane.results import file_patterns
from sunvane.workflows.output import recording

_HOW_TO_TRAIN = "`sunvane train task=wind_speed model=tnarx data.stations=FILE`"


@dataclass
class Config:
    model: str | None
    heights: list[float]
    bounds: list[float] | None
    cells: int
    shear: float | None
    within_step: float | None
    device: str
    out: str | None


def run(config: Config) -> None:
    if config.model is None:
        raise SunvaneError(f"No model was given. Add model=DIR, the folder that {_HOW_TO_TRAIN} wrote.")
    with recording("map", config, track=False, writes=file_patterns(WindMap)) as record:
        model = load_model(config.model, config.device)
        if not isinstance(model, NetworkForecaster):
            raise SunvaneError(f"{config.model} is not the model of a network. Train one with {_HOW_TO_TRAIN}.")
        wind_map = model.map(
            config.heights, bounds=config.bounds, cells=config.cells, shear=config.shear, within_step=config.within_step
        )
        record.keep(wind_map)
