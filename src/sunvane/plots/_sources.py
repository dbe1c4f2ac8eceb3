"""A plot of a completed record, which tells measurements from estimates."""

from collections.abc import Sequence

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sunvane.plots._style import BLUE, GREY, ORANGE, label_dates, lighten, new_figure
from sunvane.timeseries import Table, quantity, sources_of_values, telling_rows, value_sources

_COLOURS = {"measured": BLUE, "estimated": ORANGE, "synthetic": GREY}
_WIDTH_INCHES = 10
_MARGIN_INCHES = 0.6
_PANEL_INCHES = 2.6
_MANY_POINTS = 1500


def plot_sources(table: Table, names: Sequence[str]) -> Figure:
    """A panel for each of these columns, with a dot for each day in the colour of most of its values."""
    figure = new_figure(_WIDTH_INCHES, _MARGIN_INCHES + _PANEL_INCHES * len(names))
    panels = figure.subplots(len(names), sharex=True, squeeze=False).ravel()
    for axes, name in zip(panels, names, strict=True):
        _draw_days(axes, table, name)
        period = ", daily means" if table.step_hours < 24 else ""
        axes.set_title(f"{name}, {quantity(name).unit}{period}", loc="left", fontsize="medium")
        axes.set_ylim(bottom=0)
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=3, frameon=False, markerscale=2)
        lighten(axes)
    label_dates(panels[-1])
    return figure


def _draw_days(axes: Axes, table: Table, name: str) -> None:
    days = table.frame["time"].dt.tz_localize(None).dt.normalize()
    means = table.frame[name].groupby(days).mean()
    sources = sources_of_values(table, name)[telling_rows(table, name)].dropna()
    kinds = sources.map({source: value_sources.kind_of_source(source) for source in sources.unique()})
    main_kinds = pd.get_dummies(kinds).groupby(days).sum().idxmax(axis="columns")
    size = 2.5 if len(means) > _MANY_POINTS else 5
    for kind, colour in _COLOURS.items():
        shown = means[main_kinds.index[main_kinds == kind]]
        if not shown.empty:
            axes.plot(shown.index, shown, ".", markersize=size, color=colour, label=kind)
