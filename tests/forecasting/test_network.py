"""A made-up network, whose wind is a place's level times the day's weather, and grows with elevation."""

import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import mlflow
import numpy as np
import pandas as pd
import pytest
import rasterio
import yaml
from rasterio import warp
from rasterio.transform import from_origin

import sunvane as sv
from sunvane import NetworkForecaster, Site, SunvaneError, SunvaneWarning, cross_validate_network
from sunvane._errors import quietly
from sunvane._files import bundled
from sunvane.cli import main
from sunvane.forecasting.network import NETWORK_BASELINES, _baselines
from sunvane.results import flattened, json_values

pytestmark = [pytest.mark.filterwarnings("ignore::sunvane.SunvaneWarning"), pytest.mark.usefixtures("quick_commands")]

STORED = Path(__file__).with_name("stored_network")
NETWORK_KEYS = "task=wind_speed model=tnarx data.path=records.csv data.stations=stations.csv terrain.dem=dem.tif"
QUICK = {"iterations": 25}
HILLSIDE = Site(10.6, 40.4)
DAYS = 400


def ground_m(latitude, longitude):
    return 200 + 800 * np.exp(-((latitude - 10.5) ** 2 + (longitude - 40.5) ** 2) / 0.08)


def mean_speed(elevation_m, height_m=10):
    return 3 * np.exp((elevation_m - 200) / 1200) * (height_m / 10) ** (1 / 7)


def make_stations():
    angles = 2.4 * np.arange(8)
    radii = np.linspace(0.03, 0.42, 8)
    latitudes = 10.5 + radii * np.sin(angles)
    longitudes = 40.5 + radii * np.cos(angles)
    columns = {
        "lat": latitudes,
        "lon": longitudes,
        "elevation": ground_m(latitudes, longitudes),
        "height": [10, 40] * 4,
    }
    return pd.DataFrame(columns, list("ABCDEFGH")).round(5)


def make_records(stations, times):
    """Each station lacks one row in twenty, and the first two have no thermometer."""
    random = np.random.default_rng(0)
    count = len(times)
    weather = random.uniform(0.5, 1.5, count)
    direction = random.normal(0, 40, count)
    tables = []
    for name, station in stations.iterrows():
        columns = {
            "time": times,
            "station": name,
            "wind_direction": (direction + random.normal(0, 5, count)) % 360,
            "wind_speed": mean_speed(station["elevation"], station["height"]) * weather * random.normal(1, 0.03, count),
            "temp_air": np.nan if name < "C" else random.normal(20, 3, count),
        }
        tables.append(pd.DataFrame(columns).sample(frac=0.95, random_state=random))
    return pd.concat(tables, ignore_index=True).round({"wind_direction": 1, "wind_speed": 3, "temp_air": 1})


def write_dem(path, raised_m=0):
    centres = np.arange(100) / 100 + 0.005
    elevation_m = ground_m(11 - centres[:, None], 40 + centres) + raised_m
    with rasterio.open(
        path, "w", "GTiff", 100, 100, 1, "EPSG:4326", from_origin(40, 11, 0.01, 0.01), "float64"
    ) as file:
        file.write(elevation_m, 1)


def run(command, out):
    assert main([*command.split(), f"out={out}"]) == 0
    return json.loads(Path(out, "result.json").read_text(encoding="utf-8"))


def on_offset(records, hours):
    return records.assign(time=records["time"].dt.tz_convert(f"Etc/GMT{-hours:+d}"))


def validate_baseline(records, stations, **options):
    return cross_validate_network(
        NetworkForecaster(model="inverse_distance", interval=None), records, stations, **options
    )


def assert_same_figures(result_json, summary):
    expected = dict(flattened(json_values(summary), "."))
    written = dict(flattened(result_json, "."))
    assert {key: written[key] for key in expected} == pytest.approx(expected, abs=1e-9)


STATIONS = make_stations()
RECORDS = make_records(STATIONS, pd.date_range("2021", periods=DAYS))
HOURS = make_records(STATIONS[:4], pd.date_range("2020-02-25", periods=240, freq="h", tz="Etc/GMT-3"))


@pytest.fixture(scope="module", autouse=True)
def _folder(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("network"))
        write_dem("dem.tif")
        STATIONS.to_csv("stations.csv", index_label="station", sep=";", decimal=",")
        RECORDS.to_csv("records.csv", index=False)
        yield


@pytest.fixture(scope="module")
def result(_folder):
    with quietly():
        result = cross_validate_network(NetworkForecaster(narx=QUICK), RECORDS, STATIONS, dem="dem.tif")
    result.model.save("saved")
    return result


def test_terrain_beats_interpolation_despite_gaps_and_heights(result):
    assert list(result.stations.index) == list("ABCDEFGH")
    assert result.stations["wind_height"].tolist() == [10, 40] * 4
    assert result.summary["wind_height"] is None
    assert result.scores["test"]["coverage"] > 0.7
    assert result.scores["test"]["rmse"] < 0.6 * result.baselines["inverse_distance"]["rmse"]


def test_the_command_gives_the_figures_of_the_library(result, capsys):
    written = run(f"train {NETWORK_KEYS} model.narx.iterations=25", "run")
    assert_same_figures(written, result.summary)
    assert written["device_reason"].startswith(f"{8 * 12 * 192 * 32:,} values")  # stations × steps × runs × hidden
    assert capsys.readouterr().out.count("Device: cpu.") == 1
    assert any("roughness" in warning for warning in written["warnings"])
    assert mlflow.get_run(written["run_id"]).data.tags["network_hash"] == result.model.network_hash


def test_python_and_the_commands_have_the_same_defaults():
    def defaults(function):
        return {name: argument.default for name, argument in inspect.signature(function).parameters.items()}

    def keys(command):
        return yaml.safe_load((bundled("conf") / f"{command}.yaml").read_text(encoding="utf-8"))

    map_defaults = defaults(NetworkForecaster.map)
    assert list(map_defaults["heights"]) == keys("map")["heights"]
    for name in ("bounds", "cells", "shear", "within_step"):
        assert map_defaults[name] == keys("map")[name]
    for name in ("height", "roughness", "shear"):
        assert defaults(NetworkForecaster.predict)[name] == keys("predict")[name]
    for name in ("interval", "seed", "device"):
        assert defaults(NetworkForecaster)[name] == keys("train")[name]


def test_a_stations_own_records_never_reach_its_predictions():
    def predictions_of_d(records):
        result = cross_validate_network(NetworkForecaster(narx=QUICK), records, STATIONS, dem="dem.tif")
        return result.predictions.query("station == 'D'").drop(columns="observed")

    records = RECORDS.query("station < 'F'")
    nonsense = records.copy()
    is_d = records["station"] == "D"
    nonsense.loc[is_d, ["wind_speed", "wind_direction", "temp_air"]] = np.random.default_rng(1).uniform(
        1, 9, (is_d.sum(), 3)
    )
    pd.testing.assert_frame_equal(predictions_of_d(nonsense), predictions_of_d(records), check_exact=True)


def test_direction_is_predicted_and_scored_across_north():
    result = cross_validate_network(NetworkForecaster("wind_direction", narx=QUICK), RECORDS, STATIONS)
    assert result.scores["test"]["rmse"] < 7  # each vane errs by 5 degrees
    assert result.scores["test"]["coverage"] == pytest.approx(0.9, abs=0.05)
    with pytest.warns(SunvaneWarning, match="same at every height"):
        result.model.predict(site=HILLSIDE, height=40)


@pytest.fixture(scope="module")
def hourly_result():
    with quietly():
        return cross_validate_network(NetworkForecaster(narx=QUICK), HOURS, STATIONS)


@pytest.mark.parametrize("offset_h", [0, 4, -8], ids=["UTC", "another clock that the place could keep", "far off"])
def test_neither_the_offset_nor_the_order_of_rows_changes_a_result(hourly_result, offset_h):
    records = on_offset(HOURS, offset_h).sample(frac=1, random_state=offset_h + 12)
    stations = STATIONS.sample(frac=1, random_state=offset_h + 12)
    result = cross_validate_network(NetworkForecaster(narx=QUICK), records, stations)
    assert result.summary == hourly_result.summary
    expected = hourly_result.model.predict(site=HILLSIDE)
    pd.testing.assert_frame_equal(hourly_result.model.predict(records, site=HILLSIDE), expected)


def test_predictions_are_written_on_the_sites_clock(hourly_result):
    model = hourly_result.model
    usual = model.predict(site=HILLSIDE)
    assert usual.attrs["site"]["utc_offset"] == 3
    without_offset = on_offset(HOURS, 4).assign(time=lambda rows: rows["time"].dt.tz_localize(None))
    for records in (None, without_offset):
        shifted = model.predict(records, site=Site(10.6, 40.4, utc_offset=4))
        pd.testing.assert_frame_equal(on_offset(shifted, 4), on_offset(usual, 4))
        assert shifted["time"].iloc[0].isoformat().endswith("+04:00")


def test_the_command_cuts_days_at_the_networks_midnight():
    hours = make_records(STATIONS[:4], pd.date_range("2021", periods=20 * 24, freq="h", tz="Etc/GMT-3"))
    on_offset(hours, 0).to_csv("utc.csv", index=False)
    keys = "task=wind_speed model=nearest_station data.path=utc.csv data.stations=stations.csv data.step=day"
    run(f"train {keys}", "days")
    observed = pd.read_csv("days/predictions.csv").query("station == 'A'").set_index("time")["observed"]
    second_day = hours[(hours["station"] == "A") & (hours["time"].dt.day == 2)]
    assert observed["2021-01-02"] == pytest.approx(second_day["wind_speed"].mean())


def test_other_stations_or_terrain_give_another_network_hash():
    write_dem("raised.tif", raised_m=5)
    records = RECORDS.query("station < 'E'")
    summaries = [
        validate_baseline(records, STATIONS).summary,
        validate_baseline(records, STATIONS.assign(height=20)).summary,
        validate_baseline(records, STATIONS.assign(lat=STATIONS["lat"] + 0.01)).summary,
        validate_baseline(records, STATIONS.assign(roughness=0.1)).summary,
        validate_baseline(records, STATIONS, dem="dem.tif").summary,
        validate_baseline(records, STATIONS, dem="raised.tif").summary,
    ]
    assert len({summary["network_hash"] for summary in summaries}) == len(summaries)
    assert len({summary["data_hash"] for summary in summaries}) == 1
    assert validate_baseline(records, "stations.csv").summary == summaries[0]


def test_a_new_place_gets_a_series_that_other_commands_read(result):
    run("predict model=saved site.latitude=10.6 site.longitude=40.4 height=30", "place")
    wind = run("inspect data.path=place/predictions.csv", "seen")["columns"]["wind_speed"]
    assert wind["mean"] == pytest.approx(mean_speed(ground_m(10.6, 40.4), 30), rel=0.1)
    assert wind["height"] == 30
    in_python = result.model.predict(site=HILLSIDE, height=30)
    assert in_python["predicted"].mean() == pytest.approx(wind["mean"])
    in_python.to_parquet("place.parquet")
    assert pd.read_parquet("place.parquet").attrs["wind_height"] == 30
    assert run("simulate weather.path=place/predictions.csv case.pv=null", "system")["wind_kwh"] > 0
    with pytest.warns(SunvaneWarning, match="unlike every station"):
        result.model.predict(site=Site(10.6, 40.4, altitude=3000))


def test_a_predicted_place_can_be_exported_as_a_year(result):
    run("predict model=saved site.latitude=10.6 site.longitude=40.4 height=30", "to_export")
    expected = result.model.predict(site=HILLSIDE, height=30)["predicted"].mean()
    assert run("export wind=to_export", "year")["means"]["wind_speed"] == pytest.approx(expected, rel=0.01)


def test_a_saved_result_keeps_its_wind_height_and_its_model():
    result = validate_baseline(sv.read_builtin("malaysia"), "malaysia")
    pickle.loads(pickle.dumps(result)).save("malaysia_result")
    assert result.summary["wind_height"] == 50
    assert sv.read_table("malaysia_result/predictions.csv").wind_height == 50
    fitted = NetworkForecaster(model="inverse_distance").fit(sv.read_builtin("malaysia"), "malaysia")
    loaded = sv.load_model("malaysia_result")
    assert loaded.network_hash == fitted.network_hash
    pd.testing.assert_frame_equal(loaded.predict(site=Site(4, 102)), fitted.predict(site=Site(4, 102)))


def test_a_network_that_version_0_1_saved_predicts_the_same():
    """It learned hours in UTC, seven zones from its own."""
    predictions = sv.load_model(STORED).predict(site=Site(3.2, 101.2, altitude=40), height=30)
    expected = pd.read_csv(STORED / "predictions.csv")
    columns = ["predicted", "lower", "upper"]
    assert predictions[columns].to_numpy() == pytest.approx(expected[columns].to_numpy(), rel=1e-6)


def test_the_map_lies_in_the_right_place_and_restores_the_variance(result):
    written = run("map model=saved cells=2500 heights=[10,40]", "map")
    assert_same_figures(written, result.model.map([10, 40], cells=2500).summary)

    def on_hillside(layer):
        with rasterio.open(f"map/{layer}.tif") as file:
            x, y = warp.transform("EPSG:4326", file.crs, [HILLSIDE.longitude], [HILLSIDE.latitude])
            return next(file.sample(zip(x, y, strict=True)))[0]

    speed = on_hillside("wind_speed_10m")
    elevation_m = ground_m(HILLSIDE.latitude, HILLSIDE.longitude)
    assert speed == pytest.approx(mean_speed(elevation_m), rel=0.1)
    assert on_hillside("wind_speed_40m") / speed == pytest.approx(4 ** (1 / 7))
    air_density = 1.225 * np.exp(-elevation_m / 10_400)
    mean_cube = speed**3 * 1.25 * 1.2  # E[u³] of U(0.5, 1.5), and the swings within a day
    assert on_hillside("power_density_10m") == pytest.approx(air_density / 2 * mean_cube, rel=0.04)


def test_the_papers_network_is_9_250_1():
    written = run("train experiment=lawan model.narx.iterations=2 model.narx.population=8", "lawan")
    weights = sv.load_model("lawan")._trained.fit.module.arrays()
    assert len(written["stations"]) == 4
    assert weights["input_weights"].shape == (9, 250)
    assert weights["output_weights"].shape == (250, 1)


def test_a_registered_baseline_is_scored_and_is_a_model_too(monkeypatch):
    def calm(records, target, mean_speeds, place):
        return np.zeros(len(records.times))

    monkeypatch.setitem(NETWORK_BASELINES, "calm", _baselines.NetworkBaseline(calm, ("wind_speed",)))
    result = cross_validate_network(NetworkForecaster(model="calm"), RECORDS.query("station < 'E'"), STATIONS)
    observed = result.predictions.query("split == 'test'")["observed"]
    assert result.baselines["calm"]["rmse"] == pytest.approx(np.sqrt((observed**2).mean()))
    assert result.scores["test"]["rmse"] == result.baselines["calm"]["rmse"]


def test_naming_the_baselines_and_the_files_imports_nothing_heavy():
    script = (
        "import sys; from sunvane.forecasting.network import NETWORK_BASELINES, NetworkValidation; print(*sys.modules)"
    )
    modules = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"torch", "rasterio", "sklearn", "matplotlib"} & set(modules)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"task": "solar"}, "predicts wind"),
        ({"model": "tnarks"}, "Did you mean tnarx"),
        ({"task": "wind_direction", "model": "terrain_regression"}, "does not predict wind_direction"),
        ({"interval": 90}, "write 90 % as 0.9"),
        ({"seed": 0.5}, "whole number"),
        ({"hidden": 8}, "narx={'hidden': 8}"),
        ({"narx": {"hiden": 8}}, "Did you mean hidden"),
        ({"model": "nearest_station", "narx": {}}, "has no settings"),
    ],
)
def test_a_mistake_in_the_model_is_named(arguments, cause):
    with pytest.raises(SunvaneError, match=cause):
        NetworkForecaster(**arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"stations": STATIONS.rename({"C": "C1"})}, "Station C has records but is missing .* Is it C1"),
        ({"stations": STATIONS.rename(columns={"lat": "lon", "lon": "lat"}), "dem": "dem.tif"}, "swapped"),
        ({"stations": STATIONS.assign(lat=STATIONS["lat"] + 0.4), "dem": "dem.tif"}, "lies off dem"),
        ({"stations": STATIONS.drop(columns="elevation")}, "has no elevation"),
        ({"stations": STATIONS.assign(lat=0, lon=[-85, 85, -85, 85, 0, 0, 0, 0])}, "too far apart"),
        ({"stations": list(STATIONS.index)}, "a DataFrame or the path"),
        ({"records": RECORDS.query("station < 'D'")}, "Too few stations: 3"),
        ({"records": RECORDS.query("station == 'C'").drop(columns="station")}, "station column"),
        ({"dem": "records.csv"}, "neither a GeoTIFF"),
        ({"dem": np.zeros((9, 9))}, "path of a raster"),
        ({"test": "a year"}, "or a date such as"),
    ],
)
def test_a_mistake_in_the_network_is_named(arguments, cause):
    with pytest.raises(SunvaneError, match=cause):
        validate_baseline(**{"records": RECORDS, "stations": STATIONS} | arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"site": Site(40.5, 10.5)}, "look swapped"),
        ({"site": Site(12, 40.5)}, "off the raster"),
        ({"site": Site(10.5)}, r"site=Site\(latitude=DEGREES, longitude=DEGREES\)"),
        ({"site": (10.6, 40.4)}, "must be a Site"),
        ({"height": 1000}, "at most 300"),
        ({"roughness": 0}, "above 0"),
        ({"shear": float("nan")}, "shear"),
        ({"data": RECORDS.replace({"station": {"A": "Z"}})}, "Station Z is not in"),
        ({"data": HOURS}, "needs wind_speed by day"),
    ],
)
def test_a_mistake_in_a_prediction_is_named(result, arguments, cause):
    with pytest.raises(SunvaneError, match=cause):
        result.model.predict(**{"site": HILLSIDE} | arguments)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"cells": 10**12}, "cells must be"),
        ({"heights": [10] * 301}, "the limit is 300"),
        ({"heights": list(range(10, 110)), "cells": 1_000_000}, "cells × heights"),
        ({"heights": 10}, "must list"),
        ({"bounds": [38.9999999999999, 5, 39, 15]}, "too narrow"),
        ({"bounds": [-180, -90, 180, 90]}, "too far"),
        ({"bounds": [50, 20, 51, 21]}, "off the raster"),
        ({"bounds": [40, 10, 41]}, "west,south,east,north"),
        ({"within_step": 0.5}, "within_step"),
    ],
)
def test_an_absurd_or_mistaken_map_is_refused(result, arguments, cause):
    with pytest.raises(SunvaneError, match=cause):
        result.model.map(**arguments)


def test_an_absurd_network_is_refused():
    minutes = make_records(STATIONS, pd.date_range("2021", periods=30, freq="min"))
    minutes.loc[0, "time"] = pd.Timestamp("1921")
    with pytest.raises(SunvaneError, match="stations × steps"):
        validate_baseline(sv.Table(minutes, "1min"), STATIONS)
    crowd = sv.Table(RECORDS.assign(station=RECORDS.index.astype(str)), "day")
    with pytest.raises(SunvaneError, match="the limit is 1,000"):
        validate_baseline(crowd, STATIONS)
    minutes.loc[0, "time"] = pd.Timestamp("2019")
    with pytest.raises(SunvaneError, match="hidden units are too many"):
        NetworkForecaster(narx={"hidden": 1000}).fit(sv.Table(minutes, "1min"), STATIONS)


def test_a_model_says_what_it_cannot_do_yet():
    model = NetworkForecaster(model="nearest_station")
    with pytest.raises(SunvaneError, match="not fitted"):
        model.predict(site=HILLSIDE)
    with pytest.raises(SunvaneError, match="A map needs the model tnarx"):
        model.fit(RECORDS.query("station < 'E'"), STATIONS).map()


def test_a_wind_height_that_the_list_overrules_draws_a_warning():
    table = sv.Table.from_frame(RECORDS.query("station < 'E'"), wind_height=25)
    with pytest.warns(SunvaneWarning, match="25 m is not used"):
        validate_baseline(table, STATIONS)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"train {NETWORK_KEYS} model=anfis", "Choose from tnarx"),
        (f"train {NETWORK_KEYS} data.stations=null", "Add data.stations=FILE"),
        (f"train {NETWORK_KEYS} horizon=1", "no horizon"),
        (f"train {NETWORK_KEYS} data.stations=malaysia", "missing from data.stations"),
        ("predict model=saved", "site.latitude=DEGREES"),
        ("map", "Add model=DIR"),
    ],
)
def test_a_command_names_the_key_at_fault(result, capsys, command, cause):
    assert main(command.split()) == 2
    assert cause in capsys.readouterr().err.splitlines()[-1]
