"""The plot of a Monte Carlo run."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from sunvane.plots._style import BLUE, DPI, ORANGE, lighten


def plot_convergence(curve: Sequence[tuple[int, float, float]], exact: float | None, path: Path) -> None:
    """`curve` holds years, LOLE and the half-width of its interval."""
    years, lole, half = np.transpose(curve)
    figure = Figure((8, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.fill_between(years, (lole - half).clip(0), lole + half, color=BLUE, alpha=0.2, lw=0, label="95 % interval")
    axes.plot(years, lole, ".-", ms=3, color=BLUE, label="Monte Carlo")
    if exact is not None:
        axes.axhline(exact, color=ORANGE, lw=1, label="exact")
    axes.set(
        xscale="log", xlabel="Simulated years", ylabel="LOLE, h a year", ylim=(0, 2.5 * max(lole[-1], exact or 0) or 1)
    )
    axes.legend(frameon=False)
    lighten(axes)
    figure.savefig(path, dpi=DPI)
