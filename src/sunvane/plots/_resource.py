"""Plots of a site's wind and sun."""

import calendar
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sunvane.assessment import Histogram
from sunvane.plots._style import BLUE, DPI, GREY, ORANGE, lighten

_ROSE_BANDS = 6


def plot_means(means: Mapping[str, pd.DataFrame], height: float, path: Path) -> None:
    """Mean speed by month, season, year and hour. A pale bar has under 80 % coverage."""
    figure = Figure((10, 6), layout="constrained")
    for place, (name, table) in enumerate(means.items(), start=1):
        axes, labels = figure.add_subplot(2, 2, place), table.index
        labels = [calendar.month_abbr[month] for month in labels] if name == "month" else labels
        axes.bar(list(labels), table["wind_speed"], color=np.where(table["coverage"] < 0.8, GREY, BLUE))
        axes.set(xlabel=name, ylabel="m/s")
        if name in ("year", "hour"):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        lighten(axes)
    figure.suptitle(f"Mean wind speed at {height:g} m; grey is under 80 % coverage")
    figure.savefig(path, dpi=DPI)


def plot_distributions(histogram: Histogram, fits: Mapping[str, Any], path: Path) -> None:
    figure = Figure((8, 4.5), layout="constrained")
    axes = figure.subplots()
    together = max(round(histogram.edges[-1] / 30 / histogram.resolution), 1)
    starts = np.arange(0, len(histogram.counts), together)
    edges, moving = np.r_[histogram.edges[starts], histogram.edges[-1]], 1 - histogram.calm_share
    axes.stairs(
        moving * np.add.reduceat(histogram.counts, starts) / histogram.counts.sum() / np.diff(edges),
        edges,
        fill=True,
        color=GREY,
        alpha=0.5,
    )
    x = np.linspace(max(edges[0], 0.05), edges[-1], 300)
    for name, fit in fits.items():
        axes.plot(x, moving * fit.pdf(x) / fit.sf(edges[0]), "--" if "_" in name else "-", lw=1.3, label=name)
    axes.set(xlabel="Wind speed, m/s", ylabel="Share of the time for each m/s", xlim=(0, None))
    axes.set_title(f"Fits, the best first. Calms: {histogram.calm_share:.1%}", loc="left")
    axes.legend(frameon=False)
    lighten(axes)
    figure.savefig(path, dpi=DPI)


def plot_rose(shares: pd.DataFrame, path: Path) -> None:
    figure = Figure((6.5, 5.2), layout="constrained")
    axes: Any = figure.add_subplot(projection="polar")
    width = int(np.ceil(shares.index[np.searchsorted(shares.sum(axis=1).cumsum(), 0.99)] / _ROSE_BANDS))
    bands, bottom = shares.groupby(np.minimum((shares.index - 1) // width, _ROSE_BANDS - 1)).sum(), 0.0
    for band, row in bands.iterrows():
        label = f"{band * width} to {(band + 1) * width}" if band < _ROSE_BANDS - 1 else f"over {band * width}"
        colour = colormaps["viridis"](band / (_ROSE_BANDS - 1))
        axes.bar(np.radians(row.index), row, 0.92 * 2 * np.pi / len(row), bottom, color=colour, label=label)
        bottom = bottom + row
    axes.set(theta_zero_location="N", theta_direction=-1, axisbelow=True, title="Where the wind comes from")
    axes.set_xticks(np.radians(np.arange(0, 360, 45)), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
    axes.yaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
    figure.legend(loc="outside right upper", frameon=False, title="m/s")
    figure.savefig(path, dpi=DPI)


def plot_correlation(pairs: pd.DataFrame, lines: Mapping[str, Mapping[str, float]], path: Path) -> None:
    figure = Figure((5.5, 5), layout="constrained")
    axes = figure.subplots()
    axes.plot(pairs["reference"], pairs["site"], ".", ms=4, color=GREY)
    for (name, line), colour in zip(lines.items(), (BLUE, ORANGE), strict=True):
        axes.axline(
            (0, line["offset"]), slope=line["slope"], color=colour, label=f"{name}: {line['mean_speed']:.2f} m/s"
        )
    axes.set(xlabel="Reference, m/s", ylabel="Site, m/s", xlim=(0, None), ylim=(0, None))
    axes.legend(frameon=False, title="Long-term mean")
    lighten(axes)
    figure.savefig(path, dpi=DPI)
