"""Find gaps, fill the short ones, and compare the ways of filling."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane._errors import warn
from sunvane.timeseries._quantities import quantity
from sunvane.timeseries._steps import step_numbers, step_times
from sunvane.timeseries._table import Table, by_station, quantities

METHODS = ("linear", "spline", "newton_forward", "newton_backward")
# The known values that each polynomial passes through; 0 is the first after the gap.
_NODES = {"linear": (-1, 0), "newton_forward": (-1, 0, 1, 2), "newton_backward": (-3, -2, -1, 0)}
_MOST_TRIALS, _MOST_TRIAL_ROWS = 300, 100_000


def with_gaps_filled(table: Table, method: str, max_gap: int) -> Table:
    """Gaps of up to `max_gap` steps between two measurements are filled, and marked as filled."""
    frames, marks = [], []
    for rows in by_station(table.measured().frame).values():
        steps = step_numbers(rows["time"], table.step)
        names = quantities(table)
        patches = {}
        for name in names:
            known = rows[name].notna().to_numpy()
            wanted = _short_gaps(steps[known], max_gap)
            patches[name] = pd.Series(
                estimate(name, steps[known], rows[name].to_numpy()[known], wanted, method), wanted
            )
        patch = pd.DataFrame(patches)
        grid = np.union1d(steps, patch.index.to_numpy(dtype="int64"))
        patch = patch.reindex(grid)
        whole = rows.set_axis(steps).reindex(grid).fillna(patch)
        whole["time"] = step_times(rows["time"].iloc[0], grid - steps[0], table.step)
        frames.append(whole.assign(station=rows["station"].iloc[0]) if table.stations else whole)
        marks.append(patch.notna())
    filled = pd.concat(marks, ignore_index=True)
    if counts := ", ".join(f"{count} of {name}" for name, count in filled.sum().items() if count):
        warn(f"Gaps of up to {max_gap} step(s) were filled by the {method} method: {counts}.")
    provenance = replace(table._provenance, filled=filled)
    return replace(table, frame=pd.concat(frames, ignore_index=True), _provenance=provenance)


def estimate(name: str, steps: np.ndarray, values: np.ndarray, wanted: np.ndarray, method: str) -> np.ndarray:
    """The column's values at the `wanted` steps, which lie between known `steps`, within its physical range."""
    if name == "wind_direction":
        east, north = (_interpolate(steps, part(np.radians(values)), wanted, method) for part in (np.sin, np.cos))
        return np.degrees(np.arctan2(east, north)).round(6) % 360
    unit, lowest, highest = quantity(name)
    limits = (0 if name == "ghi" else lowest, 100 if unit == "%" else highest)
    return _interpolate(steps, values, wanted, method).clip(*limits).round(6)


def compare_methods(table: Table, max_gap: int) -> dict[str, dict[str, float]]:
    """Each method's RMSE by column, on measurements that were hidden in gaps of 1 to `max_gap` steps."""
    rows = max(by_station(table.measured().frame).values(), key=len).head(_MOST_TRIAL_ROWS)
    all_steps = step_numbers(rows["time"], table.step)
    scores: dict[str, dict[str, float]] = {}
    for name in quantities(table):
        known = rows[name].notna().to_numpy()
        steps, values = all_steps[known], rows[name].to_numpy()[known]
        random, room = np.random.default_rng(0), max_gap + 9  # a gap, and whole rows on each side of it
        starts = np.arange(0, len(steps) - room, room)
        starts = starts[steps[starts + room] - steps[starts] == room]
        hidden = np.zeros(len(steps), dtype=bool)
        for start in (
            random.permutation(starts)[:_MOST_TRIALS] + 4 + random.integers(2, size=min(len(starts), _MOST_TRIALS))
        ):
            hidden[start : start + random.integers(1, max_gap + 1)] = True
        if hidden.any():
            scores[name] = {}
            for method in METHODS:
                error = estimate(name, steps[~hidden], values[~hidden], steps[hidden], method) - values[hidden]
                error = (error + 180) % 360 - 180 if name == "wind_direction" else error
                scores[name][method] = float(np.sqrt(np.mean(error**2)))
    return scores


def coverage_of(table: Table, name: str) -> dict[str, float]:
    """The share of steps from a station's first row to its last that were measured, and the gaps among them."""
    spans, lengths = 0, []
    for rows in by_station(table.measured().frame).values():
        steps = step_numbers(rows["time"], table.step)
        spans += steps[-1] - steps[0] + 1
        lengths.append(np.diff(np.r_[steps[0] - 1, steps[rows[name].notna().to_numpy()], steps[-1] + 1]) - 1)
    gaps = np.concatenate(lengths)
    return {"coverage": float(1 - gaps.sum() / spans), "gaps": int((gaps > 0).sum()), "longest_gap": int(gaps.max())}


def _short_gaps(steps: np.ndarray, max_gap: int) -> np.ndarray:
    lengths = np.diff(steps) - 1
    lengths = np.where(lengths <= max_gap, lengths, 0)
    return np.repeat(steps[:-1] + 1 - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())


def _interpolate(steps: np.ndarray, values: np.ndarray, wanted: np.ndarray, method: str) -> np.ndarray:
    if len(wanted) == 0:
        return np.empty(0)
    if method == "spline":
        from scipy.interpolate import CubicSpline

        return np.asarray(CubicSpline(steps, values)(wanted))
    offsets = np.array(_NODES[method if len(steps) >= 4 else "linear"])
    first = np.clip(np.searchsorted(steps, wanted) + offsets[0], 0, len(steps) - len(offsets))
    nodes = first[:, None] + np.arange(len(offsets))
    x, differences = (steps[nodes] - wanted[:, None]).astype(float), values[nodes]
    total, product = differences[:, 0].copy(), np.ones(len(wanted))
    for order in range(1, len(offsets)):  # divided differences, since a gap makes the nodes uneven
        differences = np.diff(differences) / (x[:, order:] - x[:, :-order])
        product *= -x[:, order - 1]
        total += differences[:, 0] * product
    return total
