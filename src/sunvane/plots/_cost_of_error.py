"""A design that was sized on predictions, beside the one for the measurements."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sunvane.plots._style import BLUE, ORANGE, label_money, lighten, new_figure


def plot_cost_of_error(figures: pd.DataFrame, max_lpsp: float, currency: str) -> Figure:
    """`figures` has a row for each run, named by its index, and the columns `npc` and `assured_lpsp`."""
    figure = new_figure(9, 2.8)
    cost_axes, lpsp_axes = figure.subplots(1, 2, sharey=True)
    cost_axes.barh(figures.index, figures["npc"], color=BLUE)
    cost_axes.invert_yaxis()
    cost_axes.xaxis.set_major_locator(MaxNLocator(4))
    label_money(cost_axes.xaxis, f"NPC, {currency}")

    lpsp_axes.barh(figures.index, 100 * figures["assured_lpsp"], color=BLUE)
    lpsp_axes.axvline(100 * max_lpsp, color=ORANGE, label="limit")
    lpsp_axes.set_xlabel("LPSP, %")
    lpsp_axes.legend(loc="lower right", bbox_to_anchor=(1, 1), frameon=False)
    lighten(cost_axes)
    lighten(lpsp_axes)
    return figure
