"""Plots of a model's predictions."""

import calendar
from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from sunvane.plots._style import DPI, GREY, ORANGE, label_dates, lighten

_COLOURS = {"train": GREY, "test": ORANGE}
_MOST_STATIONS, _MOST_STEPS, _MOST_POINTS = 6, 240, 10_000


def plot_series(predictions: pd.DataFrame, label: str, path: Path) -> None:
    """Observed and predicted against time, over as many of the last steps as the eye can follow."""
    stations = list(predictions.groupby("station")) if "station" in predictions else [("", predictions)]
    stations = stations[:_MOST_STATIONS]
    figure = Figure((10, 1.2 + 2.2 * len(stations)), layout="constrained")
    for axes, (station, whole) in zip(figure.subplots(len(stations), squeeze=False)[:, 0], stations, strict=True):
        rows = whole.tail(_MOST_STEPS)
        time = rows["time"].dt.tz_localize(None)
        if rows["lower"].notna().any():
            axes.fill_between(
                time, rows["lower"], rows["upper"], color=_COLOURS["test"], alpha=0.18, lw=0, label="interval"
            )
        axes.plot(time, rows["observed"], color="black", lw=1, label="observed")
        axes.plot(time, rows["predicted"], color=_COLOURS["test"], lw=1.2, label="predicted")
        if (trained := rows["split"] == "train").any():
            axes.axvspan(time.iloc[0], time[trained].iloc[-1], color="#eef1f4", zorder=0, label="training rows")
        part = f"last {len(rows)} of {len(whole)} steps" if len(rows) < len(whole) else ""
        axes.set_title(", ".join(filter(None, [str(station), part])), loc="left", parse_math=False)
        label_dates(axes)
        axes.margins(x=0)
        lighten(axes)
    figure.supylabel(label, fontsize="medium")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside upper right", ncols=4, frameon=False)
    figure.savefig(path, dpi=DPI)


def plot_scatter(predictions: pd.DataFrame, label: str, path: Path) -> None:
    """Predicted against observed, around the line of perfect agreement."""
    figure = Figure((5.5, 5.5), layout="constrained")
    axes = figure.subplots()
    size, alpha = (14, 0.8) if len(predictions) < 1000 else (5, 0.35)
    for split, colour in _COLOURS.items():
        if len(rows := predictions[predictions["split"] == split]):
            rows = rows.sample(min(len(rows), _MOST_POINTS), random_state=0)
            axes.scatter(rows["observed"], rows["predicted"], size, colour, alpha=alpha, lw=0, label=split)
    limits = (0, 1.04 * predictions[["observed", "predicted"]].max().max() or 1)
    axes.axline((0, 0), slope=1, color="black", lw=0.8)
    axes.set(xlabel="Observed", ylabel="Predicted", xlim=limits, ylim=limits, aspect="equal")
    axes.set_title(label, loc="left")
    axes.legend(loc="upper left", frameon=False, markerscale=2)
    lighten(axes)
    figure.savefig(path, dpi=DPI)


def plot_monthly_errors(tested: pd.DataFrame, models: Mapping[str, pd.Series], label: str, path: Path) -> None:
    """Each model's RMSE and bias on the test rows, by calendar month."""
    figure = Figure((8, 5), layout="constrained")
    top, bottom = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    width = 0.8 / len(models)
    for place, ((name, predicted), colour) in enumerate(zip(models.items(), (ORANGE, GREY), strict=False)):
        errors = (predicted - tested["observed"]).groupby(tested["time"].dt.month)
        x = errors.mean().index + (place - (len(models) - 1) / 2) * width
        top.bar(x, errors.apply(lambda month: (month**2).mean() ** 0.5), width, color=colour, label=name)
        bottom.bar(x, errors.mean(), width, color=colour)
    top.set_title(f"Test errors of {label}", loc="left")
    top.set_ylabel("RMSE")
    bottom.axhline(0, color="black", lw=0.8)
    bottom.set(ylabel="Bias", xticks=range(1, 13), xticklabels=calendar.month_abbr[1:], xlim=(0.4, 12.6))
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    lighten(top)
    lighten(bottom)
    figure.savefig(path, dpi=DPI)
