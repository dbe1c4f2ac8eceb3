"""`sunvane assess`."""

from dataclasses import dataclass, field, replace
from typing import Any

from sunvane.assessment import Assessment, Shear, Uncertainty, assess
from sunvane.results import file_patterns
from sunvane.timeseries import Table
from sunvane.workflows.inputs import (
    DataConfig,
    SiteConfig,
    TurbineConfig,
    load_reference,
    load_table,
    site_for_reference,
    warn_of_unused_keys,
)
from sunvane.workflows.output import recording


@dataclass
class ReferenceConfig(DataConfig):
    method: str = "linear"
    period: str = "day"
    coverage: float = 0.9


@dataclass
class Config:
    data: DataConfig
    site: SiteConfig
    heights: list[float]
    shear: Shear
    air_density: Any  # a number, a word, or None for "weather"
    calm: float
    sectors: int
    reference: ReferenceConfig
    turbines: list[str] | None
    turbine: TurbineConfig
    losses: float
    uncertainty: Uncertainty
    out: str | None
    seasons: dict[str, list[int]] = field(default_factory=dict)


def run(config: Config) -> None:
    with recording("assess", config, track=False, writes=file_patterns(Assessment)) as record:
        table = load_table(config.data, config.site, needed=["ghi", "wind_speed"])
        result = assess(
            table,
            heights=config.heights,
            shear=config.shear,
            air_density="weather" if config.air_density is None else config.air_density,
            calm=config.calm,
            sectors=config.sectors,
            seasons=config.seasons,
            reference=_read_reference(config.reference, table),
            reference_method=config.reference.method,
            reference_period=config.reference.period,
            reference_coverage=config.reference.coverage,
            turbines=config.turbines,
            turbine=config.turbine.own_curve(),
            hub_height=config.turbine.hub_height,
            losses=config.losses,
            uncertainty=config.uncertainty,
        )
        record.keep(result)


def _read_reference(reference: ReferenceConfig, table: Table) -> Table | None:
    if not reference.is_given:
        warn_of_unused_keys(reference, "reference", "without reference.path", used=["method", "period", "coverage"])
        return None
    if reference.step is None:  # here, coverage is for the correlation, so the reader must not call it unused
        reference = replace(reference, coverage=DataConfig.coverage)
    return load_reference(reference, site_for_reference(table))
