"""A plot of what a project earns and pays."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sunvane.plots._style import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY_BLUE, YELLOW, label_money, lighten, new_figure

_INCOME_COLOURS = {"revenue": GREEN, "grant": YELLOW, "loan": SKY_BLUE, "salvage": PURPLE}
_PAYMENT_COLOURS = {"cost": GREY, "debt_service": BLUE}


def plot_finance(table: pd.DataFrame, currency: str) -> Figure:
    """Each year's income above the axis and payments below it, their running total, and any debt cover."""
    if table["dscr"].notna().any():
        figure = new_figure(9, 5.5)
        money_axes, cover_axes = figure.subplots(2, sharex=True, height_ratios=[3, 1])
        _draw_cover(cover_axes, table)
    else:
        figure = new_figure(9, 4)
        money_axes = figure.subplots()
    _draw_money(money_axes, table)
    label_money(money_axes.yaxis, currency)
    figure.axes[-1].set(xlabel="year")
    figure.axes[-1].xaxis.set_major_locator(MaxNLocator(integer=True))
    if money_axes.get_legend_handles_labels()[0]:
        figure.legend(loc="outside right upper", frameon=False)
    return figure


def _draw_money(axes: Axes, table: pd.DataFrame) -> None:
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
    if table["equity_flow"].notna().all():
        axes.plot(table["year"], table["equity_flow"].cumsum(), ".-", color="black", label="owner's running total")
    axes.axhline(0, color="black", linewidth=0.6)
    axes.use_sticky_edges = False  # or the tallest bar touches the frame
    axes.set(title="Income and payments at today's prices")
    lighten(axes)


def _draw_cover(axes: Axes, table: pd.DataFrame) -> None:
    colours = np.where(table["dscr"] < 1, ORANGE, BLUE).tolist()
    axes.bar(table["year"], table["dscr"], color=colours)
    axes.axhline(1, color="black", linewidth=0.8, linestyle="--")
    axes.use_sticky_edges = False
    axes.set(ylabel="debt cover (DSCR)")
    lighten(axes)
