"""A map of the mean wind."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sunvane import plots
from sunvane._errors import SunvaneError
from sunvane.readers.places import Grid, write_geotiff
from sunvane.resource import Array
from sunvane.results import Result, Section, TextTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class LayerKind(NamedTuple):
    title: str
    unit: str
    colours: str


LAYER_KINDS = {
    "wind_speed": LayerKind("Mean speed", "m/s", "viridis"),
    "power_density": LayerKind("Power density", "W/m²", "magma"),
    "uncertainty": LayerKind("Uncertainty of the mean speed", "m/s", "Blues"),
}


def layer_name(kind: str, height_m: float) -> str:
    return f"{kind}_{height_m:g}m"


def kind_of_layer(name: str) -> LayerKind:
    kind, _, _ = name.rpartition("_")
    return LAYER_KINDS[kind]


@dataclass(repr=False, eq=False)
class WindMap(Result):
    """What `NetworkForecaster.map` returns. `save` writes each layer as a GeoTIFF, and map.png.

    Attributes
    ----------
    summary : the projection `crs`, the side of a cell `cell_m`, and the lowest, mean and highest value of each layer.
    heights : above the ground, in m.
    layers : grids with north up, and NaN off the raster. Each height has three, such as "wind_speed_10m" (the mean, in
        m/s), "power_density_10m" (W/m²) and "uncertainty_10m" (one standard deviation of the mean speed, in m/s).
    x, y : the centres of the grids' columns and rows, in the projection's metres east and north.
    elevation : a grid of the ground, in m.
    is_doubtful : a grid of the cells that are far from every station, or unlike all.
    """

    _command = "map"
    _file_patterns = ("map.png", *[f"{kind}_*m.tif" for kind in LAYER_KINDS])

    summary: dict[str, Any]
    heights: list[float]
    layers: dict[str, Array]
    x: Array
    y: Array
    elevation: Array
    is_doubtful: NDArray[np.bool_]
    _grid: Grid
    _stations: pd.DataFrame

    def plot_map(self, height: float | None = None) -> "Figure":
        """The three layers at one of the `heights`, by default the greatest, over shaded relief."""
        if height is None:
            height = max(self.heights)
        if height not in self.heights:
            raise SunvaneError(f"The map has no height {height!r}. Choose from {self.heights}.")
        panels = []
        for name, kind in LAYER_KINDS.items():
            values = self.layers[layer_name(name, height)]
            panels.append(plots.MapPanel(f"{kind.title} at {height:g} m", kind.unit, kind.colours, values))
        return plots.plot_map(
            panels,
            self._stations,
            elevation_m=self.elevation,
            is_doubtful=self.is_doubtful,
            crs=self._grid.crs,
            west_m=self._grid.west_m,
            north_m=self._grid.north_m,
            cell_m=self._grid.cell_m,
        )

    def _sections(self) -> list[Section]:
        summary = self.summary
        title = f"{summary['cells']:,} cells of {summary['cell_m']:.0f} m, in {summary['crs']}"
        rows = []
        for name, layer in summary["layers"].items():
            rows.append([name, layer["unit"], layer["min"], layer["mean"], layer["max"]])
        factors = summary["power_density_factors"]
        return [
            TextTable(title, ["", "unit", "lowest", "mean", "highest"], rows),
            f"Power density is raised by a factor of {factors['smoothing']:.2f} for the model's smoothing, and of "
            f"{factors['within_step']:.2f} for the swings within each {summary['step']}.",
        ]

    def _figures(self) -> dict[str, Callable[[], "Figure"]]:
        return {"map": self.plot_map}

    def _write_other_files(self, folder: Path) -> None:
        for name, values in self.layers.items():
            write_geotiff(folder / f"{name}.tif", values, kind_of_layer(name).unit, self._grid)
