"""A plot of a file's records, with their gaps and doubtful values."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sunvane.plots._style import BLUE, DPI, GREEN, ORANGE, label_dates, lighten
from sunvane.timeseries import Table, by_station, quantities, quantity, step_numbers, step_times

_MOST_POINTS = 1500


def plot_records(table: Table, path: Path) -> None:
    """A panel for each column of the first station. A long record shows the mean and range of runs of steps."""
    station, rows = next(iter(by_station(table.frame).items()))
    steps = step_numbers(rows["time"], table.step)
    run = int(np.ptp(steps)) // _MOST_POINTS + 1
    if run * table.step_hours > 2 and table.step_hours < 24:  # whole days, lest the daily cycle beat against the runs
        run = round(np.ceil(run * table.step_hours / 24) * 24 / table.step_hours)
    runs = (steps - steps[0]) // run
    times = step_times(rows["time"].iloc[0], np.arange(runs[-1] + 1) * run, table.step).tz_localize(None)
    names, provenance = quantities(table), table._provenance
    figure = Figure((10, 0.9 + 1.35 * len(names)), layout="constrained")
    for axes, name in zip(figure.subplots(len(names), sharex=True, squeeze=False)[:, 0], names, strict=True):
        if name == "wind_direction":  # a mean of angles would mislead
            shown = rows.iloc[:: len(rows) // 5000 + 1]
            axes.plot(shown["time"].dt.tz_localize(None), shown[name], ".", ms=1.5, color=BLUE)
            axes.set_yticks([0, 180, 360])
        else:
            summary = rows[name].groupby(runs).agg(["min", "mean", "max"]).reindex(range(len(times)))
            axes.fill_between(times, summary["min"], summary["max"], color=BLUE, alpha=0.22, lw=0)
            axes.plot(times, summary["mean"], color=BLUE, lw=0.8, marker="." if len(times) < 200 else "")
        if name in provenance.flagged:
            _mark(axes, times, runs[rows["time"].isin(provenance.flagged[name])], ORANGE, "flagged")
        if provenance.filled is not None and name in provenance.filled:
            _mark(axes, times, runs[provenance.filled[name][rows.index]], GREEN, "filled")
        axes.set_title(f"{name}, {quantity(name).unit}", loc="left", fontsize="medium")
        lighten(axes)
    label_dates(figure.axes[-1])
    about = [station, f"mean and range of every {run} steps" if run > 1 else ""]
    figure.suptitle(": ".join(filter(None, about)), x=0.99, ha="right", fontsize="small", parse_math=False)
    figure.savefig(path, dpi=DPI)


def _mark(axes: Axes, times: pd.DatetimeIndex, runs: np.ndarray, colour: str, label: str) -> None:
    if len(runs):
        axes.vlines(times[np.unique(runs)], 0.9, 1, colour, transform=axes.get_xaxis_transform(), label=label)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.95), ncols=2, frameon=False, fontsize="small")
