"""Average a table and fill its gaps as the options ask, within limits that keep it in memory."""

import numpy as np

from sunvane._errors import SunvaneError
from sunvane._wording import reader_option
from sunvane.readers._options import Options, warn_of_unused_options
from sunvane.timeseries import Table, by_station, resample, step_numbers, value_columns, with_gaps_filled

# Most work lays a record out on all its steps. A table is refused only if it exceeds both of these.
MAX_MISSING_STEPS = 10_000_000
MAX_MISSING_STEPS_PER_ROW = 10
MAX_FILLED_VALUES = 20_000_000  # in rows that filling adds


def resampled_and_filled(table: Table, options: Options) -> Table:
    if options.step is None:
        warn_of_unused_options(options, ["coverage"], f"without {reader_option('step')}")
    else:
        table = resample(table, options.step, options.coverage)
    gap_lengths = _gap_lengths(table)
    _check_missing_steps(table, gap_lengths)
    if options.fill is None:
        warn_of_unused_options(options, ["max_gap"], f"without {reader_option('fill')}")
        return table
    _check_filled_values(table, gap_lengths, options.max_gap)
    return with_gaps_filled(table, options.fill, options.max_gap)


def _gap_lengths(table: Table) -> np.ndarray:
    """How many steps have no row between each station's successive rows."""
    times_by_station = [rows["time"] for rows in by_station(table.frame).values()]
    return np.concatenate([np.diff(step_numbers(times, table.step)) - 1 for times in times_by_station])


def _check_missing_steps(table: Table, gap_lengths: np.ndarray) -> None:
    missing_steps = int(gap_lengths.sum())
    if missing_steps > max(MAX_MISSING_STEPS, MAX_MISSING_STEPS_PER_ROW * len(table.frame)):
        times = table.frame["time"]
        raise SunvaneError(
            f"The {len(times):,} rows by {table.step} run from {times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}, and "
            f"leave {missing_steps:,} steps without a row. The limit is {MAX_MISSING_STEPS:,}. Look for a mistyped "
            f"year, or average the rows with {reader_option('step', 'hour')}."
        )


def _check_filled_values(table: Table, gap_lengths: np.ndarray, max_gap: int) -> None:
    added_rows = int(gap_lengths[gap_lengths <= max_gap].sum())
    added_values = added_rows * len(value_columns(table))
    if added_values > MAX_FILLED_VALUES:
        raise SunvaneError(
            f"Filling gaps of up to {max_gap:,} steps would add {added_values:,} values. The limit is "
            f"{MAX_FILLED_VALUES:,}. Lower {reader_option('max_gap')}."
        )
