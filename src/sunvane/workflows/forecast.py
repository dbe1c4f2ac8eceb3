"""`sunvane forecast`. It makes no MLflow run, since it is meant to run every day."""

from dataclasses import dataclass

from sunvane import outlook
from sunvane.forecasting import Forecaster
from sunvane.results import file_patterns
from sunvane.sizing import Case, saved_design
from sunvane.timeseries import Table, WeatherRuns
from sunvane.workflows import inputs
from sunvane.workflows.inputs import (
    DataConfig,
    LoadConfig,
    NwpConfig,
    SiteConfig,
    load_nwp,
    warn_of_unused_keys,
)
from sunvane.workflows.output import recording


@dataclass
class Config:
    models: list[str]
    trust: bool
    data: DataConfig
    nwp: NwpConfig
    issued: str | None
    site: SiteConfig
    case: Case | None
    design: str | None
    soc: float | None
    load: LoadConfig
    seed: int
    out: str | None


def run(config: Config) -> None:
    with recording("forecast", config, track=False, writes=file_patterns(outlook.Outlook)) as record:
        models = outlook.load_models(config.models, config.trust)
        table = _read_data(config, models)
        result = outlook.forecast(
            models,
            table,
            nwp=_read_runs(config, models, table),
            nwp_delay=config.nwp.delay,
            case=config.case,
            design=None if config.design is None else saved_design(config.design),
            load=_read_load(config),
            soc=config.soc,
            site=config.site.to_site() if table is None else None,  # the reader has put it on the table
            issued=config.issued,
            seed=config.seed,
        )
        record.keep(result)


def _read_data(config: Config, models: list[Forecaster]) -> Table | None:
    if not config.data.is_given:
        warn_of_unused_keys(config.data, "data", "without data.path")
        return None
    wind_height = next((model.wind_height for model in models if model.target == "wind_speed"), None)
    return inputs.read_for_models(models, config.data, config.site, preferred_wind_height=wind_height)


def _read_runs(config: Config, models: list[Forecaster], table: Table | None) -> list[WeatherRuns | None] | None:
    """The runs for each model, which are read as they were for its training."""
    if all(model.nwp_reading is None for model in models):
        warn_of_unused_keys(config.nwp, "nwp", "as no model was trained with a weather model", used=["delay"])
        return None
    site = config.site.to_site() if table is None else table.site
    runs: list[WeatherRuns | None] = []
    for model in models:
        if model.nwp_reading is None:
            runs.append(None)
        else:
            runs.append(load_nwp(config.nwp, site, model.nwp_reading))
    return runs


def _read_load(config: Config) -> Table | None:
    if config.case is None:
        warn_of_unused_keys(config.load, "load", "without a case")
        return None
    if config.load == LoadConfig():  # the library reads the case's own file, unless a model forecasts the load
        return None
    return inputs.load_demand(config.load, config.case)
