"""`sunvane size`."""

import time
from dataclasses import dataclass

from sunvane._errors import SunvaneError
from sunvane.sizing._search import search
from sunvane.workflows._run import recording
from sunvane.workflows._system import SystemConfig, read_hours, report

_PRINTED, _RANKED = 5, 1000


@dataclass
class Config(SystemConfig):
    search: str


def run(config: Config) -> None:
    case = config.case
    with recording("size", config, f"size {case.name}") as record:
        if config.seed < 0:
            raise SunvaneError(f"seed must be 0 or more, not {config.seed}.")
        hours = read_hours(config, record)
        started = time.perf_counter()
        ranking = search(case, hours, config.search, config.seed)
        effort = {"evaluations": len(ranking), "seconds": time.perf_counter() - started}
        ranking.head(_RANKED).to_csv(record.folder / "ranking.csv", index=False, float_format="%.10g")
        best = ranking[ranking["feasible"]].head(_PRINTED).drop(columns="feasible")
        title = (
            f"{case.name}: the cheapest of {len(ranking):,} designs with LPSP at most {case.constraints.max_lpsp:.2%}"
        )
        report(record, case, hours, best, title)
        record.result |= effort
        record.metrics |= effort
