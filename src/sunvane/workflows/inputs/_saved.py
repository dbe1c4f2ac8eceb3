"""The keys with which `predict` and `evaluate` take a model and its data."""

from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING

from sunvane import forecasting
from sunvane._errors import warn
from sunvane.readers import resampled_and_filled
from sunvane.timeseries import Table
from sunvane.workflows.inputs._data import DataConfig, SiteConfig, load_table
from sunvane.workflows.inputs._nwp import NwpConfig

if TYPE_CHECKING:
    from sunvane.forecasting import Forecaster
    from sunvane.forecasting.network import NetworkForecaster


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
    nwp: NwpConfig
    site: SiteConfig
    device: str
    out: str | None


def load_saved_model(path: str, config: SavedConfig) -> "Forecaster | NetworkForecaster":
    """The model in a folder, or that of a .fis file, which takes its step and site from the data."""
    if _is_fis(path):
        table = load_table(config.data, config.site)
        return forecasting.Forecaster.from_fis(path, table, device=config.device, **asdict(config.fis))
    model_paths = (config.model, getattr(config, "against", None))
    if config.fis != FisConfig() and not any(_is_fis(str(model_path)) for model_path in model_paths):
        warn("The fis.* keys have no effect, as the model is not a .fis file.")
    model = forecasting.load_model(path, config.device, trust=config.trust)
    if isinstance(model, forecasting.Forecaster) and config.nwp.delay is not None:
        return forecasting.with_nwp_delay(model, config.nwp.delay)
    return model


def read_for_model(model: "Forecaster", config: SavedConfig) -> Table:
    """The data. Where they are averaged, their days are cut on the clock that the model learned on."""
    expected_step = None if model.step == "week" else model.step  # weeks are only ever built from shorter steps
    if config.data.step is None:
        table = load_table(config.data, config.site, expected_step, wanted=model.own_columns)
    else:
        plain = DataConfig()
        as_recorded = replace(config.data, step=None, coverage=plain.coverage, fill=None, max_gap=plain.max_gap)
        table = load_table(as_recorded, config.site, expected_step, wanted=model.own_columns)
        table = resampled_and_filled(forecasting.on_model_clock(table, model.site), config.data)
    if model.task.uses_sun and table.site.latitude is None and table.digest() != model.data_hash:
        print(f"The rows are taken to be from the model's latitude, {model.site.latitude:g}. site.latitude overrides.")
    return table


def _is_fis(path: str) -> bool:
    return path.lower().endswith(".fis")
