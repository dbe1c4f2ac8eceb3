"""`sunvane train`. Its result.json names the task, step, site and data hash, so `export` can read the folder.

The models are imported only when a job starts, so a mistyped key is named at once, and a sweep's workers start early.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from sunvane._errors import SunvaneError
from sunvane.forecasting import NEEDS, NETWORK_BASELINES, Split
from sunvane.models import Wavelet
from sunvane.models.tnarx import Settings
from sunvane.workflows.inputs import DataConfig, SiteConfig
from sunvane.workflows.output import recording


@dataclass
class TaskConfig:
    name: str
    form: str
    inputs: list[str] | None
    step: str | None


@dataclass
class ModelConfig:
    """The name, the arguments of `ANFISRegressor`, each swarm's own options, and those of the other models."""

    name: str
    tuner: str
    rules: str
    n_mfs: Any
    membership: Any
    n_rules: int
    radius: float
    order: int
    iterations: int | None
    population: int
    polish: bool
    consequents: str
    ridge: float | None
    premise_penalty: float | None
    learning_rate: float
    batch_size: int
    committee: bool
    wavelet: Wavelet
    narx: Settings
    regressor: str | None
    params: dict[str, Any] = field(default_factory=dict)
    pso: dict[str, Any] = field(default_factory=dict)
    ga: dict[str, Any] = field(default_factory=dict)
    de: dict[str, Any] = field(default_factory=dict)


@dataclass
class NetworkDataConfig(DataConfig):
    stations: str | None = None


@dataclass
class TerrainConfig:
    dem: str | None = None
    land_cover: str | None = None
    classes: dict[Any, float] = field(default_factory=dict)


@dataclass
class Config:
    task: TaskConfig
    data: NetworkDataConfig
    terrain: TerrainConfig
    site: SiteConfig
    split: Split
    model: ModelConfig
    horizon: int
    interval: float | None
    rank_instruments: bool
    seed: int
    device: str
    out: str | None


def run(config: Config) -> None:
    name, source = config.model.name, config.data.station or Path(config.data.path or config.data.name or "").stem
    with recording("train", config, f"{name} {config.task.name} {source}") as record:
        _check(config)
        device = _device(config)
        record.result |= {"seed": config.seed, "device": device}
        record.tags |= {"task": config.task.name, "model": name, "data": source, "device": device}
        if _is_network(config):
            from sunvane.workflows._network import train_network

            train_network(config, record, device)
        else:
            from sunvane.workflows._station import train_station

            train_station(config, record)


def _is_network(config: Config) -> bool:
    is_asked = config.data.stations or config.terrain.dem or config.terrain.land_cover
    is_implied = config.split.name == "leave_station_out" or config.task.name == "wind_direction"
    return bool(is_asked or is_implied or config.model.name in NETWORK_BASELINES)


def _device(config: Config) -> str:
    if config.device in ("auto", "cpu") and config.model.name in (*NEEDS, "sklearn"):
        return "cpu"
    from sunvane.models import resolve_device

    return str(resolve_device(config.device))


def _check(config: Config) -> None:
    if config.interval is not None and not 0 < config.interval < 1:
        raise SunvaneError(f"interval must be a share between 0 and 1, or null, not {config.interval:g}.")
    if config.seed < 0:
        raise SunvaneError(f"seed must be 0 or more, not {config.seed}.")
    if config.model.wavelet != Wavelet() and config.model.name not in ("wt_anfis", *NEEDS):
        print(f"model={config.model.name} reads no wavelets. model=wt_anfis does, with any model.tuner.")
    if (config.model.regressor or config.model.params) and config.model.name != "sklearn":
        raise SunvaneError("model.regressor and model.params are for model=sklearn. Add that, or leave them out.")
    folder = Path(str(config.out), "model")
    if folder.exists() and not (folder / "model.json").is_file():
        raise SunvaneError(f"{folder} is not a saved model, and training would replace it. Choose another out.")
