"""A made-up network, whose wind is a place's level times the day's weather, and grows with elevation."""

import json
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
import torch
from rasterio import warp
from rasterio.transform import from_origin

from sunvane import SunvaneError, SunvaneWarning
from sunvane.cli import main
from sunvane.forecasting import load_model
from sunvane.forecasting._metrics import circular_score
from sunvane.models.tnarx._module import NARX
from sunvane.models.tnarx._settings import Settings
from sunvane.models.tnarx._trainers import Batch, train
from sunvane.readers import Site
from sunvane.readers._rasters import read_terrain, to_metres
from sunvane.resource._terrain import Terrain

NETWORK = "task=wind_speed model=tnarx data.path=records.csv data.stations=stations.csv terrain.dem=dem.tif"
QUICK = "model.narx.iterations=25"


def ground(latitude, longitude):
    return 200 + 800 * np.exp(-((latitude - 10.5) ** 2 + (longitude - 40.5) ** 2) / 0.08)


def level(elevation):
    return 3 * np.exp((elevation - 200) / 1200)


def write_raster(path, values, west, north, cell, crs="EPSG:4326", nodata=None):
    form = {"height": values.shape[0], "width": values.shape[1], "count": 1, "dtype": values.dtype, "nodata": nodata}
    with rasterio.open(path, "w", "GTiff", crs=crs, transform=from_origin(west, north, cell, cell), **form) as file:
        file.write(values, 1)


def result_of(command, out):
    assert main([*command.split(), f"out={out}"]) == 0
    return json.loads(Path(out, "result.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("network"))
        random, places = np.random.default_rng(0), np.arange(100) / 100 + 0.005
        write_raster("dem.tif", ground(11 - places[:, None], 40 + places), 40, 11, 0.01)
        angles, radii = 2.4 * np.arange(8), np.linspace(0.03, 0.42, 8)
        stations = pd.DataFrame(
            {"lat": 10.5 + radii * np.sin(angles), "lon": 40.5 + radii * np.cos(angles)}, list("ABCDEFGH")
        )
        stations = stations.assign(elevation=ground(stations["lat"], stations["lon"]), height=[10, 40] * 4)
        stations.to_csv("stations.csv", index_label="station", sep=";", decimal=",")
        days, weather, turning = (
            pd.date_range("2021", periods=400),
            random.uniform(0.5, 1.5, 400),
            random.normal(0, 40, 400),
        )
        rows = [
            pd.DataFrame({"time": days, "station": name, "wind_direction": (turning + random.normal(0, 5, 400)) % 360})
            .assign(
                wind_speed=level(row["elevation"])
                * (row["height"] / 10) ** (1 / 7)
                * weather
                * random.normal(1, 0.03, 400)
            )
            .assign(temp_air=np.nan if name < "C" else random.normal(20, 3, 400))
            .sample(frac=0.95, random_state=random)
            for name, row in stations.iterrows()
        ]
        pd.concat(rows).to_csv("records.csv", index=False)
        yield result_of(f"train {NETWORK} {QUICK}", "run")


def test_terrain_beats_interpolation_despite_gaps_and_heights(trained):
    assert set(trained["stations"]) == set("ABCDEFGH") and trained["test"]["coverage"] > 0.7
    assert trained["test"]["rmse"] < 0.6 * trained["baselines"]["inverse_distance"]["rmse"]
    assert any("roughness" in warning for warning in trained["warnings"])


def test_a_stations_own_records_never_reach_its_predictions(trained):
    records = pd.read_csv("records.csv")
    own = records["station"] == "D"
    records.loc[own, ["wind_speed", "wind_direction", "temp_air"]] = np.random.default_rng(1).uniform(
        0, 30, (own.sum(), 3)
    )
    records.to_csv("nonsense.csv", index=False)
    result_of(f"train {NETWORK} {QUICK} data.path=nonsense.csv", "nonsense")
    before, after = (pd.read_csv(f"{run}/predictions.csv").query("station == 'D'") for run in ("run", "nonsense"))
    pd.testing.assert_frame_equal(before.drop(columns="observed"), after.drop(columns="observed"), check_exact=True)


def test_direction_is_predicted_and_scored_across_north(trained):
    assert circular_score([350, 10], [10, 340])["mabe"] == 25
    assert result_of(f"train {NETWORK} {QUICK} task=wind_direction", "direction")["test"]["rmse"] < 7


def test_a_new_place_gets_a_series_that_other_commands_read(trained):
    result_of("predict model=run site.latitude=10.6 site.longitude=40.4 height=30", "place")
    expected = level(ground(10.6, 40.4)) * 3 ** (1 / 7)
    wind = result_of("inspect data.path=place/predictions.csv", "seen")["columns"]["wind_speed"]
    assert (wind["mean"], wind["height"]) == (pytest.approx(expected, rel=0.1), 30)
    assert result_of("export wind=place", "year")["means"]["wind_speed"] == pytest.approx(wind["mean"], rel=1e-3)
    assert result_of("simulate weather.path=place/predictions.csv case.pv=null", "system")["wind_kwh"] > 0
    with pytest.warns(SunvaneWarning, match="unlike every station"):
        load_model("run").predict(site=Site(10.6, 40.4, altitude=3000))


def test_the_map_lies_in_the_right_place_and_restores_the_variance(trained):
    result_of("map model=run cells=2500 heights=[10,40]", "map")

    def at(name):
        with rasterio.open(f"map/{name}.tif") as file:
            return next(file.sample(zip(*warp.transform("EPSG:4326", file.crs, [40.4], [10.6]), strict=True)))[0]

    speed, elevation = at("wind_speed_10m"), ground(10.6, 40.4)
    assert speed == pytest.approx(level(elevation), rel=0.1)
    assert at("wind_speed_40m") / speed == pytest.approx(4 ** (1 / 7))
    density = 1.225 * np.exp(-elevation / 10_400)
    assert at("power_density_10m") == pytest.approx(
        density / 2 * speed**3 * 1.25 * 1.2, rel=0.04
    )  # E[u³] of U(0.5, 1.5)


@pytest.mark.parametrize(
    ("old", "new", "command", "cause"),
    [
        ("\nC;", "\nc1;", "", "Station C has records but is missing"),
        ("lat;lon", "lon;lat", "", "swapped"),
        ("\nA;10,5;40,53", "\nA;40,53;10,5", "", "of A look swapped"),
        ("\nA;10,5;", "\nA;11,4;", "", "Station A lies off terrain.dem"),
        (";40\n", ";-40\n", "", "line 3: height is -40"),
        ("", "", "train {} data.path=three.csv", "Too few stations: 3"),
        ("", "", "train {} terrain.dem=records.csv", "neither a GeoTIFF"),
        ("", "", "train {} model=anfis", "Choose from tnarx"),
        ("", "", "predict model=run site.latitude=40.5 site.longitude=10.5", "look swapped"),
        ("", "", "predict model=run site.latitude=12 site.longitude=40.5", "off the raster"),
        ("", "", "map model=run bounds=[50,20,51,21]", "off the raster"),
    ],
)
def test_a_mistake_is_named(trained, capsys, old, new, command, cause):
    Path("edited.csv").write_text(Path("stations.csv").read_text().replace(old, new))
    pd.read_csv("records.csv").query("station < 'D'").to_csv("three.csv", index=False)
    assert main((command or "train {} data.stations=edited.csv").format(NETWORK).split()) == 2
    assert cause in capsys.readouterr().err.splitlines()[-1]


def test_malaysia_needs_no_download_and_the_papers_network_is_9_250_1(trained):
    result = result_of("train experiment=lawan model.narx.iterations=2 model.narx.population=8", "lawan")
    module = load_model("lawan").fit.module
    assert len(result["stations"]) == 4 and (module.input_weights.shape, module.output_weights.shape) == (
        (9, 250),
        (250, 1),
    )


@pytest.mark.parametrize("trainer", ["adam", "lion"])
def test_the_closed_loop_learns_a_memory_that_its_inputs_lack(trainer):
    inputs = torch.from_numpy(np.random.default_rng(0).normal(0, 0.3, (12, 300, 1))).float()
    target = inputs.clone()
    for step in range(1, 12):
        target[step] += 0.7 * target[step - 1]
    batch, errors = Batch(inputs, 0 * inputs, target, torch.ones(12, 300)), []
    for delays in (0, 1):
        settings = Settings(hidden=2, trainer=trainer, learning_rate=0.05, iterations=150)
        errors.append(min(train(NARX(1, 1, 2, delays, "tanh", True), lambda _: batch, batch, settings, 0, 0)))
    assert errors[0] > 0.25 and errors[1] < 0.5 * errors[0]


@pytest.mark.parametrize("activation", ["tanh", "logistic"])
@pytest.mark.parametrize("strength", [1, 300], ids=["settles", "does not settle in the passes allowed"])
def test_a_long_run_follows_the_recurrence(activation, strength):
    module, random = NARX(3, 2, 8, 2, activation, True).double(), np.random.default_rng(0)
    module.output_weights.data *= strength
    w, squash = module.arrays(), np.tanh if activation == "tanh" else lambda z: 1 / (1 + np.exp(-z))
    inputs, base = random.normal(size=(250, 2, 3)), random.normal(size=(250, 2, 2))
    outputs = [base[0], base[0]]
    for now, guess in zip(inputs, base, strict=True):
        hidden = squash(now @ w["input_weights"] + np.hstack(outputs[-2:]) @ w["feedback_weights"] + w["hidden_bias"])
        outputs.append(guess + hidden @ w["output_weights"])
    assert module(torch.tensor(inputs), torch.tensor(base)).detach().numpy() == pytest.approx(np.stack(outputs[2:]))


def test_relief_of_a_cone_follows_its_geometry():
    offsets = 100 * (np.arange(401) - 200)
    terrain = Terrain(-20_050, 20_050, 100, (2000 - 0.1 * np.hypot.outer(offsets, offsets)).astype("float32"))
    x, y, elevation = np.array([0.0, 9000]), np.zeros(2), np.array([2000.0, 1100])
    relief = terrain.relief(x, y, elevation)
    assert relief["above_5km"][0] == pytest.approx(0.1 * 5000 * 2 / 3, rel=0.01)
    assert (relief["exposure"][0], relief["slope"][1]) == pytest.approx((0.1, 0.1), rel=0.01) and relief["open_east"][
        1
    ] > 0
    assert terrain.barriers(np.array([[-9000.0, 0, 1100]]), np.array([[9000.0, 0, 1100]])) == pytest.approx(
        900, rel=0.1
    )


def test_tiles_in_two_projections_join_and_land_cover_gives_roughness(tmp_path):
    (x,), (y,) = to_metres("EPSG:32637", np.array([10.5]), np.array([40.5]))
    west = np.full((20, 20), 100, "int16")
    west[10, 10] = -32768
    (tmp_path / "tiles").mkdir()
    write_raster(tmp_path / "tiles/west.tif", west, 40.3, 10.6, 0.01, nodata=-32768)
    write_raster(tmp_path / "tiles/east.tif", np.full((20, 20), 300.0), x, y + 10_000, 1000, "EPSG:32637")
    write_raster(tmp_path / "cover.tif", np.tile(np.repeat(np.uint8([10, 80]), 20), (20, 1)), 40.3, 10.6, 0.01)
    xs, ys = to_metres("EPSG:32637", np.array([10.495, 10.5, 10.5]), np.array([40.405, 40.6, 41.5]))
    terrain = read_terrain(str(tmp_path / "tiles"), str(tmp_path / "cover.tif"), {}, "EPSG:32637", xs, ys)
    assert terrain.sample(terrain.elevation, xs, ys) == pytest.approx([100, 300, np.nan], nan_ok=True)
    assert np.exp(terrain.roughness(xs, ys)[0][:2]) == pytest.approx([1, 0.0002])
    with pytest.raises(SunvaneError, match="classes 80"):
        read_terrain(None, str(tmp_path / "cover.tif"), {10: 0.5}, "EPSG:32637", xs, ys)


@pytest.mark.parametrize(
    ("name", "place", "crs"),
    [("N07E003.hgt", (7.5, 3.5), "EPSG:32631"), ("big_butte_small.tif", (43.397, -113.023), "EPSG:32612")],
)
def test_real_rasters_give_the_elevation_that_they_hold(real_data, name, place, crs):
    file, (x, y) = real_data / "terrain" / name, to_metres(crs, *np.array(place)[:, None])
    with warnings.catch_warnings(action="ignore"), rasterio.open(file) as raster:
        expected = next(raster.sample(zip(*warp.transform(crs, raster.crs, x, y), strict=True)))[0]
    terrain = read_terrain(str(file), None, {}, crs, x, y)
    assert terrain.sample(terrain.elevation, x, y) == pytest.approx(expected, abs=12)
