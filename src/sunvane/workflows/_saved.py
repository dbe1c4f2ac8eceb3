"""The keys with which `predict` and `evaluate` take a model."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from sunvane.readers import Table
from sunvane.workflows._data import DataConfig, SiteConfig, load_table

if TYPE_CHECKING:
    from sunvane.forecasting._model import Model


@dataclass
class FisConfig:
    inputs: list[str] | None = None
    output: str | None = None
    horizon: int = 0


@dataclass
class SavedConfig:
    model: str | None
    fis: FisConfig
    trust: bool
    data: DataConfig
    site: SiteConfig
    device: str
    out: str | None


def model_and_table(path: str, config: SavedConfig) -> tuple["Model", Table]:
    if path.lower().endswith(".fis"):
        from sunvane.forecasting._imported import model_from_fis

        table = load_table(config.data, config.site)
        return model_from_fis(Path(path), table, device=config.device, **vars(config.fis)), table
    from sunvane.forecasting import load_model

    model = load_model(path, config.device, trust=config.trust)
    table = load_table(config.data, config.site, None if model.step == "week" else model.step)
    if model.task.uses_sun and table.site.latitude is None and table.digest() != model.data_hash:
        print(f"The rows are taken to be from the model's latitude, {model.site.latitude:g}. site.latitude overrides.")
    return model, model.located(table)
