import json
from dataclasses import replace
from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import pytest

import sunvane as sv

RECIFE = sv.Site(-8.0, -35.0, utc_offset=-3)
FIGURES = ["predicted", "lower", "upper"]


def coastal_hours(days=120):
    """A sea breeze on the local clock, and more wind under low pressure, which drifts as weather does."""
    random = np.random.default_rng(0)
    times = pd.date_range("2020-01-01", periods=24 * days, freq="h", tz="-03:00")
    pressure = 1005 + 8 * np.sin(np.arange(len(times)) / 50)
    breeze = 2 * np.sin(2 * np.pi * (times.hour - 9) / 24)
    speed = 9 + breeze - 0.2 * (pressure - 1005) + random.normal(0, 0.3, len(times))
    return pd.DataFrame({"time": times, "wind_speed": speed, "pressure": pressure})


def written_in(hours, offset_h):
    return hours.assign(time=hours["time"].dt.tz_convert(timezone(timedelta(hours=offset_h))))


def deep_low(hours):
    """Two days under a pressure 17 hPa below the usual, and lower than any in the record."""
    return hours[:48].assign(pressure=988.0 + np.arange(48) / 100)


@pytest.fixture(scope="module")
def breeze():
    return sv.cross_validate(sv.Forecaster("wind_speed", "ridge"), coastal_hours(), site=RECIFE)


@pytest.mark.filterwarnings("ignore:The times are on")
@pytest.mark.parametrize("site", [RECIFE, sv.Site(-8.0, -45.0)], ids=["given", "inferred"])
@pytest.mark.parametrize(
    ("task", "arguments"),
    [("wind_speed", {}), ("wind_speed", {"horizon": 2}), ("wind_power_density", {"step": "week"})],
)
def test_neither_the_offset_of_a_file_nor_its_row_order_changes_a_training(site, task, arguments):
    model = sv.Forecaster(task, "ridge", **arguments)
    local = sv.cross_validate(model, coastal_hours(), site=site, rank_instruments=False)
    shuffled_utc = written_in(coastal_hours(), 0).sample(frac=1, random_state=0)
    other = sv.cross_validate(model, shuffled_utc, site=site, rank_instruments=False)
    assert other.summary == local.summary
    pd.testing.assert_frame_equal(other.predictions, local.predictions)


@pytest.mark.parametrize("site", [None, sv.Site(-8.0, -35.0)])
@pytest.mark.parametrize("offset_h", [0, -2, 8])
def test_the_offset_of_a_file_changes_no_prediction_and_no_score(breeze, offset_h, site):
    hours = written_in(coastal_hours(), offset_h)
    pd.testing.assert_frame_equal(breeze.model.predict(hours, site), breeze.model.predict(coastal_hours()))
    evaluation = breeze.model.score(hours, site)
    assert evaluation.summary["test"] == pytest.approx(breeze.summary["test"])
    assert "only the 576 later rows" in str(evaluation)


@pytest.mark.filterwarnings("ignore:.*rows are no later")
def test_times_without_an_offset_are_read_on_the_clock_that_is_given_for_them(breeze):
    in_utc = written_in(coastal_hours(), 0)
    naive = in_utc.assign(time=in_utc["time"].dt.tz_localize(None))
    predictions = breeze.model.predict(naive, sv.Site(utc_offset=0))
    assert predictions["time"].tolist() == naive["time"].tolist()
    pd.testing.assert_frame_equal(predictions[FIGURES], breeze.model.predict(in_utc)[FIGURES])
    assert breeze.model.score(naive, sv.Site(utc_offset=0)).scores["n"] == 576


def test_a_model_that_learned_on_utc_keeps_that_clock_at_its_site(tmp_path):
    on_utc = replace(RECIFE, utc_offset=0)
    with pytest.warns(sv.SunvaneWarning, match="read on UTC"):
        model = sv.Forecaster("wind_speed", "ridge").fit(coastal_hours(), on_utc)
        expected = model.predict(coastal_hours(), on_utc)[FIGURES]
    file = model.save(tmp_path) / "model.json"
    settings = json.loads(file.read_text())
    del settings["wind_height"], settings["has_validation"]  # as in the first release
    file.write_text(json.dumps(settings))
    for site in (None, RECIFE, replace(RECIFE, utc_offset=None)):
        pd.testing.assert_frame_equal(sv.load_model(tmp_path).predict(coastal_hours(), site)[FIGURES], expected)


def test_at_another_site_the_breeze_follows_that_sites_clock(breeze):
    hours = coastal_hours()
    in_borneo = hours.assign(time=hours["time"].dt.tz_localize(None).dt.tz_localize("+08:00"))
    predictions = breeze.model.predict(in_borneo, sv.Site(1.5, 110.0))
    pd.testing.assert_frame_equal(predictions[FIGURES], breeze.model.predict(hours)[FIGURES])


@pytest.mark.parametrize("site", [RECIFE, None], ids=["own site", "unknown site"])
def test_a_deep_low_is_weather_and_not_another_altitude(breeze, site):
    low = deep_low(coastal_hours())
    expected_mean = 9 - 0.2 * (low["pressure"].mean() - 1005)
    assert breeze.model.predict(low, site)["predicted"].mean() == pytest.approx(expected_mean, abs=0.2)


@pytest.mark.parametrize(
    ("site", "lower_by_hpa"),
    [(sv.Site(-9.5, -37.0, utc_offset=-3), 0), (None, 60)],
    ids=["another site", "beyond weather"],
)
def test_pressure_from_another_altitude_is_shifted(breeze, site, lower_by_hpa):
    low = deep_low(coastal_hours())
    low["pressure"] -= lower_by_hpa
    with pytest.warns(sv.SunvaneWarning, match="another altitude"):
        predictions = breeze.model.predict(low, site)
    assert predictions["predicted"].mean() == pytest.approx(9, abs=0.3)


def test_a_stations_name_tells_whether_it_is_another():
    model = sv.Forecaster("wind_speed", "ridge").fit(coastal_hours().assign(station="port"))
    low = deep_low(coastal_hours())
    assert model.predict(low.assign(station="port"))["predicted"].mean() > 12
    with pytest.warns(sv.SunvaneWarning, match="another altitude"):
        model.predict(low.assign(station="hill"))
