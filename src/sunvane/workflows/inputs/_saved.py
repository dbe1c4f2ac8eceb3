"""The keys with which `predict` and `evaluate` take a model and its data."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import partial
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


def read_for_models(
    models: Sequence["Forecaster"], data: DataConfig, site: SiteConfig, preferred_wind_height: float | None = None
) -> Table:
    """The data. Where they are averaged, their days are cut on the clock that the first model learned on."""
    step = models[0].step
    read = partial(
        load_table,
        site=site,
        expected_step=None if step == "week" else step,  # weeks are only ever built from shorter steps
        preferred_wind_height=preferred_wind_height,
        wanted=[name for model in models for name in model.own_columns],
    )
    if data.step is None:
        return read(data)
    plain = DataConfig()
    as_recorded = replace(data, step=None, coverage=plain.coverage, fill=None, max_gap=plain.max_gap)
    return resampled_and_filled(forecasting.on_model_clock(read(as_recorded), models[0].site), data)


def read_for_model(model: "Forecaster", config: SavedConfig) -> Table:
    """The data of `predict` and `evaluate`."""
    table = read_for_models([model], config.data, config.site)
    if model.task.uses_sun and table.site.latitude is None and table.digest() != model.data_hash:
        print(f"The rows are taken to be from the model's latitude, {model.site.latitude:g}. site.latitude overrides.")
    return table


def _is_fis(path: str) -> bool:
    return path.lower().endswith(".fis")
