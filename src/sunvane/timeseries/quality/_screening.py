"""Run every check on every station."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane._wording import reader_option
from sunvane.timeseries._table import Table, by_station
from sunvane.timeseries.quality._finding import Finding
from sunvane.timeseries.quality._pyranometer import low_pyranometer
from sunvane.timeseries.quality._sensors import failing_sensors, stuck_sensors, swapped_extremes
from sunvane.timeseries.quality._sky import beyond_the_sky, wrong_clock

_CHECKS = (wrong_clock, beyond_the_sky, stuck_sensors, failing_sensors, low_pyranometer, swapped_extremes)


def screened(table: Table, drop: bool) -> Table:
    """Warn of each finding, and list its times in the provenance. With `drop`, its values become missing."""
    has_several_stations = len(table.stations) > 1
    flags: dict[str, np.ndarray] = {}
    for station, rows in by_station(table.frame).items():
        record = replace(table, frame=rows)
        for finding in [finding for check in _CHECKS for finding in check(record)]:
            if finding.rows is not None:
                is_flagged = flags.setdefault(finding.column, np.zeros(len(table.frame), dtype=bool))
                is_flagged[rows.index[finding.rows]] = True
            sentence = _sentence(finding, drop)
            if has_several_stations:
                warn(f"Station {station}: {sentence}")
            else:
                warn(sentence[0].upper() + sentence[1:])
    if not flags:
        return table
    frame = table.frame
    if drop:
        frame = frame.assign(**{name: frame[name].mask(is_flagged) for name, is_flagged in flags.items()})
    flagged_times = {name: pd.DatetimeIndex(frame["time"][is_flagged]) for name, is_flagged in flags.items()}
    return replace(table, frame=frame, _provenance=replace(table._provenance, flagged=flagged_times))


def _sentence(finding: Finding, drop: bool) -> str:
    if finding.rows is None:
        return finding.description
    outcome = "were dropped" if drop else f"are flagged, and kept; {reader_option('drop', 'flagged')} drops them"
    return f"{finding.description} {finding.rows.sum()} value(s) {outcome}."
