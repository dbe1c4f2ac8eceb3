"""A plot of what a project earns and pays."""

from collections.abc import Callable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sunvane.plots._style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY_BLUE, YELLOW, label_money, lighten, new_figure

_INCOME_COLOURS = {"revenue": GREEN, "grant": YELLOW, "loan": SKY_BLUE, "salvage": PURPLE}
_PAYMENT_COLOURS = {"cost": GREY, "debt_service": BLUE}
_PANEL_HEIGHTS_INCHES = (4.0, 1.8, 1.8)


def plot_finance(table: pd.DataFrame, currency: str) -> Figure:
    """Each year's income above the axis and payments below it, their running total, and any debt cover."""
    panels: list[Callable[[Axes, pd.DataFrame, str], None]] = [_draw_money]
    if table["equity_flow"].notna().all():
        panels.append(_draw_running_total)
    if table["dscr"].notna().any():
        panels.append(_draw_cover)
    heights_inches = _PANEL_HEIGHTS_INCHES[: len(panels)]
    figure = new_figure(9, sum(heights_inches))
    figure.subplots(len(panels), sharex=True, height_ratios=heights_inches)
    for draw, axes in zip(panels, figure.axes, strict=True):
        axes.use_sticky_edges = False  # or the tallest bar touches the frame
        draw(axes, table, currency)
        lighten(axes)
    figure.axes[-1].set(xlabel="year")
    figure.axes[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    if figure.axes[0].containers:
        figure.legend(loc="outside right upper", frameon=False)
    return figure


def _draw_money(axes: Axes, table: pd.DataFrame, currency: str) -> None:
    flows = table[list(_INCOME_COLOURS)].join(-table[list(_PAYMENT_COLOURS)]).fillna(0)
    top = np.zeros(len(table))
    bottom = np.zeros(len(table))
    for name, colour in (_INCOME_COLOURS | _PAYMENT_COLOURS).items():
        amounts = flows[name].to_numpy()
        if not amounts.any():
            continue
        base = np.where(amounts > 0, top, bottom)
        axes.bar(table["year"], amounts, bottom=base, color=colour, label=name.replace("_", " "))
        top = top + np.maximum(amounts, 0)
        bottom = bottom + np.minimum(amounts, 0)
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(title="Income and payments at today's prices")
    label_money(axes.yaxis, currency)


def _draw_running_total(axes: Axes, table: pd.DataFrame, currency: str) -> None:
    axes.plot(table["year"], table["equity_flow"].cumsum(), ".-", color="black")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.set(title="The owner's running total, not discounted")
    label_money(axes.yaxis, currency)


def _draw_cover(axes: Axes, table: pd.DataFrame, _currency: str) -> None:
    colours = np.where(table["dscr"] < 1, ORANGE, BLUE).tolist()
    axes.bar(table["year"], table["dscr"], color=colours)
    axes.axhline(1, color="black", linewidth=0.8, linestyle="--")
    axes.set(title="Debt service cover ratio", ylabel="DSCR")
