"""Years, leap days and clocks of the load and the wind."""

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane.adequacy import WindFarm, evaluate
from sunvane.generation import PowerCurve

# It is down for 1 % of the time, so LOEE is 1 % of the energy that the wind leaves unserved.
ONE_UNIT = pd.DataFrame({"capacity_mw": [10.0], "mttf_h": [990.0], "mttr_h": [10.0]})
ONE_MW_FOR_EACH_MS = PowerCurve(curve_speeds=[0, 20], curve_kw=[0, 20_000], hub_height=10)


def hours(start, count, zone=None):
    return pd.date_range(start, periods=count, freq="h", tz=zone)


def table(name, series):
    return sv.Table(series.rename(name).rename_axis("time").reset_index(), "hour")


def random_series(times, highest, seed):
    return pd.Series(np.random.default_rng(seed).uniform(1, highest, len(times)), times)


def evaluated(load_mw, wind_mw, **settings):
    farm = WindFarm(1, ONE_MW_FOR_EACH_MS, weather=table("wind_speed", wind_mw), wind_height=10)
    load = table("load", 1000 * load_mw) if isinstance(load_mw, pd.Series) else 1000 * load_mw
    return evaluate(ONE_UNIT, load, wind=farm, years=20, **settings)


def loee(load_mw, wind_mw, **settings):
    return evaluated(load_mw, wind_mw, **settings).summary["analytic"]["loee"]


def expected_loee(load_mw, wind_mw, years=1):
    return 0.01 * np.clip(np.asarray(load_mw) - np.asarray(wind_mw), 0, None).sum() / years


@pytest.mark.parametrize(
    ("start", "count"),
    [
        ("2021", 2 * 8760),
        ("2019", 2 * 8760),
        ("2019", 2 * 8760 + 24),
        ("2020", 8760),
        ("2020", 8784),
        ("2019-07-01 05:00", 8760),
        ("2020-02-29", 8760),
        ("2012", 9 * 8760),
        ("2012", 9 * 8760 + 72),
    ],
)
def test_any_start_and_any_leap_days_give_the_same_year(start, count):
    times = hours(start, count)
    load = table("load", pd.Series(140_000 + 1500 * times.hour, times))
    assert evaluate("rbts", load, years=20).summary["analytic"]["lole"] == pytest.approx(9.47, abs=0.005)


@pytest.mark.parametrize("start", ["2020", "2021", "2020-10-05 07:00"])
def test_52_weeks_are_one_year(start):
    times = hours(start, 8736)
    load_mw = pd.Series(5.0, times)
    assert loee(load_mw, pd.Series(2.0, times)) == pytest.approx(0.01 * 3 * 8736)


@pytest.mark.parametrize(("start", "count"), [("2015", 2 * 8760), ("2011-03-05 13:00", 3 * 8760 + 24), ("2016", 8736)])
def test_wind_of_other_years_keeps_its_hours_of_the_day(start, count):
    load_times = hours("2021-06-01 03:00", 8760)
    wind_times = hours(start, count)
    load_mw = pd.Series(1 + load_times.hour / 4, load_times)
    wind_mw = pd.Series(wind_times.hour / 4, wind_times)
    assert loee(load_mw, wind_mw) == pytest.approx(0.01 * 8760)


@pytest.mark.parametrize(("load_zone", "wind_zone"), [("+08:00", "UTC"), ("UTC", "+08:00"), ("UTC", "-05:00")])
@pytest.mark.parametrize("start", ["2021", "2019-07-01"])
def test_an_offset_changes_neither_method(start, load_zone, wind_zone):
    times = hours(start, 8760, "+08:00")
    load_mw = random_series(times, 9, seed=0)
    wind_mw = random_series(times, 9, seed=1)
    local = evaluated(load_mw, wind_mw)
    rewritten = evaluated(load_mw.tz_convert(load_zone), wind_mw.tz_convert(wind_zone))
    assert local.summary["analytic"]["loee"] == pytest.approx(expected_loee(load_mw, wind_mw))
    pd.testing.assert_frame_equal(local.indices, rewritten.indices)


@pytest.mark.parametrize("load_zone", ["+05:30", "UTC"])
def test_hours_that_start_at_half_past_are_paired_alike_on_every_clock(load_zone):
    load_mw = random_series(hours("2021", 8760, "+05:30"), 9, seed=0)
    wind_mw = random_series(hours("2020-12-31 19:00", 8760, "UTC"), 9, seed=1)
    assert loee(load_mw.tz_convert(load_zone), wind_mw) == pytest.approx(expected_loee(load_mw, wind_mw))


def test_the_same_years_are_paired():
    """The wind repeats every three years, and the load follows it."""
    wind_times = hours("2021", 3 * 8760, "UTC")
    wind_mw = random_series(wind_times, 8, seed=0)
    load_mw = pd.Series(np.roll(wind_mw, -8760) + 1, hours("2022", 3 * 8760, "UTC"))
    assert loee(load_mw.tz_convert("+08:00"), wind_mw) == pytest.approx(0.01 * 8760)


def test_a_leap_day_that_only_the_load_keeps_shifts_nothing():
    wind_mw = random_series(hours("2020", 8784, "UTC"), 8, seed=0)
    assert loee(wind_mw[:8760] + 1, wind_mw) == pytest.approx(0.01 * 8760)


def test_the_wind_keeps_the_whole_year_that_the_load_is_from():
    wind_mw = random_series(hours("2021", 13_000, "UTC"), 8, seed=0)
    with pytest.warns(sv.SunvaneWarning, match="from 2021-01-01, to match the load"):
        assert loee(wind_mw[:8760] + 1, wind_mw) == pytest.approx(0.01 * 8760)


def test_every_year_of_a_longer_wind_counts():
    wind_times = hours("2021", 3 * 8760)
    wind_mw = pd.Series(wind_times.year - 2020.0, wind_times)
    load_mw = pd.Series(5.0, hours("2022-07-01", 8760))
    assert loee(load_mw, wind_mw) == pytest.approx(0.01 * 8760 * (5 - 2))


@pytest.mark.parametrize("without_offset", ["load", "wind"])
def test_times_without_an_offset_are_on_the_others_clock_with_a_warning(without_offset):
    times = hours("2021", 8760, "+08:00")
    series = {"load": random_series(times, 9, seed=0), "wind": random_series(times, 9, seed=1)}
    series[without_offset] = series[without_offset].tz_localize(None)
    with pytest.warns(sv.SunvaneWarning, match=rf"{without_offset}'s times have no UTC offset.*UTC\+8"):
        assert loee(series["load"], series["wind"]) == pytest.approx(expected_loee(series["load"], series["wind"]))


def test_a_load_without_times_is_on_the_sites_clock():
    load_mw = np.random.default_rng(0).uniform(1, 9, 8736)
    wind_mw = random_series(hours("2021", 8760, "+08:00"), 9, seed=1)
    in_utc = wind_mw.tz_convert("UTC")
    expected = pytest.approx(expected_loee(load_mw, wind_mw[:8736]))
    assert loee(load_mw, wind_mw) == expected
    assert loee(load_mw, in_utc, site=sv.Site(utc_offset=8)) == expected
    with pytest.warns(sv.SunvaneWarning, match=r"longitude's, UTC\+8"):
        assert loee(load_mw, in_utc, site=sv.Site(longitude=118)) == expected
    with pytest.warns(sv.SunvaneWarning, match=r"The load has no times.*utc_offset"):
        loee(load_mw, in_utc)


def test_the_order_of_rows_changes_nothing():
    load_mw = random_series(hours("2021", 8760), 9, seed=0)
    wind_mw = random_series(load_mw.index, 9, seed=1)
    shuffled = loee(load_mw.sample(frac=1, random_state=0), wind_mw.sample(frac=1, random_state=1))
    assert shuffled == pytest.approx(expected_loee(load_mw, wind_mw))


def test_wind_of_unknown_height_is_at_the_hub_with_a_warning():
    weather = table("wind_speed", pd.Series(2.0, hours("2021", 8760)))
    farm = WindFarm(1, ONE_MW_FOR_EACH_MS, hub_height=80, weather=weather)
    with pytest.warns(sv.SunvaneWarning, match="taken to be at the hub"):
        assert evaluate("rbts", wind=farm, years=100).summary["capacity_factor"] == pytest.approx(0.1)


def test_daily_wind_keeps_its_mean_in_synthetic_hours():
    days = sv.Table(pd.DataFrame({"time": pd.date_range("2021", periods=365), "wind_speed": 3.0}), "day")
    farm = WindFarm(1, ONE_MW_FOR_EACH_MS, weather=days, wind_height=10)
    with pytest.warns(sv.SunvaneWarning, match="synthetic"):
        assert evaluate("rbts", wind=farm, years=100).summary["capacity_factor"] == pytest.approx(3 / 20)
