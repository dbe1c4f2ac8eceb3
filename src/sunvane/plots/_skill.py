"""How good forecasts are: whether their quantiles hold, and how their errors grow with the lead."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sunvane.plots._style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY_BLUE, YELLOW, lighten, new_figure, start_at_zero

_OTHER_COLOURS = (GREY, BLUE, GREEN, PURPLE, YELLOW, SKY_BLUE, "black")
_OTHER_DASHES = ("--", "-.", ":", (0, (6, 2, 1, 2, 1, 2)))
_MAX_MARKED_POINTS = 30


def plot_reliability(observed_shares: Mapping[str, pd.Series]) -> Figure:
    """A reliability diagram. Quantiles that hold lie on the diagonal.

    Each model's Series is indexed by the quantile level, and gives the share of rows that were observed below it.
    """
    figure = new_figure(5.5, 5.5)
    axes = figure.subplots()
    axes.axline((0, 0), slope=1, color="black", lw=0.8, label="perfect")
    _draw_models(axes, observed_shares)
    axes.set(xlabel="Quantile level", ylabel="Share observed below the quantile")
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal")
    axes.set_title("Reliability of the quantiles", loc="left")
    axes.legend(loc="upper left", frameon=False)
    lighten(axes)
    return figure


def plot_lead_scores(rmse: pd.DataFrame, bands: pd.DataFrame | None, label: str, interval: float | None) -> Figure:
    """The RMSE of each model against the lead, and under it the width and the coverage of the first one's interval.

    Both tables are indexed by the lead in steps. `bands` has the columns `width` and `coverage`, and `interval` is
    the coverage that was aimed at.
    """
    if bands is None:
        figure = new_figure(8, 4)
        rmse_axes = figure.subplots()
    else:
        figure = new_figure(8, 7)
        rmse_axes, width_axes, coverage_axes = figure.subplots(3, sharex=True, height_ratios=[2, 1, 1])
        _draw_bands(width_axes, coverage_axes, bands, interval)
    _draw_models(rmse_axes, {str(name): rmse[name] for name in rmse})
    start_at_zero(rmse_axes)
    rmse_axes.set_ylabel("RMSE")
    rmse_axes.set_title(f"Test errors of {label}", loc="left", parse_math=False)
    rmse_axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)

    lowest_axes = figure.axes[-1]
    lowest_axes.set_xlabel("Lead, steps")
    lowest_axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    for axes in figure.axes:
        lighten(axes)
    return figure


def _draw_models(axes: Axes, values_by_model: Mapping[str, pd.Series]) -> None:
    """The first model stands out, and lies on top."""
    other_looks = zip(cycle(_OTHER_COLOURS), cycle(_OTHER_DASHES))
    for position, (name, values) in enumerate(values_by_model.items()):
        if position == 0:
            _draw_line(axes, values, color=ORANGE, lw=1.8, zorder=3, label=name)
        else:
            colour, dashes = next(other_looks)
            _draw_line(axes, values, color=colour, ls=dashes, lw=1.2, label=name)


def _draw_bands(width_axes: Axes, coverage_axes: Axes, bands: pd.DataFrame, interval: float | None) -> None:
    _draw_line(width_axes, bands["width"], color=ORANGE, lw=1.8)
    start_at_zero(width_axes)
    width_axes.set_ylabel("Interval width")

    _draw_line(coverage_axes, bands["coverage"], color=ORANGE, lw=1.8)
    coverage_axes.set_ylabel("Coverage")
    coverage_axes.yaxis.set_major_formatter(PercentFormatter(xmax=1))
    if interval is not None:
        coverage_axes.axhline(interval, color="black", lw=0.8, label=f"aim, {100 * interval:g} %")
        coverage_axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _draw_line(axes: Axes, values: pd.Series, **style: Any) -> None:
    marker = "o" if len(values) <= _MAX_MARKED_POINTS else None
    axes.plot(values.index, values, marker=marker, markersize=3.5, **style)
