"""Write a layer of a map for a geographic information system."""

from pathlib import Path

import numpy as np
import rasterio
from rasterio.transform import from_origin

from sunvane.resource import Array


def write_geotiff(
    path: Path, values: Array, *, unit: str, crs: str, west_m: float, north_m: float, cell_m: float
) -> None:
    """One band, named as the file is. `west_m` and `north_m` are the outer corner of the first cell."""
    rows, columns = values.shape
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        height=rows,
        width=columns,
        count=1,
        dtype="float32",
        crs=crs,
        transform=from_origin(west_m, north_m, cell_m, cell_m),
        nodata=np.nan,
        compress="deflate",
    ) as file:
        file.write(values.astype(np.float32), 1)
        file.descriptions = (path.stem,)
        file.units = (unit,)
