"""A plot of a table's records, with their gaps and doubtful values."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sunvane.plots._style import BLUE, GREEN, ORANGE, label_dates, lighten, new_figure
from sunvane.timeseries import Table, by_station, quantities, quantity, step_numbers, step_times

_MAX_BINS = 1500
_MAX_BINS_WITH_MARKERS = 200
_MAX_DIRECTION_DOTS = 5000
_MAX_BIN_HOURS_WITHIN_DAY = 2
_HOURS_PER_DAY = 24
_WIDTH_INCHES = 10
_MARGIN_INCHES = 0.9
_PANEL_INCHES = 1.35


class _Bins(NamedTuple):
    """Runs of `steps_per_bin` steps, each drawn as one point at its start. `of_row` is each row's bin."""

    steps_per_bin: int
    starts: pd.DatetimeIndex
    of_row: np.ndarray


def plot_records(table: Table) -> Figure:
    """A panel for each column of the first station. A long record shows the mean and range of runs of steps."""
    station, rows = next(iter(by_station(table.frame).items()))
    bins = _make_bins(rows["time"], table)
    names = quantities(table)
    provenance = table._provenance
    figure = new_figure(_WIDTH_INCHES, _MARGIN_INCHES + _PANEL_INCHES * len(names))
    panels = figure.subplots(len(names), sharex=True, squeeze=False).ravel()
    for axes, name in zip(panels, names, strict=True):
        if name == "wind_direction":
            _draw_directions(axes, rows)
        else:
            _draw_means_and_ranges(axes, rows[name], bins)
        if name in provenance.flagged:
            _mark_rows(axes, bins, rows["time"].isin(provenance.flagged[name]), ORANGE, "flagged")
        if provenance.filled is not None and name in provenance.filled:
            _mark_rows(axes, bins, provenance.filled[name][rows.index].notna(), GREEN, "filled")
        axes.set_title(f"{name}, {quantity(name).unit}", loc="left", fontsize="medium")
        lighten(axes)
    label_dates(panels[-1])
    figure.suptitle(_caption(station, bins), x=0.99, ha="right", fontsize="small", parse_math=False)
    return figure


def _make_bins(times: pd.Series, table: Table) -> _Bins:
    steps = step_numbers(times, table.step)
    steps_from_start = steps - steps[0]
    steps_per_bin = int(steps_from_start[-1]) // _MAX_BINS + 1
    bin_hours = steps_per_bin * table.step_hours
    if bin_hours > _MAX_BIN_HOURS_WITHIN_DAY and table.step_hours < _HOURS_PER_DAY:
        # Whole days, since the daily cycle would beat against bins of any other length.
        bin_days = math.ceil(bin_hours / _HOURS_PER_DAY)
        steps_per_bin = round(bin_days * _HOURS_PER_DAY / table.step_hours)
    bin_of_row = steps_from_start // steps_per_bin
    first_steps = np.arange(bin_of_row[-1] + 1) * steps_per_bin
    starts = step_times(times.iloc[0], first_steps, table.step).tz_localize(None)
    return _Bins(steps_per_bin, starts, bin_of_row)


def _draw_directions(axes: Axes, rows: pd.DataFrame) -> None:
    """As dots, since a mean of angles would mislead."""
    sample = rows.iloc[:: len(rows) // _MAX_DIRECTION_DOTS + 1]
    axes.plot(sample["time"].dt.tz_localize(None), sample["wind_direction"], ".", markersize=1.5, color=BLUE)
    axes.set_yticks([0, 180, 360])


def _draw_means_and_ranges(axes: Axes, values: pd.Series, bins: _Bins) -> None:
    by_bin = values.groupby(bins.of_row).agg(["min", "mean", "max"])
    by_bin = by_bin.reindex(range(len(bins.starts)))  # so that the line breaks at a gap
    marker = "." if len(bins.starts) < _MAX_BINS_WITH_MARKERS else ""
    axes.fill_between(bins.starts, by_bin["min"], by_bin["max"], color=BLUE, alpha=0.22, linewidth=0)
    axes.plot(bins.starts, by_bin["mean"], color=BLUE, linewidth=0.8, marker=marker)


def _mark_rows(axes: Axes, bins: _Bins, is_marked: pd.Series, colour: str, label: str) -> None:
    """A tick along the top of the panel for each bin that has such a row."""
    if not is_marked.any():
        return
    times = bins.starts[np.unique(bins.of_row[is_marked.to_numpy()])]
    axes.vlines(times, ymin=0.9, ymax=1, colors=colour, transform=axes.get_xaxis_transform(), label=label)
    axes.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, frameon=False, fontsize="small")


def _caption(station: str, bins: _Bins) -> str:
    parts = [station] if station else []
    if bins.steps_per_bin > 1:
        parts.append(f"mean and range of every {bins.steps_per_bin} steps")
    return ": ".join(parts)
