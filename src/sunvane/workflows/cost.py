"""`sunvane cost`: size on predictions, and run that design on the measurements."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sunvane._errors import warn
from sunvane.results import file_patterns
from sunvane.sizing import Case
from sunvane.study import CostOfError, cost_of_error
from sunvane.workflows.inputs import (
    LoadConfig,
    PredictionsConfig,
    load_demand,
    load_predictions,
    load_records,
    require_predictions,
)
from sunvane.workflows.output import Run, recording
from sunvane.workflows.tracking import add_metrics

_PRICE_METRICS = ("extra_cost", "extra_npc", "real_lpsp", "real_assured_lpsp", "real_mean_lpsp")


@dataclass
class Config(PredictionsConfig):
    case: Case
    load: LoadConfig
    search: str


def run(config: Config) -> None:
    require_predictions(config)
    with recording("cost", config, f"cost {config.case.name}", writes=file_patterns(CostOfError)) as record:
        records = load_records(config)
        predictions = load_predictions(config, records)
        result = cost_of_error(
            config.case,
            records,
            solar=predictions.get("solar"),
            wind=predictions.get("wind"),
            power_density=predictions.get("power_density"),
            load=load_demand(config.load, config.case),
            site=config.site.to_site(),
            wind_height=config.wind_height,
            station=config.data.station,
            years=config.years,
            residuals=config.residuals,
            block_days=config.block_days,
            search=config.search,
            seed=config.seed,
        )
        record_cost(record, result, {key: run.summary for key, run in predictions.items()})


def record_cost(record: Run, result: CostOfError, trainings: Mapping[str, Mapping[str, Any]]) -> None:
    """Keep the result, and log its price on the runs that are priced too, beside their RMSE.

    `trainings` holds the result.json of each of those runs, under its key: solar, wind or power_density.
    """
    record.keep(result)
    price = {name: result.summary[name] for name in _PRICE_METRICS}
    record.metrics |= price
    for key, training in trainings.items():
        record.metrics[f"{key}_test_rmse"] = training.get("test", {}).get("rmse")
        if training["run_id"] and not add_metrics(training["run_id"], price, {"priced_on": result.case.name}):
            warn("A training run is not in this MLflow store, so has no cost.")
