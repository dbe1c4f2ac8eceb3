"""Fan plots of a forecast."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from sunvane.plots._style import BLUE, ORANGE, lighten, new_figure, start_at_zero

# From the widest: the levels of each band's ends, and its colour.
_BANDS = ((0.05, 0.95, "#d6e8f3"), (0.15, 0.85, "#add2e6"), (0.25, 0.75, "#80b8d8"))
_MAX_MARKED_STEPS = 12

# The layout is fixed, since matplotlib's own would double the time that a scheduled job spends on the plot.
_LONE_COLUMN_INCHES = 9.0
_COLUMN_INCHES = 6.0
_MIN_PANELS_INCHES = 3.0
_PANEL_INCHES = 1.7
_LEFT_INCHES = 0.8
_RIGHT_INCHES = 0.3
_TOP_INCHES = 1.05
_BOTTOM_INCHES = 0.55
_TITLE_INCHES = 0.15  # from the top
_LEGEND_INCHES = 0.35


@dataclass(frozen=True, eq=False)
class FanPanel:
    """One quantity. All are indexed by time, and `quantiles` has a column for each level, such as 0.05."""

    title: str
    predicted: pd.Series
    quantiles: pd.DataFrame
    measured: pd.Series | None = None


def plot_fans(columns: Sequence[Sequence[FanPanel]], shortfall_chance: pd.Series | None, title: str) -> Figure:
    """Columns of panels, each on one axis of time. The chance of running short ends the last column."""
    row_counts = [len(panels) for panels in columns]
    if shortfall_chance is not None:
        row_counts[-1] += 1
    width = max(_LONE_COLUMN_INCHES, _COLUMN_INCHES * len(columns))
    height = _TOP_INCHES + max(_MIN_PANELS_INCHES, _PANEL_INCHES * max(row_counts)) + _BOTTOM_INCHES
    figure = new_figure(width, height, layout=None)
    grid = figure.add_gridspec(
        ncols=len(columns),
        left=_LEFT_INCHES / width,
        right=1 - _RIGHT_INCHES / width,
        top=1 - _TOP_INCHES / height,
        bottom=_BOTTOM_INCHES / height,
        wspace=0.15,
    )
    for position, (panels, row_count) in enumerate(zip(columns, row_counts, strict=True)):
        all_axes = grid[position].subgridspec(row_count, 1, hspace=0.35).subplots(sharex=True, squeeze=False)[:, 0]
        for axes, panel in zip(all_axes, panels, strict=False):
            _draw_fan(axes, panel)
        if shortfall_chance is not None and row_count > len(panels):
            _draw_chance(all_axes[-1], shortfall_chance)
        _label_times(list(all_axes), panels[0].predicted.index)
    figure.text(_LEFT_INCHES / width, 1 - _TITLE_INCHES / height, title, fontsize="large", va="top")
    figure.legend(
        handles=_legend_entries([panel for panels in columns for panel in panels]),
        loc="upper left",
        bbox_to_anchor=(_LEFT_INCHES / width, 1 - _LEGEND_INCHES / height),
        ncols=len(_BANDS) + 2,
        frameon=False,
        borderaxespad=0.3,
        borderpad=0,
    )
    return figure


def _draw_fan(axes: Axes, panel: FanPanel) -> None:
    times = _local_times(panel.predicted)
    for lower_level, upper_level, colour in _BANDS:
        lower = panel.quantiles[lower_level].to_numpy()
        upper = panel.quantiles[upper_level].to_numpy()
        if len(times) == 1:  # an area would have no width
            axes.vlines(times, lower, upper, color=colour, lw=14)
        else:
            axes.fill_between(times, lower, upper, color=colour, lw=0)
    marker = "o" if len(times) <= _MAX_MARKED_STEPS else None
    axes.plot(times, panel.predicted.to_numpy(), color=BLUE, lw=1.6, marker=marker, markersize=4)
    if panel.measured is not None:
        axes.plot(
            _local_times(panel.measured), panel.measured.to_numpy(), color="black", lw=1, marker=".", markersize=3
        )
    if axes.dataLim.ymin >= 0:
        start_at_zero(axes)
    _finish(axes, panel.title)


def _draw_chance(axes: Axes, chance: pd.Series) -> None:
    times = _local_times(chance)
    axes.fill_between(times, chance.to_numpy(), color=ORANGE, alpha=0.25, lw=0)
    axes.plot(times, chance.to_numpy(), color=ORANGE, lw=1.6, marker=".", markersize=4)
    axes.set_ylim(-0.02, 1.02)
    axes.yaxis.set_major_formatter(PercentFormatter(xmax=1, decimals=0))
    _finish(axes, "Chance of running short")


def _finish(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left", y=1, fontsize="medium", parse_math=False)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 2.5, 5, 10]))
    lighten(axes)


def _label_times(column: list[Axes], times: pd.Index) -> None:
    axes = column[-1]
    is_one_step = not any(panel_axes.dataLim.width > 0 for panel_axes in column)
    if is_one_step:  # matplotlib would put four years around it
        lone_time = times.tz_localize(None)[0]
        axes.set_xlim(lone_time - pd.Timedelta(days=1), lone_time + pd.Timedelta(days=1))
    locator = AutoDateLocator(minticks=3, maxticks=9)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))


def _legend_entries(panels: list[FanPanel]) -> list[Line2D | Patch]:
    entries: list[Line2D | Patch] = []
    if any(panel.measured is not None for panel in panels):
        entries.append(Line2D([], [], color="black", lw=1, label="measured"))
    entries.append(Line2D([], [], color=BLUE, lw=1.6, label="forecast"))
    if any(panel.quantiles.notna().any(axis=None) for panel in panels):
        for lower_level, upper_level, colour in reversed(_BANDS):
            entries.append(Patch(color=colour, label=f"{100 * (upper_level - lower_level):.0f} %"))
    return entries


def _local_times(values: pd.Series) -> pd.DatetimeIndex:
    return values.index.tz_localize(None)
