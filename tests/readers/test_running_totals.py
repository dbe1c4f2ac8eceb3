import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError, SunvaneWarning, read_nwp

NAN = pytest.approx(np.nan, nan_ok=True)


def forecasts(days, restart_hours=24):
    """Each hour's sun and rain, and their totals. The times end the hour, and the first one is 01:00."""
    random = np.random.default_rng(0)
    hours = np.arange(24 * days)
    sun = np.maximum(np.sin((hours % 24 - 5.5) * np.pi / 12), 0) * random.uniform(2e6, 3e6, len(hours))
    rain = random.exponential(1, len(hours)) * (random.random(len(hours)) < 0.3)
    amounts = pd.DataFrame({"sun": sun, "rain": rain})
    totals = amounts.groupby(hours // restart_hours).cumsum()
    return amounts, totals.assign(time=pd.date_range("2024-01-01 01:00", periods=len(hours), freq="h"))


def read(totals, **options):
    return read_nwp(totals, accumulated=list(totals.columns.intersection(["sun", "rain"])), time_label="end", **options)


def run(leads, **columns):
    issued = pd.Timestamp("2024-06-01")
    return pd.DataFrame({"issued": issued, "time": issued + pd.to_timedelta(leads, unit="h"), **columns})


@pytest.mark.parametrize("restart_hours", [24, 12, 6])
@pytest.mark.parametrize("has_issued", [False, True])
def test_restarts_are_found_from_the_values(restart_hours, has_issued):
    amounts, totals = forecasts(40, restart_hours)
    if has_issued:
        totals["issued"] = totals["time"][0].normalize() + pd.to_timedelta(totals.index // 48 * 48, unit="h")
    np.testing.assert_allclose(read(totals).frame[["sun", "rain"]], amounts, atol=1e-6)


def test_a_first_amount_may_exceed_the_last_total():
    _, totals = forecasts(3)
    totals["rain"] = np.repeat([1.0, 5.0, 9.0], 24)  # it never falls, so only the sun shows the restarts
    rain = read(totals).frame["rain"]
    assert rain[rain > 0].to_dict() == {0: 1, 24: 5, 48: 9}


def test_later_rows_change_no_earlier_amount():
    _, totals = forecasts(60)
    whole = read(totals).frame
    changed = totals.copy()
    changed.loc[24 * 40 :, ["sun", "rain"]] = forecasts(20, 6)[1][["sun", "rain"]].to_numpy() * 50
    pd.testing.assert_frame_equal(read(changed).frame[: 24 * 40], whole[: 24 * 40])
    pd.testing.assert_frame_equal(read(totals[:24]).frame, whole[:24])


def test_noise_is_no_restart_and_a_gap_loses_one_amount():
    with pytest.warns(SunvaneWarning, match=r"1 total\(s\) without the one before"):
        runs = read(run([0, 1, 2, 3, 5, 6, 7], rain=[0, 10, 9.9999, 12, 20, 21, 23]))
    assert runs.frame["rain"].tolist() == [NAN, 10, 0, pytest.approx(2.0001), NAN, 1, 2]


def test_noise_in_a_dry_spell_settles_nothing():
    amounts, totals = forecasts(40)
    amounts.loc[: 24 * 30 - 1, "rain"] = 0
    totals.loc[: 24 * 30 - 1, "rain"] = np.random.default_rng(1).normal(-1e-9, 1e-9, 24 * 30)
    np.testing.assert_allclose(read(totals).frame["rain"], amounts["rain"], atol=1e-6)


def test_a_file_that_begins_after_a_restart_has_no_first_amount():
    amounts, totals = forecasts(5)
    with pytest.warns(SunvaneWarning, match="without the one before"):
        sun = read(totals[12:]).frame["sun"]
    np.testing.assert_allclose(sun, [np.nan, *amounts["sun"][13:]], atol=1e-6)


def test_a_lengthening_step_gives_the_same_power():
    leads = np.array([1, 2, 3, 6, 9, 15, 21])
    options = {"columns": {"ghi": "sun"}, "units": {"ghi": "J/m2"}}
    assert read(run(leads, sun=leads * 3.6e5), **options).frame["ghi"].tolist() == [100] * 7
    amounts = run(leads, sun=np.diff(leads, prepend=0) * 3.6e5)
    assert read_nwp(amounts, time_label="end", **options).frame["ghi"].tolist() == [100] * 7


def test_a_total_may_run_downwards_or_both_ways():
    runs = read(run([1, 2, 3], sun=[-5, -12, -20], rain=[5, -2, 4]))
    assert (runs.frame["sun"].tolist(), runs.frame["rain"].tolist()) == ([-5, -7, -8], [5, -7, 6])
    with pytest.warns(SunvaneWarning, match="rises and falls"):
        read(run(np.arange(1, 25), rain=10 * np.cos(np.arange(24) / 4)))


def test_totals_that_are_not_named_and_amounts_that_are_draw_a_warning():
    amounts, totals = forecasts(20)
    with pytest.warns(SunvaneWarning, match=r"add accumulated=\['sun', 'rain'\]"):
        read_nwp(totals.assign(count=totals.index % 24, light=amounts["sun"], showers=amounts["rain"]))
    with pytest.raises(SunvaneError, match=r"add accumulated=\['sun'\]"):
        read_nwp(totals, columns={"ghi": "sun"}, units={"ghi": "J/m2"})
    for name in amounts:
        with pytest.warns(SunvaneWarning, match=f"'{name}' rises and falls"):
            read(amounts[[name]].assign(time=totals["time"]))


def test_totals_without_a_time_label_draw_a_warning():
    with pytest.warns(SunvaneWarning, match="Add time_label='end'"):
        assert read_nwp(run([1, 2], rain=[1, 3]), accumulated=["rain"]).frame["rain"].tolist() == [1, 2]


def test_gefcom2014(real_data):
    file = real_data / "forecasts/gefcom2014/gefcom2014_solar.csv"
    names = ["VAR169", "VAR175", "VAR178", "VAR228"]
    columns = {"ghi": "VAR169", "station": "ZONEID"}
    runs = read_nwp(file, columns=columns, units={"ghi": "J/m2"}, accumulated=names, time_label="end")
    totals = pd.read_csv(file).sort_values(["ZONEID", "time"], ignore_index=True)[names]
    expected = totals.groupby(totals.index // 24).diff().fillna(totals).clip(lower=0)
    np.testing.assert_allclose(runs.frame["ghi"], expected["VAR169"] / 3600, atol=1e-5)
    np.testing.assert_allclose(runs.frame[names[1:]], expected[names[1:]], atol=1e-12)
