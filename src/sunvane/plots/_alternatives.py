"""Plots of the designs that a planner might choose instead."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sunvane.plots._style import BLUE, DPI, ORANGE, label_money, lighten


def plot_pareto(front: pd.DataFrame, best: pd.Series, currency: str, path: Path) -> None:
    figure = Figure((8, 5), layout="constrained")
    axes = figure.subplots()
    dots = axes.scatter(front["lpsp"], front["npc"], 14, front["co2_kg"] / 1000, lw=0, vmin=0)
    axes.plot(best["lpsp"], best["npc"], "*", ms=16, color=ORANGE, mec="white", label="the chosen design")
    axes.set_xscale("symlog", linthresh=0.001)
    axes.set(xlabel="LPSP", title="Designs that no other beats in cost, reliability and CO₂ together")
    axes.set_xlim(left=-0.0001)
    axes.xaxis.set_major_formatter(PercentFormatter(1, 1))
    label_money(axes.yaxis, f"Net present cost, {currency}")
    if front["co2_kg"].any():
        figure.colorbar(dots, label="CO₂, t a year")
    axes.legend(frameon=False)
    lighten(axes)
    figure.savefig(path, dpi=DPI)


def plot_years(lpsp: pd.Series, limit: float, path: Path) -> None:
    figure = Figure((8, 3.2), layout="constrained")
    axes = figure.subplots()
    axes.bar(lpsp.index, lpsp, color=[ORANGE if value > limit else BLUE for value in lpsp])
    axes.axhline(limit, color="black", ls="--", lw=1)
    axes.set(xlabel="Weather year", ylabel="LPSP", title="Unserved load in each year, against the limit")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    lighten(axes)
    figure.savefig(path, dpi=DPI)


def plot_one_way(points: pd.DataFrame, currency: str, path: Path) -> None:
    """`points` has the columns `varied`, `value`, `factor` and `npc`."""
    figure = Figure((8, 4.5), layout="constrained")
    axes = figure.subplots()
    by_factor = points["varied"].nunique() > 1 and points["factor"].notna().all()
    for name, rows in points.groupby("varied", sort=False):
        axes.plot(rows["factor"] - 1 if by_factor else rows["value"], rows["npc"], "o-", ms=4, label=name)
    axes.set(
        xlabel="Change from the case" if by_factor else "Value", title="The best design's cost, searched at each point"
    )
    if by_factor:
        axes.xaxis.set_major_formatter(PercentFormatter(1, 0))
    label_money(axes.yaxis, f"Net present cost, {currency}")
    figure.legend(loc="outside right upper", frameon=False)
    lighten(axes)
    figure.savefig(path, dpi=DPI)


def plot_two_way(points: pd.DataFrame, currency: str, path: Path) -> None:
    """The first two columns of `points` are what was varied. Each cell names its best architecture."""
    across, down = points.columns[:2]
    cells = points.set_index([down, across]).sort_index()
    costs = cells["npc"].unstack()
    figure = Figure((3.5 + 1.2 * costs.shape[1], 1.5 + 0.8 * costs.shape[0]), layout="constrained")
    axes = figure.subplots()
    image = axes.imshow(costs, origin="lower", aspect="auto", cmap="YlOrBr", alpha=0.6)
    for (row, column), npc in np.ndenumerate(costs.to_numpy()):
        cell = cells.loc[costs.index[row], costs.columns[column]]
        text = (
            f"{npc:,.0f}\n{cell['architecture'].replace('+battery', chr(10) + '+battery')}"
            if cell["feasible"]
            else "infeasible"
        )
        axes.text(column, row, text, ha="center", va="center", fontsize="x-small")
    axes.set(xlabel=across, ylabel=down, title="The best design's cost and architecture")
    axes.set_xticks(range(costs.shape[1]), [f"{value:g}" for value in costs.columns])
    axes.set_yticks(range(costs.shape[0]), [f"{value:g}" for value in costs.index])
    label_money(figure.colorbar(image).ax.yaxis, f"Net present cost, {currency}")
    figure.savefig(path, dpi=DPI)
