"""`sunvane export`."""

from dataclasses import dataclass

from sunvane.results import file_patterns
from sunvane.weather import WeatherExport, YearsSettings, export_weather, gather_inputs
from sunvane.workflows.inputs import PredictionsConfig, load_predictions, load_records, require_predictions
from sunvane.workflows.output import Run, recording


@dataclass
class Config(PredictionsConfig):
    only_tested: bool


def run(config: Config) -> None:
    if not config.data.is_given:
        require_predictions(config)
    settings = YearsSettings(config.years, config.residuals, config.block_days, config.seed)
    with recording("export", config, track=False, writes=file_patterns(WeatherExport)) as record:
        records = load_records(config)
        inputs = gather_inputs(
            records,
            load_predictions(config, records),
            station=config.data.station,
            site=config.site.to_site(),
            wind_height=config.wind_height,
        )
        record_export(record, export_weather(inputs, settings, config.only_tested))


def record_export(record: Run, result: WeatherExport) -> None:
    record.keep(result)
    record.metrics["mean"] = result.summary["means"]
