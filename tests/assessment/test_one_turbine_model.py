"""The same wind and turbine give the same yearly energy in `assess`, `simulate` and `adequacy`."""

import numpy as np
import pandas as pd
import pytest
from _runs import run

import sunvane as sv
from sunvane.adequacy import WindFarm, evaluate
from sunvane.generation import PowerCurve

pytestmark = pytest.mark.usefixtures("quick_commands")

HUB_HEIGHT_M = 30
SHEAR = 0.2
LOSSES = 0.15
ALTITUDE_M = 1500
CURVE = {"rated_kw": 10, "cut_in": 3, "rated_speed": 11, "shape": "linear"}


@pytest.fixture(scope="module")
def weather_file(tmp_path_factory):
    random = np.random.default_rng(0)
    times = pd.date_range("2021", periods=8760, freq="h", name="time", tz="+08:00")
    columns = {
        "wind_speed": 6 * random.weibull(2, len(times)),
        "temp_air": random.normal(12, 1, len(times)),
        "pressure": random.normal(845, 1, len(times)),
        "relative_humidity": random.uniform(50, 70, len(times)),
    }
    file = tmp_path_factory.mktemp("wind") / "weather.csv"
    pd.DataFrame(columns, times).round(2).to_csv(file)
    return file


def simulated_kwh(weather_file, air_density, quick_keys):
    turbine = CURVE | {"hub_height": HUB_HEIGHT_M, "shear_exponent": SHEAR, "derating": 1 - LOSSES, "size": 1}
    keys = [f"case.turbine.{key}={value}" for key, value in turbine.items()]
    keys += [f"case.turbine.air_density={air_density}", "case.pv=null", f"site.altitude={ALTITUDE_M}"]
    return run("simulate", f"weather.path={weather_file}", "weather.wind_height=10", *quick_keys, *keys)["wind_kwh"]


@pytest.mark.parametrize("air_density", [1.0, "standard", "weather"])
def test_the_three_agree(weather_file, monkeypatch, air_density, quick_keys):
    monkeypatch.chdir(weather_file.parent)
    weather = sv.read_table(weather_file, site=sv.Site(altitude=ALTITUDE_M), wind_height=10)
    settings = {"hub_height": HUB_HEIGHT_M, "shear": SHEAR, "air_density": air_density, "losses": LOSSES}

    assessed_kwh = sv.assess(weather, turbine=PowerCurve(**CURVE), **settings).turbines.loc["yours", "p50_kwh"]
    farm = WindFarm(1, PowerCurve(**CURVE), weather=weather, **settings)
    adequacy_kwh = evaluate("rbts", wind=farm, years=100).summary["capacity_factor"] * CURVE["rated_kw"] * 8760
    assert adequacy_kwh == pytest.approx(assessed_kwh, rel=1e-9)
    assert simulated_kwh(weather_file, air_density, quick_keys) == pytest.approx(assessed_kwh, rel=1e-9)

    if air_density == 1.0:
        hub_speeds = weather.frame["wind_speed"] * 3**SHEAR
        curve_kw = np.interp(hub_speeds, [3, 11, 25], [0, 10, 10], right=0)
        assert assessed_kwh == pytest.approx((1 - LOSSES) * curve_kw.sum() / 1.225)
