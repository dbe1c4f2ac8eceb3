"""The keys with which `predict` and `evaluate` take a model."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from sunvane._errors import SunvaneError
from sunvane.timeseries import Table
from sunvane.workflows.inputs._data import DataConfig, SiteConfig, load_table

if TYPE_CHECKING:
    from sunvane.forecasting import Model
    from sunvane.forecasting.network import NetworkModel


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


def saved_model(path: str, config: SavedConfig) -> "Model | NetworkModel | None":
    """None for a .fis file, which becomes a model only with its data."""
    from sunvane.forecasting import load_model

    return None if path.lower().endswith(".fis") else load_model(path, config.device, trust=config.trust)


def model_and_table(path: str, model: "Model | NetworkModel | None", config: SavedConfig) -> tuple["Model", Table]:
    from sunvane.forecasting import Model

    if model is None:
        from sunvane.forecasting import model_from_fis

        table = load_table(config.data, config.site)
        return model_from_fis(Path(path), table, device=config.device, **vars(config.fis)), table
    if not isinstance(model, Model):
        raise SunvaneError(f"{path} is a network, whose scores are in the result.json of its training. Use `predict`.")
    table = load_table(config.data, config.site, None if model.step == "week" else model.step)
    if model.task.uses_sun and table.site.latitude is None and table.digest() != model.data_hash:
        print(f"The rows are taken to be from the model's latitude, {model.site.latitude:g}. site.latitude overrides.")
    return model, model.located(table)
