"""A network model as JSON values and arrays."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from sunvane.forecasting.network._drivers import Climate
from sunvane.forecasting.network._fit import NetworkFit
from sunvane.forecasting.network._model import Margins, NetworkModel
from sunvane.forecasting.network._places import Region
from sunvane.forecasting.network._records import Records
from sunvane.models import Arrays, resolve_device, under
from sunvane.models.tnarx import NARX
from sunvane.resource import Terrain
from sunvane.timeseries import step_times

_GRIDS = ("elevation", "log_roughness")


def to_state(model: NetworkModel) -> tuple[dict[str, Any], Arrays]:
    fit, records, terrain = model.fit, model.records, model.fit.region.terrain
    groups = {
        "weights": fit.module.arrays(),
        "means": fit.climate.means,
        "records": records.values,
        "stations": {name: values.to_numpy(float) for name, values in fit.stations.items()},
        "terrain": {name: grid for name in _GRIDS if (grid := getattr(terrain, name, None)) is not None},
    }
    settings = {
        "kind": "network",
        "name": model.name,
        "target": fit.target,
        "form": fit.form,
        "activation": fit.module.activation,
        "has_direction": fit.has_direction,
        "data_hash": model.data_hash,
        "step": records.step,
        "first_time": records.times[0].isoformat(),
        "stations": list(fit.stations.index),
        "station_columns": list(fit.stations),
        "spreads": fit.climate.spreads,
        "margins": {kind: asdict(margins) for kind, margins in model.margins.items()},
        "crs": fit.region.crs,
        "grid": terrain and {"west": terrain.west, "north": terrain.north, "cell": terrain.cell},
    }
    return settings, {f"{group}/{name}": values for group, own in groups.items() for name, values in own.items()}


def from_state(settings: dict[str, Any], arrays: Arrays, device: str) -> NetworkModel:
    stations = pd.DataFrame(under(arrays, "stations"), settings["stations"])[settings["station_columns"]]
    grids, values = under(arrays, "terrain"), under(arrays, "records")
    terrain = settings["grid"] and Terrain(
        **settings["grid"], elevation=grids.get("elevation"), log_roughness=grids.get("log_roughness")
    )
    fit = NetworkFit(
        settings["target"],
        settings["form"],
        Region(settings["crs"], terrain),
        stations,
        Climate(under(arrays, "means"), settings["spreads"]),
        settings["has_direction"],
        NARX.of_arrays(under(arrays, "weights"), settings["activation"], resolve_device(device)),
    )
    times = step_times(pd.Timestamp(settings["first_time"]), np.arange(len(values[fit.target])), settings["step"])
    margins = {kind: Margins(**own) for kind, own in settings["margins"].items()}
    return NetworkModel(
        settings["name"], fit, Records(stations, times, settings["step"], values), margins, settings["data_hash"]
    )


NetworkForecaster = NetworkModel
load_network = from_state
