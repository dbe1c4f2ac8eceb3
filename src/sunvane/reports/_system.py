"""Plots of how a power system runs and what it costs."""

import calendar
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sunvane.reports._style import DPI, label_dates

_SOURCES = {"pv_kw": ("PV", "#e69f00"), "wind_kw": ("wind", "#56b4e9"), "generator_kw": ("generator", "#666666")}
_WEEK_LAYERS = _SOURCES | {"discharge_kw": ("battery", "#009e73"), "unmet_kw": ("unmet", "#d7191c")}
_WEEK = 168  # h


def plot_months(hourly: pd.DataFrame, path: Path) -> None:
    """Mean production by source and calendar month, against the load."""
    means = hourly.groupby(hourly.index.month).mean()
    months, bottom = [calendar.month_abbr[month] for month in means.index], 0.0
    figure = Figure((9, 4), layout="constrained")
    axes = figure.subplots()
    for column, (label, colour) in _SOURCES.items():
        axes.bar(months, means[column], bottom=bottom, color=colour, label=label)
        bottom = bottom + means[column]
    axes.plot(months, means["load_kw"], "o-", color="black", label="load")
    axes.set(ylabel="mean power, kW", title="Production and load")
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=DPI)


def plot_hardest_week(hourly: pd.DataFrame, path: Path) -> None:
    """The week in which the most load fell to the generator or went unmet."""
    end = max(int((hourly["unmet_kw"] + hourly["generator_kw"]).rolling(_WEEK).sum().argmax()) + 1, _WEEK)
    week = hourly.iloc[end - _WEEK : end].tz_localize(None)
    figure = Figure((10, 5), layout="constrained")
    power, charge = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    labels, colours = zip(*_WEEK_LAYERS.values(), strict=True)
    power.stackplot(week.index, week[list(_WEEK_LAYERS)].to_numpy().T, labels=labels, colors=colours, step="post")
    power.step(week.index, week["load_kw"], where="post", color="black", lw=1, label="load")
    power.set(ylabel="kW", title="The hardest week", xmargin=0)
    charge.plot(week.index, week["soc"], color=colours[3])
    charge.set(ylabel="state of charge", ylim=(0, 1.05), xmargin=0)
    label_dates(charge)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=DPI)


def plot_costs(costs: Mapping[str, float], currency: str, path: Path) -> None:
    figure = Figure((7, 3.2), layout="constrained")
    axes = figure.subplots()
    axes.bar_label(axes.barh(list(costs), list(costs.values()), color="#0072b2"), fmt="{:,.0f}", padding=3)
    axes.set_xlabel(f"net present cost, {currency}", parse_math=False)
    axes.margins(x=0.15)
    axes.invert_yaxis()
    figure.savefig(path, dpi=DPI)
