"""Plots of a site's wind."""

import calendar
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sunvane.plots._style import BLUE, GREY, ORANGE, lighten, new_figure

_GOOD_COVERAGE = 0.8
_ROSE_BANDS = 6
_ROSE_BANDS_COVER = 0.99  # of the time; the last band is open above
_PETAL_WIDTH = 0.92  # of a sector
_COMPASS = {0: "N", 45: "NE", 90: "E", 135: "SE", 180: "S", 225: "SW", 270: "W", 315: "NW"}


def plot_means(means: Sequence[pd.DataFrame], height_m: float) -> Figure:
    """Up to four tables of wind_speed and coverage, each with an index named month, season, year or hour."""
    figure = new_figure(10, 6)
    for position, table in enumerate(means, start=1):
        period = table.index.name
        labels = list(table.index)
        if period == "month":
            labels = [calendar.month_abbr[month] for month in labels]
        axes = figure.add_subplot(2, 2, position)
        axes.bar(labels, table["wind_speed"], color=np.where(table["coverage"] < _GOOD_COVERAGE, GREY, BLUE))
        axes.set(xlabel=period, ylabel="m/s")
        if period in ("year", "hour"):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        lighten(axes)
    figure.suptitle(f"Mean wind speed at {height_m:g} m; grey is under {100 * _GOOD_COVERAGE:g} % coverage")
    return figure


def plot_distributions(histogram: pd.DataFrame, densities: pd.DataFrame, calm_share: float) -> Figure:
    """`histogram` has the columns lower, upper and density. `densities` has a column for each fit, by speed."""
    figure = new_figure(8, 4.5)
    axes = figure.subplots()
    edges = [*histogram["lower"], histogram["upper"].iloc[-1]]
    axes.stairs(histogram["density"], edges, fill=True, color=GREY, alpha=0.5)
    for name, density in densities.items():
        # The Weibull fits by a short formula lie almost on the first, so they are dashed.
        line_style = "--" if name.startswith("weibull_") else "-"
        axes.plot(densities.index, density, line_style, linewidth=1.3, label=name)
    axes.set(xlabel="Wind speed, m/s", ylabel="Share of the time for each m/s", xlim=(0, None))
    axes.set_title(f"Fits, the best first. Calms: {calm_share:.1%}", loc="left")
    axes.legend(frameon=False)
    lighten(axes)
    return figure


def plot_rose(frequencies: pd.DataFrame) -> Figure:
    """`frequencies` has shares of the time, by the upper limit of each 1 m/s bin and the centre of each sector."""
    figure = new_figure(6.5, 5.2)
    axes: Any = figure.add_subplot(projection="polar")
    angles = np.radians(frequencies.columns)
    petal_width = _PETAL_WIDTH * 2 * np.pi / len(angles)
    bottom = np.zeros(len(angles))
    for band, (label, shares) in enumerate(_speed_bands(frequencies).items()):
        colour = colormaps["viridis"](band / (_ROSE_BANDS - 1))
        axes.bar(angles, shares, petal_width, bottom, color=colour, label=label)
        bottom = bottom + shares
    axes.set(theta_zero_location="N", theta_direction=-1, axisbelow=True, title="Where the wind comes from")
    axes.set_xticks(np.radians(list(_COMPASS)), list(_COMPASS.values()))
    axes.yaxis.set_major_locator(MaxNLocator(4))
    axes.yaxis.set_major_formatter(PercentFormatter(xmax=1, decimals=0))
    figure.legend(loc="outside right upper", frameon=False, title="m/s")
    return figure


def plot_correlation(pairs: pd.DataFrame, lines: Mapping[str, Mapping[str, float]]) -> Figure:
    """`pairs` has the columns reference and site. Each of the two `lines` has a slope, an offset and a mean_speed."""
    figure = new_figure(5.5, 5)
    axes = figure.subplots()
    axes.plot(pairs["reference"], pairs["site"], ".", markersize=4, color=GREY)
    for (method, line), colour in zip(lines.items(), (BLUE, ORANGE), strict=True):
        label = f"{method}: {line['mean_speed']:.2f} m/s"
        axes.axline((0, line["offset"]), slope=line["slope"], color=colour, label=label)
    axes.set(xlabel="Reference, m/s", ylabel="Site, m/s", xlim=(0, None), ylim=(0, None))
    axes.legend(frameon=False, title="Long-term mean")
    lighten(axes)
    return figure


def _speed_bands(frequencies: pd.DataFrame) -> dict[str, np.ndarray]:
    """The shares of each sector in a few bands of whole m/s, under their labels, the slowest first."""
    shares_below = frequencies.sum(axis=1).cumsum()
    top_speed = frequencies.index[np.searchsorted(shares_below, _ROSE_BANDS_COVER)]
    band_width = math.ceil(top_speed / _ROSE_BANDS)
    last_band = _ROSE_BANDS - 1
    band_of_bin = np.minimum((frequencies.index - 1) // band_width, last_band)

    bands = {}
    for band, shares in frequencies.groupby(band_of_bin).sum().iterrows():
        lowest = band * band_width
        label = f"over {lowest}" if band == last_band else f"{lowest} to {lowest + band_width}"
        bands[label] = shares.to_numpy()
    return bands
