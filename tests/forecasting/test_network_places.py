"""Lists of stations, rasters, and what the terrain says about a point."""

import warnings

import numpy as np
import pandas as pd
import pytest
import rasterio
from rasterio import warp
from rasterio.transform import from_origin

from sunvane import SunvaneError, SunvaneWarning
from sunvane.readers.places import read_stations, read_terrain, to_metres, utm_zone
from sunvane.resource import Terrain

CRS = "EPSG:32637"
X, Y = to_metres(CRS, np.array([10.495, 10.5, 10.5]), np.array([40.405, 40.6, 41.5]))
STATIONS = pd.DataFrame(
    {"Station ID": [7, 8, 9], "Lat": [10.1, 10.2, 10.3], "Lon (°)": [40.0, 40.1, 40.2], "height": [10, None, 40]}
)


def write_raster(path, values, west, north, cell, crs="EPSG:4326", nodata=None):
    rows, columns = values.shape
    transform = from_origin(west, north, cell, cell)
    with rasterio.open(path, "w", "GTiff", columns, rows, 1, crs, transform, values.dtype, nodata) as file:
        file.write(values, 1)


@pytest.fixture(params=["DataFrame", "file"])
def read(request, tmp_path):
    def read_from_file(stations):
        stations.to_csv(tmp_path / "stations.csv", index=False)
        return read_stations(tmp_path / "stations.csv")

    return read_stations if request.param == "DataFrame" else read_from_file


def test_a_list_is_read_by_its_headers_and_their_units(read):
    stations = read(STATIONS.assign(**{"elevation_ft": 1000, "z0 (cm)": 3}))
    assert list(stations.index) == ["7", "8", "9"]
    assert stations.loc["8"].tolist() == pytest.approx([10.2, 40.1, 304.8, np.nan, 0.03], nan_ok=True)
    pd.testing.assert_frame_equal(read_stations(stations), stations)


@pytest.mark.parametrize(
    ("stations", "cause"),
    [
        (STATIONS.assign(height=[10, -40, 10]), "height is -40"),
        (STATIONS.assign(Lat=[10.1, None, 10.3]), "Lat is empty"),
        (STATIONS.assign(Lat=[10.1, "north", 10.3]), "north"),
        (STATIONS.assign(Lat=[100.1, 100.2, 100.3]), "not swapped"),
        (STATIONS.assign(**{"Lat": [40.0, 10.2, 10.3], "Lon (°)": [10.1, 40.1, 40.2]}), "of 7 look swapped"),
        (STATIONS.assign(**{"Station ID": [7, 7, 9]}), "no other line"),
        (STATIONS.assign(**{"Station ID": [None, "B", "C"]}), "Station ID is empty, but must name a station"),
        (STATIONS.assign(latitude=10), "could each be latitude"),
        (STATIONS.drop(columns="Lat"), "no column 'latitude'"),
        (STATIONS.drop(columns="Station ID"), "no column 'station'"),
    ],
)
def test_a_dataframe_and_a_file_are_checked_alike(read, stations, cause):
    with pytest.raises(SunvaneError, match=cause):
        read(stations)


def test_the_projection_holds_across_the_date_line():
    assert utm_zone(np.array([-17.0, -16.0]), np.array([178.0, -179.0])) == "EPSG:32760"


def test_relief_of_a_cone_follows_its_geometry():
    offsets_m = 100 * (np.arange(401) - 200)
    terrain = Terrain(-20_050, 20_050, 100, (2000 - 0.1 * np.hypot.outer(offsets_m, offsets_m)).astype("float32"))
    summit, eastern_slope = 0, 1
    relief = terrain.relief(np.array([0.0, 9000]), np.zeros(2), np.array([2000.0, 1100]))
    assert relief["above_5km"][summit] == pytest.approx(0.1 * 5000 * 2 / 3, rel=0.01)
    assert relief["exposure"][summit] == pytest.approx(0.1, rel=0.01)
    assert relief["slope"][eastern_slope] == pytest.approx(0.1, rel=0.01)
    assert relief["open_east"][eastern_slope] > 0
    barrier_m = terrain.barrier_heights(np.array([[-9000.0, 0, 1100]]), np.array([[9000.0, 0, 1100]]))
    assert barrier_m == pytest.approx(900, rel=0.1)


def test_tiles_in_two_projections_join_and_land_cover_gives_roughness(tmp_path):
    (x,), (y,) = to_metres(CRS, np.array([10.5]), np.array([40.5]))
    west = np.full((20, 20), 100, "int16")
    west[10, 10] = -32768
    tiles = tmp_path / "tiles"
    tiles.mkdir()
    write_raster(tiles / "west.tif", west, 40.3, 10.6, 0.01, nodata=-32768)
    write_raster(tiles / "east.tif", np.full((20, 20), 300.0), x, y + 10_000, 1000, CRS)
    cover = tmp_path / "cover.tif"
    write_raster(cover, np.tile(np.repeat(np.uint8([10, 80]), 20), (20, 1)), 40.3, 10.6, 0.01)

    terrain = read_terrain(tiles, cover, None, CRS, X, Y)
    assert terrain.elevation_at(X, Y) == pytest.approx([100, 300, np.nan], nan_ok=True)
    assert np.exp(terrain.log_roughness_at(X, Y)[:2]) == pytest.approx([1, 0.0002])
    own_classes = read_terrain(None, cover, {"10": 0.5, 80: 0.01}, CRS, X, Y)
    assert np.exp(own_classes.log_roughness_at(X, Y)[:2]) == pytest.approx([0.5, 0.01])
    with pytest.raises(SunvaneError, match="classes 80"):
        read_terrain(None, cover, {10: 0.5}, CRS, X, Y)
    with pytest.raises(SunvaneError, match="for each number"):
        read_terrain(None, cover, {"woods": 0.5}, CRS, X, Y)
    with pytest.warns(SunvaneWarning, match="no effect without land_cover"):
        read_terrain(tiles, None, {10: 0.5}, CRS, X, Y)


def test_rasters_of_absurd_size_are_refused_unread(tmp_path):
    side = 1_000_000
    huge = tmp_path / "huge.tif"
    layout = {"tiled": True, "blockxsize": 8192, "blockysize": 8192, "sparse_ok": True, "bigtiff": "yes"}
    transform = from_origin(40, 11, 1 / side, 1 / side)
    with rasterio.open(huge, "w", "GTiff", side, side, 1, "EPSG:4326", transform, "uint8", **layout):
        pass
    with pytest.raises(SunvaneError, match="1,000,000,000,000 pixels"):
        read_terrain(huge, None, None, CRS, X, Y)
    with pytest.raises(SunvaneError, match="2,001 tiles"):
        read_terrain([huge] * 2001, None, None, CRS, X, Y)


@pytest.mark.parametrize(
    ("name", "latitude", "longitude", "crs"),
    [("N07E003.hgt", 7.5, 3.5, "EPSG:32631"), ("big_butte_small.tif", 43.397, -113.023, "EPSG:32612")],
)
def test_real_rasters_give_the_elevation_that_they_hold(real_data, name, latitude, longitude, crs):
    file = real_data / "terrain" / name
    x, y = to_metres(crs, np.array([latitude]), np.array([longitude]))
    with warnings.catch_warnings(action="ignore"), rasterio.open(file) as raster:
        (expected,) = next(raster.sample(zip(*warp.transform(crs, raster.crs, x, y), strict=True)))
    assert read_terrain(file, None, None, crs, x, y).elevation_at(x, y) == pytest.approx(expected, abs=12)
