"""The plot of a Monte Carlo simulation of adequacy."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from sunvane.plots._style import BLUE, ORANGE, lighten, new_figure

_HEADROOM = 2.5  # the top of the plot, as a multiple of the final LOLE


def plot_lole_convergence(convergence: pd.DataFrame, exact_lole: float) -> Figure:
    """`convergence` has the columns years, lole and half_width. `exact_lole` is NaN if it is unknown."""
    years = convergence["years"]
    lole = convergence["lole"]
    low = (lole - convergence["half_width"]).clip(lower=0)
    high = lole + convergence["half_width"]

    figure = new_figure(8, 4.2)
    axes = figure.subplots()
    axes.fill_between(years, low, high, color=BLUE, alpha=0.2, linewidth=0, label="95 % interval")
    axes.plot(years, lole, ".-", markersize=3, color=BLUE, label="Monte Carlo")
    if not np.isnan(exact_lole):
        axes.axhline(exact_lole, color=ORANGE, linewidth=1, label="exact")
    top = _HEADROOM * np.nanmax([lole.iloc[-1], exact_lole])
    axes.set(xscale="log", xlabel="Simulated years", ylabel="LOLE, h a year", ylim=(0, top or 1))
    axes.legend(frameon=False)
    lighten(axes)
    return figure
