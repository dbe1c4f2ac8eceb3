import numpy as np
import pandas as pd
import pytest
from _runs import run
from scipy import stats

from sunvane.assessment._distributions import fit_all
from sunvane.cli import main

KNOT = 1852 / 3600


def speeds(count=8760, seed=0):
    return 6 * np.random.default_rng(seed).weibull(2, count)


@pytest.fixture
def mast(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    low = speeds()
    columns = {"wind_speed_20m": low, "wind_speed_40m": low * 2**0.2, "wind_direction": 80 + np.arange(8760) % 20}
    pd.DataFrame(columns, pd.date_range("2021", periods=8760, freq="h", name="time")).to_csv("mast.csv")
    return low * 2**0.2


def test_maximum_likelihood_agrees_with_scipy():
    shape, _, scale = stats.weibull_min.fit(speeds(), floc=0)
    fits = fit_all(speeds(), 0, 1.225)[0]
    assert list(fits.loc["weibull", ["shape", "scale"]]) == pytest.approx([shape, scale], rel=1e-3)
    assert fits.index[-1] == "lognormal" and fits.loc["erlang", "shape"] % 1 == 0


def test_whole_knots_and_a_sticking_anemometer_do_not_bend_the_fit():
    knots = np.round(speeds(40_000) / KNOT)
    fits, histogram, _ = fit_all(np.where(knots < 3, 0, knots * KNOT).round(1), 0, 1.225)
    assert histogram.resolution == pytest.approx(KNOT)
    assert histogram.calm_share == pytest.approx(stats.weibull_min.cdf(2.5 * KNOT, 2, scale=6), abs=0.003)
    assert list(fits.loc["weibull", ["shape", "scale"]]) == pytest.approx([2, 6], rel=0.01)
    assert fits.loc["weibull", "ks"] < 1.36 / 200


def test_a_mast_gives_its_shear_rose_table_and_yield(mast, tmp_path):
    (tmp_path / "curve.csv").write_text("speed,power (W)\n0,0\n50,50000\n")
    keys = ["turbine.path=curve.csv", "turbine.hub_height=40", "air_density=1.225", "seasons={wet:[12,1],dry:[6]}"]
    result = run("assess", "data.path=mast.csv", "data.wind_height=40", "heights=[80]", *keys)
    assert result["shear"]["exponent"] == pytest.approx(0.2)
    assert result["by_height"][-1]["power_density"] == pytest.approx(0.6125 * np.mean((mast * 2**0.2) ** 3), rel=2e-3)
    assert [row["season"] for row in result["by_season"]] == ["wet", "dry"]
    assert {row["direction"]: row["share"] for row in result["rose"]}[90] == pytest.approx(1)
    turbine = result["turbines"][0]
    assert turbine["p50_kwh"] == pytest.approx(0.9 * 8760 * mast.mean(), rel=2e-3)
    assert turbine["p90_one_year_kwh"] < turbine["p90_kwh"] < turbine["p50_kwh"]
    table = np.loadtxt("run/wind.tab", skiprows=4)
    assert (table[:, 0] - 0.5) @ table[:, 4] / 1000 == pytest.approx(mast.mean(), rel=2e-3)


@pytest.mark.parametrize("method", ["linear", "variance_ratio"])
def test_a_windier_past_raises_the_long_term_mean(mast, method):
    long = np.r_[1.3 * speeds(seed=1), 1.2 * speeds(seed=2), mast] / 2
    pd.Series(long, pd.date_range(end="2021-12-31 23:00", periods=len(long), freq="h", name="time")).to_csv(
        "long.csv", header=["wind_speed"]
    )
    result = run(
        "assess", "data.path=mast.csv", "data.wind_height=40", "reference.path=long.csv", f"reference.method={method}"
    )
    assert result["long_term"]["mean_speed"] == pytest.approx(2 * long.mean(), rel=1e-3)


def test_monthly_means_draw_a_warning(mast):
    result = run("assess", "data=malaysia", "data.station=Mersing")
    assert any("understate power density" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("key", "named"),
    [("seasons={a:[13]}", "seasons"), ("losses=10", "losses"), ("turbines=[none]", "none"), ("calm=90", "calm")],
)
def test_bad_settings_are_named(mast, capsys, key, named):
    assert main(["assess", "data.path=mast.csv", "data.wind_height=40", key]) == 2
    assert named in capsys.readouterr().err.splitlines()[-1]
