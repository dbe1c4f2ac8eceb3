"""Maps, and plots of a network of stations."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.colors import LightSource
from matplotlib.figure import Figure

from sunvane.plots._style import BLUE, lighten, new_figure

_METRES_PER_KM = 1000
_TOP_QUANTILE = 0.995  # of the colour scale, so that one summit does not wash out the rest
_VERTICAL_EXAGGERATION = 5
_MAX_SHADOW_OPACITY = 0.35
_MIN_SHADED_RELIEF_M = 25  # the ground's standard deviation; on flatter land, shading only shows noise
_MAX_PANEL_ASPECT = 1.5
_BASELINE_MARKERS = ("x", "o", "|", "s", "^")
_MAX_STATIONS_HEIGHT_INCHES = 100


class MapPanel(NamedTuple):
    """`values` are a grid with north up. `colours` names a matplotlib colour map."""

    title: str
    unit: str
    colours: str
    values: np.ndarray


def plot_map(
    panels: Sequence[MapPanel],
    stations: pd.DataFrame,
    *,
    elevation_m: np.ndarray,
    is_doubtful: np.ndarray,
    crs: str,
    west_m: float,
    north_m: float,
    cell_m: float,
) -> Figure:
    """The panels side by side over shaded relief, with a dot at each station's `x` and `y`."""
    rows, columns = elevation_m.shape
    edges_m = np.array([west_m, west_m + columns * cell_m, north_m - rows * cell_m, north_m])
    west, east, south, north = edges_m / _METRES_PER_KM
    extent = (west, east, south, north)
    shadow = _shadow(elevation_m, cell_m)
    figure = new_figure(5 * len(panels), 1.6 + 5 * min(rows / columns, _MAX_PANEL_ASPECT))
    row_of_axes = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    for axes, panel in zip(row_of_axes, panels, strict=True):
        image = axes.imshow(
            panel.values, panel.colours, extent=extent, vmax=np.nanquantile(panel.values, _TOP_QUANTILE)
        )
        axes.imshow(shadow, extent=extent)
        if is_doubtful.any():
            axes.contourf(is_doubtful, [0.5, 1.5], colors="none", hatches=["////"], extent=extent, origin="upper")
        east_km = stations["x"] / _METRES_PER_KM
        north_km = stations["y"] / _METRES_PER_KM
        axes.plot(east_km, north_km, "o", markersize=4.5, color="white", markeredgecolor="black")
        axes.set(title=panel.title, xlabel="km east", xlim=(west, east), ylim=(south, north))
        figure.colorbar(image, location="bottom", shrink=0.8, label=panel.unit, extend="max")
    row_of_axes[0].set_ylabel(f"km north, in {crs}")
    key = "Dots are stations. Hatched ground is far from them, or unlike them."
    figure.supxlabel(key, x=0.99, horizontalalignment="right", fontsize="small")
    return figure


def plot_station_errors(errors: pd.DataFrame, unit: str) -> Figure:
    """A row for each station. The first column, the model's, is a bar, and each baseline's is a mark."""
    model, *baselines = errors.columns
    errors = errors.sort_values(model)
    rows = np.arange(len(errors))
    figure = new_figure(8, min(1.5 + 0.22 * len(errors), _MAX_STATIONS_HEIGHT_INCHES))
    axes = figure.subplots()
    axes.barh(rows, errors[model], color=BLUE, alpha=0.6, label=model)
    for baseline, marker in zip(baselines, itertools.cycle(_BASELINE_MARKERS)):
        axes.plot(errors[baseline], rows, marker, color="black", markerfacecolor="none", markersize=5, label=baseline)
    axes.set_yticks(rows, errors.index, parse_math=False, fontsize="small")
    axes.set(xlabel=f"Test RMSE when left out, {unit}", ymargin=0.01)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    lighten(axes)
    return figure


def _shadow(elevation_m: np.ndarray, cell_m: float) -> np.ndarray:
    """A black image that is the more opaque the more the ground faces away from the light."""
    shadow = np.zeros((*elevation_m.shape, 4))  # red, green, blue and opacity
    if np.nanstd(elevation_m) > _MIN_SHADED_RELIEF_M:
        without_voids = np.nan_to_num(elevation_m, nan=np.nanmean(elevation_m))
        light = LightSource().hillshade(without_voids, _VERTICAL_EXAGGERATION, cell_m, cell_m)
        shadow[..., -1] = np.where(np.isfinite(elevation_m), _MAX_SHADOW_OPACITY * (1 - light), 0)
    return shadow
