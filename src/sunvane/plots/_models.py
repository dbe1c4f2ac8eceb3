"""Plots of what a model has learned."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sunvane.plots._style import BLUE, DPI, lighten

_MOST_NAMED = 6
_Curves = Sequence[np.ndarray]


def plot_memberships(inputs: Mapping[str, tuple[np.ndarray, _Curves, _Curves]], path: Path) -> None:
    """Each input's values, with its memberships' degrees before and after tuning."""
    columns = min(len(inputs), 3 if len(inputs) <= 9 else 4)
    rows = math.ceil(len(inputs) / columns)
    figure = Figure((max(3.3 * columns, 5), 0.5 + 2.1 * rows), layout="constrained")
    for place, (label, (x, before, after)) in enumerate(inputs.items(), start=1):
        axes = figure.add_subplot(rows, columns, place)
        for number, (start, end) in enumerate(zip(before, after, strict=True)):
            axes.plot(x, start, ":", color=f"C{number}", lw=1)
            axes.plot(x, end, color=f"C{number}", lw=1.5)
        axes.set(xlabel=label, ylim=(0, 1.05), xmargin=0)
        lighten(axes)
    figure.supylabel("Degree of membership", fontsize="medium")
    samples = [Line2D([], [], color="black", ls=style) for style in (":", "-")]
    figure.legend(samples, ["before tuning", "after"], loc="outside upper right", ncols=2, frameon=False)
    figure.savefig(path, dpi=DPI)


def plot_instruments(rises: Mapping[str, float], path: Path) -> None:
    figure = Figure((7, 1.2 + 0.4 * len(rises)), layout="constrained")
    axes = figure.subplots()
    axes.bar_label(axes.barh(list(rises), list(rises.values()), color=BLUE), fmt="{:+.1%}", padding=3)
    axes.set_xlabel("Change in validation RMSE without the instrument")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.margins(x=0.15)
    axes.invert_yaxis()
    lighten(axes)
    figure.savefig(path, dpi=DPI)


def plot_convergence(curves: Mapping[str, Sequence[float]], unit: str, path: Path) -> None:
    """Training RMSE after each step of the tuner, a line for each station."""
    figure = Figure((7, 4), layout="constrained")
    axes = figure.subplots()
    for station, curve in curves.items():
        axes.plot(curve, marker="." if len(curve) < 40 else "", label=station.replace("$", r"\$"))
    axes.set(xlabel="Step of the tuner", ylabel=f"Training RMSE, {unit}")
    if any(max(curve) > 20 * min(curve) > 0 for curve in curves.values()):
        axes.set_yscale("log")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    if 1 < len(curves) <= _MOST_NAMED:
        figure.legend(loc="outside right upper", frameon=False)
    lighten(axes)
    figure.savefig(path, dpi=DPI)
