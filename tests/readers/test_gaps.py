import numpy as np
import pandas as pd
import pytest

from sunvane.readers import Site
from sunvane.resource import sun
from sunvane.timeseries import compare_methods


def hourly(**columns):
    rows = len(next(iter(columns.values())))
    return pd.DataFrame({"time": pd.date_range("2021-06-01", periods=rows, freq="h", tz="UTC"), **columns})


@pytest.mark.parametrize("method", ["spline", "newton_forward", "newton_backward"])
def test_cubic_methods_restore_a_cubic_but_leave_long_gaps(read, method):
    frame = hourly(load=(np.arange(30) - 9.0) ** 3 + 800)
    table = read(frame.drop([5, 6, *range(15, 19)]).to_csv(index=False), fill=method, max_gap=2)
    assert table.frame["load"].to_numpy() == pytest.approx(frame["load"].drop(range(15, 19)).to_numpy())
    assert table.measured().frame["load"].isna().to_numpy().nonzero()[0].tolist() == [5, 6]


def test_newton_forward_leans_on_later_values_and_backward_on_earlier(read):
    text = hourly(load=[0, 0, 0, 0, np.nan, 0, 0, 60, 0]).to_csv(index=False)
    # Lagrange's weight of the node at +3, among -1, 1, 2 and 3, is (1)(-1)(-2) / (4 × 2 × 1).
    assert [read(text, fill=f"newton_{way}").frame["load"][4] for way in ("forward", "backward")] == [15, 0]


def test_direction_is_filled_and_averaged_across_north(read):
    text = hourly(wind_direction=[350, np.nan, 10] * 8).to_csv(index=False)
    assert read(text, fill="linear").frame["wind_direction"][1] == 0
    assert read(text, step="day", coverage=0.5).frame["wind_direction"].tolist() == [0]


def test_the_comparison_prefers_cubics_on_a_curve_and_lines_on_noise(read):
    frame = hourly(temp_air=10 * np.sin(np.arange(2000) / 4), load=np.random.default_rng(0).uniform(0, 9, 2000))
    scores = compare_methods(read(frame.to_csv(index=False)), 3)
    assert scores["temp_air"]["spline"] < scores["temp_air"]["linear"] / 5
    assert min(scores["load"], key=scores["load"].get) == "linear"


def test_a_mean_needs_coverage_and_a_missing_night_does_not_brighten_the_day(read):
    frame = hourly(temp_air=np.arange(72.0) / 2)
    frame["ghi"] = 0.5 * sun.extraterrestrial_irradiance(pd.DatetimeIndex(frame["time"]), 0, 0)
    frame.loc[24:29, ["temp_air", "ghi"]] = np.nan
    frame.loc[58:61, "ghi"] = np.nan
    days = read(frame.to_csv(index=False), step="day", site=Site(0, 0)).frame
    half = 0.5 * sun.extraterrestrial_irradiation([152, 153], 0)
    assert days["irradiation"].tolist() == pytest.approx([*half, np.nan], rel=2e-3, nan_ok=True)
    assert days["temp_air"].tolist() == pytest.approx([5.75, np.nan, 29.75], nan_ok=True)
    assert (days["temp_min"][0], days["temp_max"][0]) == (0, 11.5)
