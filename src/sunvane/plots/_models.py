"""Plots of what a model has learned."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sunvane.plots._style import BLUE, lighten, new_figure

_MAX_STATIONS_IN_LEGEND = 6
_MAX_INPUTS_IN_THREE_COLUMNS = 9
_MAX_MARKED_STEPS = 40
_MAX_RATIO_ON_LINEAR_AXIS = 20  # of a curve's highest to its lowest value


class MembershipCurves(NamedTuple):
    """Values of one input, and each membership function's degree at those values, before and after tuning."""

    values: np.ndarray
    before: Sequence[np.ndarray]
    after: Sequence[np.ndarray]


def plot_memberships(curves_by_input: Mapping[str, MembershipCurves]) -> Figure:
    """A panel of membership functions for each input."""
    input_count = len(curves_by_input)
    column_count = 4 if input_count > _MAX_INPUTS_IN_THREE_COLUMNS else min(input_count, 3)
    row_count = math.ceil(input_count / column_count)
    figure = new_figure(max(3.3 * column_count, 5), 0.5 + 2.1 * row_count)
    for position, (label, curves) in enumerate(curves_by_input.items(), start=1):
        axes = figure.add_subplot(row_count, column_count, position)
        for number, (before, after) in enumerate(zip(curves.before, curves.after, strict=True)):
            axes.plot(curves.values, before, ":", color=f"C{number}", lw=1)
            axes.plot(curves.values, after, color=f"C{number}", lw=1.5)
        axes.set(xlabel=label, ylim=(0, 1.05), xmargin=0)
        lighten(axes)
    figure.supylabel("Degree of membership", fontsize="medium")
    line_samples = [Line2D([], [], color="black", ls=":"), Line2D([], [], color="black", ls="-")]
    figure.legend(line_samples, ["before tuning", "after"], loc="outside upper right", ncols=2, frameon=False)
    return figure


def plot_instruments(rmse_rises: Mapping[str, float]) -> Figure:
    """A bar for each instrument: the share by which the RMSE rises without it."""
    figure = new_figure(7, 1.2 + 0.4 * len(rmse_rises))
    axes = figure.subplots()
    bars = axes.barh(list(rmse_rises), list(rmse_rises.values()), color=BLUE)
    axes.bar_label(bars, fmt="{:+.1%}", padding=3)
    axes.set_xlabel("Change in validation RMSE without the instrument")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.margins(x=0.15)
    axes.invert_yaxis()
    lighten(axes)
    return figure


def plot_convergence(curves_by_station: Mapping[str, Sequence[float]], unit: str) -> Figure:
    """Training RMSE after each step of the tuner, a line for each station."""
    figure = new_figure(7, 4)
    axes = figure.subplots()
    for station, curve in curves_by_station.items():
        marker = "." if len(curve) < _MAX_MARKED_STEPS else ""
        axes.plot(curve, marker=marker, label=station.replace("$", r"\$"))  # $ would start mathematics
        if min(curve) > 0 and max(curve) / min(curve) > _MAX_RATIO_ON_LINEAR_AXIS:
            axes.set_yscale("log")
    axes.set(xlabel="Step of the tuner", ylabel=f"Training RMSE, {unit}")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if 1 < len(curves_by_station) <= _MAX_STATIONS_IN_LEGEND:
        figure.legend(loc="outside right upper", frameon=False)
    lighten(axes)
    return figure
