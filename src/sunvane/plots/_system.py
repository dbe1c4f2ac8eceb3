"""Plots of how a power system runs and what it costs."""

import calendar
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sunvane.plots._style import BLUE, DPI, GREEN, GREY, ORANGE, label_dates, label_money, lighten

_SOURCES = {"pv_kw": ("PV", "#e69f00"), "wind_kw": ("wind", "#56b4e9"), "generator_kw": ("generator", "#666666")}
_WEEK_LAYERS = _SOURCES | {"discharge_kw": ("battery", "#009e73"), "unmet_kw": ("unmet", "#d7191c")}
_KINDS = {"capital": BLUE, "fuel": "#666666", "upkeep": GREY, "replacement": ORANGE, "salvage": GREEN}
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


def plot_week(hourly: pd.DataFrame, path: Path, hardest: bool) -> None:
    """The week in which the most load fell to generators or went unmet, or the one nearest the median of that."""
    strain = (hourly["unmet_kw"] + hourly["generator_kw"] - 1e-6 * hourly["soc"].fillna(0)).rolling(_WEEK).sum()
    strain = strain.iloc[_WEEK - 1 :: 24]
    end = _WEEK + 24 * int(strain.argmax() if hardest else (strain - strain.median()).abs().argmin())
    week = hourly.iloc[end - _WEEK : end].tz_localize(None)
    figure = Figure((10, 5), layout="constrained")
    power, charge = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    labels, colours = zip(*_WEEK_LAYERS.values(), strict=True)
    power.stackplot(week.index, week[list(_WEEK_LAYERS)].to_numpy().T, labels=labels, colors=colours, step="post")
    power.step(week.index, week["load_kw"], where="post", color="black", lw=1, label="load")
    power.set(ylabel="kW", title="The hardest week" if hardest else "A typical week", xmargin=0)
    charge.plot(week.index, week["soc"], color=colours[3])
    charge.set(ylabel="state of charge", ylim=(0, 1.05), xmargin=0)
    label_dates(charge)
    figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=DPI)


def plot_charge(hourly: pd.DataFrame, path: Path) -> None:
    """The state of charge by day and hour, in the last year."""
    soc = hourly["soc"].tz_localize(None).tail(8760)
    days = soc.groupby([soc.index.hour, soc.index.normalize()]).mean().unstack()
    figure = Figure((10, 3.4), layout="constrained")
    axes = figure.subplots()
    mesh = axes.pcolormesh(days.columns, days.index + 0.5, days, vmin=0, vmax=1, shading="nearest")
    axes.set(ylabel="hour of the day", yticks=range(0, 25, 6), title="The battery's state of charge")
    label_dates(axes)
    figure.colorbar(mesh)
    figure.savefig(path, dpi=DPI)


def plot_cash_flow(flows: pd.DataFrame, currency: str, path: Path) -> None:
    figure = Figure((9, 4), layout="constrained")
    axes = figure.subplots()
    by_kind, bottom = flows.pivot_table("cost", "year", "kind", "sum", fill_value=0), 0.0
    for kind in (kind for kind in _KINDS if kind in by_kind):
        axes.bar(
            by_kind.index, by_kind[kind], bottom=0 if kind == "salvage" else bottom, color=_KINDS[kind], label=kind
        )
        bottom = bottom + by_kind[kind]
    axes.set(xlabel="year", title="Payments at today's prices")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    label_money(axes.yaxis, currency)
    lighten(axes)
    if len(by_kind):
        figure.legend(loc="outside right upper", frameon=False)
    figure.savefig(path, dpi=DPI)


def plot_costs(costs: Mapping[str, float], currency: str, path: Path) -> None:
    figure = Figure((7, 3.2), layout="constrained")
    axes = figure.subplots()
    axes.bar_label(axes.barh(list(costs), list(costs.values()), color=BLUE), fmt="{:,.0f}", padding=3)
    label_money(axes.xaxis, f"net present cost, {currency}")
    axes.xaxis.set_major_locator(MaxNLocator(5))
    axes.margins(x=0.15)
    axes.invert_yaxis()
    figure.savefig(path, dpi=DPI)
