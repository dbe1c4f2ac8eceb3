"""A system through the years of its project."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter, StrMethodFormatter

from sunvane.plots._style import BLUE, GREEN, GREY, ORANGE, YELLOW, lighten, new_figure

_PANEL_INCHES = 2.0


def plot_life(by_year: pd.DataFrame, max_lpsp: float) -> Figure:
    """A panel each for reliability, for the fuel if any is burnt, and for what ages or grows if anything does."""
    shares = _shares_of_the_start(by_year)
    burns_fuel = bool(by_year["fuel_litres"].any())
    panel_count = 1 + int(burns_fuel) + int(bool(shares))
    figure = new_figure(8, 0.8 + _PANEL_INCHES * panel_count)
    panels = figure.subplots(panel_count, sharex=True, squeeze=False)[:, 0]

    lpsp = by_year["assured_lpsp"]
    panels[0].bar(by_year.index, lpsp, color=np.where(lpsp > max_lpsp, ORANGE, BLUE))
    panels[0].axhline(max_lpsp, color="black", linestyle="--", linewidth=1)
    panels[0].set(ylabel="LPSP, and its limit", title="Through the project's life")
    panels[0].set_ylim(bottom=0)
    panels[0].yaxis.set_major_formatter(PercentFormatter(xmax=1))
    if burns_fuel:
        panels[1].bar(by_year.index, by_year["fuel_litres"], color=GREY)
        panels[1].set_ylabel("fuel, L")
        panels[1].yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    if shares:
        for (label, colour), values in shares.items():
            panels[-1].plot(by_year.index, values, "o-", markersize=3, color=colour, label=label)
        panels[-1].set_ylabel("share of the start")
        panels[-1].yaxis.set_major_formatter(PercentFormatter(xmax=1))
        panels[-1].legend(frameon=False, loc="upper center", bbox_to_anchor=(0.5, -0.3), ncols=len(shares))
    panels[-1].set_xlabel("year")
    panels[-1].xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    for axes in panels:
        lighten(axes)
    return figure


def _shares_of_the_start(by_year: pd.DataFrame) -> dict[tuple[str, str], pd.Series]:
    """What changes, under its label and colour."""
    shares = {}
    for column, style in {"load_kwh": ("load", "black"), "pv_kwh": ("PV output", YELLOW)}.items():
        values = by_year[column]
        if not np.allclose(values, values.iloc[0]):
            shares[style] = values / values.iloc[0]
    if "battery_capacity" in by_year:
        shares["battery capacity at the year's end", GREEN] = by_year["battery_capacity"]
    return shares
