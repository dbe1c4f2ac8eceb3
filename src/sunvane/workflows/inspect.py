"""`sunvane inspect`."""

from dataclasses import dataclass, replace

from sunvane.inspection import Inspection, inspect_table
from sunvane.results import file_patterns
from sunvane.workflows.inputs import DataConfig, SiteConfig, load_table
from sunvane.workflows.output import recording


@dataclass
class Config:
    data: DataConfig
    site: SiteConfig
    out: str | None


def run(config: Config) -> None:
    data = config.data
    if data.fill is None:
        # Here max_gap also sets the gaps that the methods are compared on, so the reader must not call it unused.
        data = replace(data, max_gap=DataConfig.max_gap)
    with recording("inspect", config, track=False, writes=file_patterns(Inspection)) as record:
        table = load_table(data, config.site, needed=None)
        record.keep(inspect_table(table, max_gap=config.data.max_gap, source=data.path or data.name))
