"""Plots of a model's predictions. Their tables have the columns of predictions.csv."""

import calendar
from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sunvane.plots._style import GREY, ORANGE, label_dates, lighten, new_figure
from sunvane.timeseries import by_station

_SPLIT_COLOURS = {"train": GREY, "test": ORANGE}
_TRAINING_BACKGROUND = "#eef1f4"
_MAX_STATIONS = 6
_MAX_STEPS = 240
_GAP_STEPS = 1.5  # months differ in length
_MAX_POINTS = 10_000
_CROWDED_POINTS = 1000  # from here on, points are drawn small and faint
_BARS_SHARE_OF_MONTH = 0.8


def plot_series(predictions: pd.DataFrame, label: str) -> Figure:
    """Observed and predicted against time, over as many of the last steps as the eye can follow."""
    stations = list(by_station(predictions).items())[:_MAX_STATIONS]
    figure = new_figure(10, 1.2 + 2.2 * len(stations))
    for position, (station, rows) in enumerate(stations, start=1):
        _draw_series(figure.add_subplot(len(stations), 1, position), station, rows)
    figure.supylabel(label, fontsize="medium")
    handles, names = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, names, loc="outside upper right", ncols=4, frameon=False)
    return figure


def plot_scatter(predictions: pd.DataFrame, label: str) -> Figure:
    """Predicted against observed, around the line of perfect agreement."""
    figure = new_figure(5.5, 5.5)
    axes = figure.subplots()
    is_crowded = len(predictions) >= _CROWDED_POINTS
    size = 5 if is_crowded else 14
    opacity = 0.35 if is_crowded else 0.8
    for split, colour in _SPLIT_COLOURS.items():
        rows = predictions[predictions["split"] == split]
        if rows.empty:
            continue
        rows = rows.sample(min(len(rows), _MAX_POINTS), random_state=0)
        axes.scatter(rows["observed"], rows["predicted"], size, colour, alpha=opacity, lw=0, label=split)
    highest = predictions[["observed", "predicted"]].max().max()
    lowest = predictions[["observed", "predicted"]].min().min()
    limits = (min(lowest, 0), 1.04 * highest or 1)
    axes.axline((0, 0), slope=1, color="black", lw=0.8)
    axes.set(xlabel="Observed", ylabel="Predicted", xlim=limits, ylim=limits, aspect="equal")
    axes.set_title(label, loc="left")
    axes.legend(loc="upper left", frameon=False, markerscale=2)
    lighten(axes)
    return figure


def plot_monthly_errors(tested: pd.DataFrame, predicted_by_model: Mapping[str, pd.Series], label: str) -> Figure:
    """The RMSE and bias of one or two models on the test rows, by calendar month."""
    figure = new_figure(8, 5)
    rmse_axes, bias_axes = figure.subplots(2, sharex=True, height_ratios=[3, 2])
    months = tested["time"].dt.month
    bar_width = _BARS_SHARE_OF_MONTH / len(predicted_by_model)
    middle_position = (len(predicted_by_model) - 1) / 2
    colours = (ORANGE, GREY)
    for position, (name, predicted) in enumerate(predicted_by_model.items()):
        errors = predicted - tested["observed"]
        bias = errors.groupby(months).mean()
        rmse = np.sqrt((errors**2).groupby(months).mean())
        bar_centres = bias.index + (position - middle_position) * bar_width
        rmse_axes.bar(bar_centres, rmse, bar_width, color=colours[position], label=name)
        bias_axes.bar(bar_centres, bias, bar_width, color=colours[position])
    rmse_axes.set_title(f"Test errors of {label}", loc="left")
    rmse_axes.set_ylabel("RMSE")
    bias_axes.axhline(0, color="black", lw=0.8)
    bias_axes.set(ylabel="Bias", xticks=range(1, 13), xticklabels=calendar.month_abbr[1:], xlim=(0.4, 12.6))
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    lighten(rmse_axes)
    lighten(bias_axes)
    return figure


def _with_gaps_shown(rows: pd.DataFrame) -> pd.DataFrame:
    """A blank row in each gap, so that no line is drawn across it."""
    spacing = rows["time"].diff()
    after_gaps = rows["time"][spacing > _GAP_STEPS * spacing.min()]
    if after_gaps.empty:
        return rows
    return pd.concat([rows, (after_gaps - spacing.min()).to_frame()]).sort_values("time", ignore_index=True)


def _draw_series(axes: Axes, station: str, all_rows: pd.DataFrame) -> None:
    rows = _with_gaps_shown(all_rows.tail(_MAX_STEPS))
    times = rows["time"].dt.tz_localize(None)
    if rows["lower"].notna().any():
        axes.fill_between(times, rows["lower"], rows["upper"], color=ORANGE, alpha=0.18, lw=0, label="interval")
    axes.plot(times, rows["observed"], color="black", lw=1, label="observed")
    axes.plot(times, rows["predicted"], color=ORANGE, lw=1.2, label="predicted")
    training_times = times[rows["split"] == "train"]
    if len(training_times):
        last_time = training_times.iloc[-1]
        axes.axvspan(times.iloc[0], last_time, color=_TRAINING_BACKGROUND, zorder=0, label="training rows")

    title_parts = [f"Station {station}" if station.isdigit() else station] if station else []
    if len(all_rows) > _MAX_STEPS:
        title_parts.append(f"last {_MAX_STEPS} of {len(all_rows)} steps")
    axes.set_title(", ".join(title_parts), loc="left", parse_math=False)
    label_dates(axes)
    axes.margins(x=0)
    lighten(axes)
