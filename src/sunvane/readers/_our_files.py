"""What is special about reading a file that Sunvane wrote: predictions, estimates, and units that were assumed."""

from dataclasses import replace
from pathlib import Path

from sunvane._errors import warn
from sunvane.readers._options import Options
from sunvane.readers.columns import warn_of_assumed_unit, with_our_column_keys
from sunvane.timeseries import QUANTITIES, Note, Table, is_completed, screened


def options_for_predictions(options: Options, quantity: str, file: Path) -> Options:
    """Our own files of predictions hold the quantity in a column called "predicted"."""
    warn(f"{file} holds predictions, which are smoother than weather.")
    units = {quantity: QUANTITIES[quantity].unit} | options.units
    return with_our_column_keys(replace(options, columns={quantity: "predicted"}, units=units))


def with_assumed_units(table: Table, note: Note, source: str, options: Options) -> Table:
    """A unit that was assumed stays in doubt in our own files, until the user confirms it."""
    origins = dict(table._provenance.origins)
    for name in ("wind_speed", "load"):
        if name in origins and name in note.assumed_units and name not in options.units:
            warn_of_assumed_unit(f"{source}: the source of column {name!r}", name, origins[name].unit)
            origins[name] = replace(origins[name], unit_is_assumed=True)
    return replace(table, _provenance=replace(table._provenance, origins=origins))


def with_measurements_screened(table: Table, drop: bool) -> Table:
    """The estimates of a completed record come from no sensor, so they are not checked."""
    if not is_completed(table):
        return screened(table, drop)
    filled = table._provenance.filled
    assert filled is not None
    checked = screened(table.measured(), drop)
    estimates = table.frame[filled.columns].where(filled.notna())
    provenance = replace(checked._provenance, filled=filled)
    return replace(checked, frame=checked.frame.fillna(estimates), _provenance=provenance)
