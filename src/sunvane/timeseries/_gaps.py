"""Find gaps, fill the short ones, and compare the ways of filling."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.timeseries._interpolation import METHODS, interpolate_column
from sunvane.timeseries._makeup import is_completed
from sunvane.timeseries._quantities import is_direction
from sunvane.timeseries._steps import step_numbers, step_times
from sunvane.timeseries._table import Table, by_station, numeric_columns, radiation_components
from sunvane.timeseries.value_sources import INTERPOLATED

_MAX_TRIAL_GAPS = 300
_MAX_TRIAL_ROWS = 100_000
_ROWS_BESIDE_TRIAL_GAP = 4  # unbroken on each side, as a cubic needs


def with_gaps_filled(table: Table, method: str, max_gap: int) -> Table:
    """The table with its gaps of up to `max_gap` steps between two measurements filled, and marked as filled.

    Columns of text are left as they are. So are dni and dhi, which the PV model estimates better from ghi.
    """
    names = _columns_to_fill(table)
    if not names:
        warn("The table holds only text, so there are no gaps that could be filled.")
        return table
    if is_completed(table):
        warn("The record has been completed, so there are no gaps to fill, and its estimates stay.")
        return table
    frames = []
    marks = []
    for station, rows in by_station(table.measured().frame).items():
        steps = step_numbers(rows["time"], table.step)
        patches = pd.DataFrame({name: _patch(rows[name], steps, method, max_gap) for name in names})
        all_steps = np.union1d(steps, patches.index.to_numpy(dtype="int64"))
        patches = patches.reindex(all_steps)
        patched = rows.set_axis(steps).reindex(all_steps).fillna(patches)
        if "ghi" in patches:
            patched.loc[patches["ghi"].notna(), radiation_components(table)] = np.nan
        patched["time"] = step_times(rows["time"].iloc[0], all_steps - steps[0], table.step)
        if "station" in patched:
            patched["station"] = station
        frames.append(patched)
        marks.append(patches.notna())
    is_filled = pd.concat(marks, ignore_index=True)
    counts = [f"{count} of {name}" for name, count in is_filled.sum().items() if count]
    if counts:
        warn(f"Gaps of up to {max_gap} step(s) were filled by the {method} method: {', '.join(counts)}.")
    provenance = replace(table._provenance, filled=interpolated_marks(is_filled))
    return replace(table, frame=pd.concat(frames, ignore_index=True), _provenance=provenance)


def interpolated_marks(is_filled: pd.DataFrame) -> pd.DataFrame:
    """The provenance's `filled`, for values that were all interpolated."""
    return pd.DataFrame(INTERPOLATED, is_filled.index, is_filled.columns, dtype=object).where(is_filled)


def compare_methods(table: Table, max_gap: int) -> dict[str, dict[str, float]]:
    """Each method's RMSE by column, on measurements that were hidden in gaps of 1 to `max_gap` steps."""
    longest_record = max(by_station(table.measured().frame).values(), key=len)
    rows = longest_record.head(_MAX_TRIAL_ROWS)
    all_steps = step_numbers(rows["time"], table.step)
    scores = {}
    for name in _columns_to_fill(table):
        is_known = rows[name].notna().to_numpy()
        steps = all_steps[is_known]
        values = rows[name].to_numpy()[is_known]
        is_hidden = _trial_gaps(steps, max_gap)
        if is_hidden.any():
            scores[name] = {method: _trial_rmse(name, steps, values, is_hidden, method) for method in METHODS}
    return scores


def coverage_of(table: Table, name: str) -> dict[str, float]:
    """The share of steps from a station's first row to its last that were measured, and the gaps among them."""
    spanned_steps = 0
    gaps_by_station = []
    for rows in by_station(table.measured().frame).values():
        steps = step_numbers(rows["time"], table.step)
        spanned_steps += steps[-1] - steps[0] + 1
        measured_steps = steps[rows[name].notna().to_numpy()]
        gaps_by_station.append(np.diff(measured_steps, prepend=steps[0] - 1, append=steps[-1] + 1) - 1)
    gap_lengths = np.concatenate(gaps_by_station)
    return {
        "coverage": float(1 - gap_lengths.sum() / spanned_steps),
        "gaps": int(np.count_nonzero(gap_lengths)),
        "longest_gap": int(gap_lengths.max()),
    }


def _columns_to_fill(table: Table) -> list[str]:
    return [name for name in numeric_columns(table) if name not in radiation_components(table)]


def _patch(column: pd.Series, steps: np.ndarray, method: str, max_gap: int) -> pd.Series:
    """The values for a column's short gaps, by step number."""
    is_known = column.notna().to_numpy()
    wanted_steps = _steps_in_short_gaps(steps[is_known], max_gap)
    values = interpolate_column(str(column.name), steps[is_known], column.to_numpy()[is_known], wanted_steps, method)
    return pd.Series(values, wanted_steps)


def _steps_in_short_gaps(known_steps: np.ndarray, max_gap: int) -> np.ndarray:
    gap_lengths = np.diff(known_steps) - 1
    gap_lengths[gap_lengths > max_gap] = 0
    gap_starts = np.repeat(known_steps[:-1] + 1, gap_lengths)
    steps_in_earlier_gaps = np.repeat(gap_lengths.cumsum() - gap_lengths, gap_lengths)
    places_in_gap = np.arange(gap_lengths.sum()) - steps_in_earlier_gaps
    return gap_starts + places_in_gap


def _trial_gaps(steps: np.ndarray, max_gap: int) -> np.ndarray:
    """Which measurements to hide: one gap in each of some unbroken windows, drawn at random."""
    random = np.random.default_rng(0)
    window = max_gap + 2 * _ROWS_BESIDE_TRIAL_GAP + 1
    window_starts = np.arange(0, len(steps) - window, window)
    is_unbroken = steps[window_starts + window] - steps[window_starts] == window
    window_starts = random.permutation(window_starts[is_unbroken])[:_MAX_TRIAL_GAPS]
    gap_starts = window_starts + _ROWS_BESIDE_TRIAL_GAP + random.integers(2, size=len(window_starts))
    is_hidden = np.zeros(len(steps), dtype=bool)
    for start in gap_starts:
        is_hidden[start : start + random.integers(1, max_gap + 1)] = True
    return is_hidden


def _trial_rmse(name: str, steps: np.ndarray, values: np.ndarray, is_hidden: np.ndarray, method: str) -> float:
    estimates = interpolate_column(name, steps[~is_hidden], values[~is_hidden], steps[is_hidden], method)
    errors = estimates - values[is_hidden]
    if is_direction(name):
        errors = (errors + 180) % 360 - 180  # the short way round
    return float(np.sqrt(np.mean(errors**2)))
