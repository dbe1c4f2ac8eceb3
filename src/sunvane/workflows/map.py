"""`sunvane map`."""

from dataclasses import dataclass

import numpy as np

from sunvane._errors import SunvaneError
from sunvane.forecasting import load_model
from sunvane.forecasting.network import NetworkModel, check_lift, wind_map
from sunvane.plots import UNITS, plot_map, write_geotiffs
from sunvane.results import print_table
from sunvane.workflows.output import recording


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
    if config.model is None or not config.heights:
        raise SunvaneError("A map needs heights, and model=DIR from `sunvane train model=tnarx data.stations=FILE`.")
    for height in config.heights:
        check_lift(height, config.shear)
    if config.within_step is not None and not 1 <= config.within_step <= 5:
        raise SunvaneError(f"within_step must lie between 1 and 5, not {config.within_step:g}.")
    with recording("map", config, track=False) as record:
        model = load_model(config.model, config.device)
        if not isinstance(model, NetworkModel) or (model.name, model.fit.target) != ("tnarx", "wind_speed"):
            raise SunvaneError(f"{config.model} is no network of wind speed. Train task=wind_speed model=tnarx on one.")
        found = wind_map(model, config.heights, config.bounds, config.cells, config.shear, config.within_step)
        write_geotiffs(found, record.folder)
        plot_map(found, max(config.heights), model.fit.stations, record.folder / "map.png")
        summary = {
            name: {
                "unit": UNITS[name.rpartition("_")[0]],
                "min": np.nanmin(layer),
                "mean": np.nanmean(layer),
                "max": np.nanmax(layer),
            }
            for name, layer in found.layers.items()
        }
        cells = int(np.isfinite(next(iter(found.layers.values()))).sum())
        record.result |= {"crs": found.crs, "cell_m": found.grid.cell, "cells": cells, "layers": summary}
        record.result |= {"power_density_factors": found.factors, "data_hash": model.data_hash}
        title = f"{cells:,} cells of {found.grid.cell:.0f} m, in {found.crs}"
        print_table(
            title, ["", "unit", "lowest", "mean", "highest"], [[name, *own.values()] for name, own in summary.items()]
        )
        print(
            f"Power density is raised by {found.factors['smoothing']:.2f} for the model's smoothing, and by "
            f"{found.factors['within_step']:.2f} for the swings within a step of a {model.records.step}."
        )
