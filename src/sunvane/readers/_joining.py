"""Several files as one series."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from sunvane._errors import SunvaneError
from sunvane.readers._options import Options
from sunvane.readers._repeats import one_row_a_step
from sunvane.readers._sheet import Sheet
from sunvane.timeseries import Provenance, Site, Table

_SAME_PLACE = 0.05  # degrees


def stacked(sheets: list[Sheet]) -> Iterator[Sheet]:
    """Files of one layout are read as one, so that each helps to settle the others' dates and units."""
    groups: dict[object, list[Sheet]] = {}
    for sheet in sheets:
        layout = [(column.name, column.unit, column.cells.type) for column in sheet.columns]
        stands_alone = sheet.times is not None or sheet.provider == "HOMER"
        key = id(sheet) if stands_alone else repr((layout, sheet.provider, sheet.site, sheet.meanings, sheet.missing))
        groups.setdefault(key, []).append(sheet)
    for first, *rest in groups.values():
        if not rest:
            yield first
            continue
        group = [first, *rest]
        columns = [
            replace(column, cells=pa.concat_arrays([sheet.columns[place].cells for sheet in group]))
            for place, column in enumerate(first.columns)
        ]
        starts = np.cumsum([0, *(len(sheet.lines) for sheet in group)]).tolist()
        yield replace(
            first,
            source=f"{first.source} and {len(rest)} more",
            columns=columns,
            lines=np.concatenate([sheet.lines for sheet in group]),
            parts=tuple(zip(starts, (sheet.source for sheet in group), strict=False)),
        )


def joined(tables: list[Table], source: str, options: Options) -> Table:
    first, site = tables[0], Site()
    for table in tables:
        site = site.filled_from(table.site)
    aspects = {
        "steps": {table.step for table in tables},
        "station columns": {"one" if table.stations else "none" for table in tables},
        "time zones": {"a UTC offset" if table.frame["time"].dt.tz else "none" for table in tables},
        "wind heights": {f"{table.wind_height:g} m" for table in tables if table.wind_height},
    }
    for name in ("latitude", "longitude"):
        known = [value for table in tables if (value := getattr(table.site, name)) is not None]
        aspects[f"{name}s"] = {f"{value:g}" for value in known} if known and np.ptp(known) > _SAME_PLACE else set()
    for aspect, kinds in aspects.items():
        if len(kinds) > 1:
            raise SunvaneError(
                f"The files of {source} are not one series: their {aspect} differ ({', '.join(sorted(kinds))}). "
                "Read them one at a time."
            )
    zone = first.frame["time"].dt.tz
    frames = [table.measured().frame for table in tables]
    frames = [frame.assign(time=frame["time"].dt.tz_convert(zone)) if zone else frame for frame in frames]
    frame = one_row_a_step(pd.concat(frames, ignore_index=True), options.repeats, lambda _: f"A file of {source}")
    origins = {name: origin for table in reversed(tables) for name, origin in table._provenance.origins.items()}
    left_out = tuple(dict.fromkeys(name for table in tables for name in table._provenance.left_out))
    is_inferred = first._provenance.clock_is_inferred
    provenance = Provenance(first._provenance.provider, origins, left_out, clock_is_inferred=is_inferred)
    return Table(frame, first.step, site, provenance)
