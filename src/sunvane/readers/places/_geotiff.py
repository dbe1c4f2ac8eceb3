"""Write a layer of a map for a geographic information system."""

from pathlib import Path

import numpy as np
import rasterio

from sunvane.readers.places._grid import Grid
from sunvane.resource import Array


def write_geotiff(path: Path, values: Array, unit: str, grid: Grid) -> None:
    """One band, named as the file is."""
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        height=grid.rows,
        width=grid.columns,
        count=1,
        dtype="float32",
        crs=grid.crs,
        transform=grid.transform,
        nodata=np.nan,
        compress="deflate",
    ) as file:
        file.write(values.astype(np.float32), 1)
        file.descriptions = (path.stem,)
        file.units = (unit,)
