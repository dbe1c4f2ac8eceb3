"""Maps, and plots of a network of stations."""

from pathlib import Path

import numpy as np
import pandas as pd
import rasterio
from matplotlib.colors import LightSource
from matplotlib.figure import Figure
from rasterio.transform import from_origin

from sunvane.forecasting.network import WindMap
from sunvane.plots._style import BLUE, DPI, lighten

UNITS = {"wind_speed": "m/s", "power_density": "W/m²", "uncertainty": "m/s"}
_PANELS = {
    "wind_speed": ("Mean speed", "viridis"),
    "power_density": ("Power density", "magma"),
    "uncertainty": ("Uncertainty of the mean speed", "Blues"),
}


def write_geotiffs(found: WindMap, folder: Path) -> None:
    grid = found.grid
    for name, layer in found.layers.items():
        form = {"driver": "GTiff", "height": layer.shape[0], "width": layer.shape[1], "count": 1, "dtype": "float32"}
        place = {"crs": found.crs, "transform": from_origin(grid.west, grid.north, grid.cell, grid.cell)}
        with rasterio.open(folder / f"{name}.tif", "w", **form, **place, nodata=np.nan, compress="deflate") as file:
            file.write(layer.astype(np.float32), 1)
            file.descriptions, file.units = (name,), (UNITS[name.rpartition("_")[0]],)


def plot_map(found: WindMap, height: float, stations: pd.DataFrame, path: Path) -> None:
    """The three layers at one height, over shaded relief, with the stations as dots."""
    grid, (rows, columns) = found.grid, found.is_doubtful.shape
    extent = np.array([grid.west, grid.west + columns * grid.cell, grid.north - rows * grid.cell, grid.north]) / 1000
    ground = np.array(grid.elevation, dtype=float)
    shade = LightSource().hillshade(np.nan_to_num(ground, nan=np.nanmean(ground)), 5, grid.cell, grid.cell)
    shadow = np.dstack(
        [np.zeros((rows, columns, 3)), 0.35 * (1 - shade) * np.isfinite(ground) * (np.nanstd(ground) > 25)]
    )
    figure = Figure((15, 1.6 + 5.0 * min(rows / columns, 1.5)), layout="constrained")
    for axes, (layer, (title, colours)) in zip(figure.subplots(1, 3, sharey=True), _PANELS.items(), strict=True):
        values = found.layers[f"{layer}_{height:g}m"]
        image = axes.imshow(values, colours, extent=tuple(extent), vmax=np.nanquantile(values, 0.995))
        axes.imshow(shadow, extent=tuple(extent))
        if found.is_doubtful.any():
            axes.contourf(found.is_doubtful, [0.5, 1.5], colors="none", hatches=["////"], extent=extent, origin="upper")
        axes.plot(stations["x"] / 1000, stations["y"] / 1000, "o", ms=4.5, color="white", mec="black")
        axes.set(title=f"{title} at {height:g} m", xlabel="km east", xlim=extent[:2], ylim=extent[2:])
        figure.colorbar(image, location="bottom", shrink=0.8, label=UNITS[layer], extend="max")
    figure.axes[0].set_ylabel(f"km north, in {found.crs}")
    figure.supxlabel(
        "Dots are stations. Hatched ground is far from them, or unlike them.", x=0.99, ha="right", fontsize="small"
    )
    figure.savefig(path, dpi=DPI)


def plot_station_errors(errors: pd.DataFrame, unit: str, path: Path) -> None:
    """A row for each station: the first column as a bar, and the others as marks."""
    errors = errors.sort_values(errors.columns[0])
    figure = Figure((8, 1.5 + 0.22 * len(errors)), layout="constrained")
    axes, rows = figure.subplots(), np.arange(len(errors))
    axes.barh(rows, errors.iloc[:, 0], color=BLUE, alpha=0.6, label=errors.columns[0])
    for (name, values), mark in zip(errors.iloc[:, 1:].items(), "xo|", strict=False):
        axes.plot(values, rows, mark, color="black", mfc="none", ms=5, label=name)
    axes.set_yticks(rows, errors.index, parse_math=False, fontsize="small")
    axes.set(xlabel=f"Test RMSE when left out, {unit}", ymargin=0.01)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    lighten(axes)
    figure.savefig(path, dpi=DPI)
