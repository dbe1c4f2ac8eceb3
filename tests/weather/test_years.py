import builtins
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import quietly
from sunvane.resource import sun, weibull
from sunvane.timeseries import fixed_zone
from sunvane.weather import Predictions, YearsSettings, export_weather, gather_inputs

SITE = sv.Site(45, 0, utc_offset=0)
PAST = pd.date_range("2001", "2008-12-31")
AHEAD = pd.date_range("2009", "2010-12-31")


def predictions(task, predicted, step="day", errors=None, site=SITE):
    summary = {"task": task, "step": step, "site": vars(site), "model": "invented", "data_hash": ""}
    rows = predicted.rename("predicted").rename_axis("time").reset_index()
    return Predictions(summary, rows, None if errors is None else errors.rename_axis("time").reset_index())


def exported(data=None, years=None, site=None, **sources):
    inputs = gather_inputs(data, sources, station=None, site=site, wind_height=None)
    return export_weather(inputs, YearsSettings(years), only_tested=False)


def half_the_sky(days):
    return pd.Series(0.5 * sun.extraterrestrial_irradiation(days.day_of_year, 45), days)


def wind_days(days, speed=4.0):
    return sv.Table(pd.DataFrame({"time": days, "wind_speed": speed}), "day", SITE)


def yearly_means(table):
    return table.frame.groupby(table.frame["time"].dt.year)["wind_speed"].mean().round(3).to_dict()


@pytest.fixture(scope="module")
def flat_predictions():
    """The model misses spells that are dark and calm at once, and three times as deep in the first half of the year."""
    spells = pd.Series(np.random.default_rng(0).normal(size=len(PAST) + 4)).rolling(5).sum()[4:].to_numpy() / 5**0.5
    miss = spells * np.where(PAST.month <= 6, 0.15, 0.05)

    def errors(level):
        return pd.DataFrame({"predicted": level, "observed": level * (1 + miss)})

    return {
        "solar": predictions("solar", half_the_sky(AHEAD), errors=errors(half_the_sky(PAST))),
        "wind": predictions("wind_speed", pd.Series(6.0, AHEAD), errors=errors(pd.Series(6.0, PAST))),
    }


def test_spells_return_by_season_and_jointly(flat_predictions):
    hours = sv.weather_years(years=20, **flat_predictions).frame.set_index("time")
    days = hours.tz_localize(None).resample("D").mean()
    dark = days["ghi"] * 0.024 / half_the_sky(days.index) - 1
    calm = days["wind_speed"] / 6 - 1
    assert len(days) == 7305 and abs(dark.mean()) < 0.01 and abs(calm.mean()) < 0.01
    assert dark.corr(calm) > 0.97
    assert calm.autocorr() == pytest.approx(0.8 * 6 / 7, abs=0.07)  # one step in seven crosses between blocks
    spreads = [calm[calm.index.month.isin(months)].std() for months in ((3, 4), (9, 10))]
    assert spreads == pytest.approx([0.15, 0.05], rel=0.2)


def test_the_seed_sets_the_weather(flat_predictions):
    first, again, other = (sv.weather_years(seed=seed, **flat_predictions).frame for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)


def test_monthly_means_are_kept_and_power_density_sets_the_shape():
    months = pd.date_range("2009", periods=12, freq="MS")
    shapes = np.linspace(1.6, 3.5, 12)
    speeds = pd.Series(weibull.mean_speed(shapes, 6), months)
    densities = pd.Series(weibull.power_density(shapes, 6), months)
    with pytest.warns(sv.SunvaneWarning, match="without errors"):
        result = exported(
            wind=predictions("wind_speed", speeds, "month"),
            power_density=predictions("wind_power_density", densities, "month"),
        )
    wind = result.table.frame.set_index("time")["wind_speed"]
    assert list(result.summary["weibull_k"].values()) == pytest.approx(shapes, rel=1e-3)
    assert list(wind.resample("MS").mean()) == pytest.approx(list(speeds), rel=1e-5)
    assert list(0.6125 * (wind**3).resample("MS").mean()) == pytest.approx(list(densities), rel=1e-3)


def test_gaps_are_filled_aloud_and_a_part_of_a_year_is_refused():
    with pytest.warns(sv.SunvaneWarning, match="usual value"):
        assert sv.weather_years(wind_days(AHEAD.delete([50, 51]))).frame.notna().all(axis=None)
    with pytest.raises(sv.SunvaneError, match="whole one"):
        sv.weather_years(wind_days(AHEAD[:200]), 5)


def test_fewer_years_than_there_are_takes_the_latest_and_says_so():
    record = wind_days(PAST, speed=PAST.year - 2000.0)
    with pytest.warns(sv.SunvaneWarning, match="8 real years, but only the last 3"):
        assert yearly_means(sv.weather_years(record, 3)) == {2006: 6, 2007: 7, 2008: 8}


def test_more_years_than_there_are_repeats_them_in_turn():
    with pytest.warns(sv.SunvaneWarning, match="5 years repeat the record's 2"):
        result = exported(wind_days(AHEAD, speed=AHEAD.year - 2000.0), years=5)
    assert yearly_means(result.table) == {2009: 9, 2010: 10, 2011: 9, 2012: 10, 2013: 9}
    assert (result.summary["years"], result.summary["distinct_years"]) == (5, 2)


def test_years_that_lack_a_quantity_are_not_dropped_in_silence():
    frame = pd.DataFrame({"time": PAST, "irradiation": half_the_sky(PAST).where(PAST.year > 2006).to_numpy()})
    with pytest.warns(sv.SunvaneWarning, match="runs from 2001-01-01 to 2008-12-31, but only 2007-01-01"):
        assert len(sv.weather_years(sv.Table(frame, "day", SITE)).frame) == 24 * 731


@pytest.mark.parametrize("argument", ["data", "wind", "site"])
def test_one_places_sun_does_not_join_another(argument, flat_predictions):
    alaska = sv.Site(55.3, -160.5)
    elsewhere = {
        "data": sv.Table(wind_days(AHEAD).frame, "day", alaska),
        "wind": predictions("wind_speed", pd.Series(6.0, AHEAD), site=alaska),
        "site": alaska,
    }
    with pytest.raises(sv.SunvaneError, match=r"latitude 45.*latitude 55\.3"):
        sv.weather_years(solar=flat_predictions["solar"], **{argument: elsewhere[argument]})


@pytest.mark.parametrize("written_in", [0, 8, 5.5, -3])
def test_measured_hours_come_back_whole_on_the_sites_clock(written_in):
    times = pd.date_range("2021", periods=8760, freq="h", tz="UTC")
    ghi = (0.5 * sun.extraterrestrial_irradiance(times, -15.8, -47.9)).round(2)
    frame = pd.DataFrame({"time": times.tz_convert(fixed_zone(written_in)), "ghi": ghi})
    with quietly():
        hours = sv.weather_years(frame, site=sv.Site(-15.8, -47.9)).frame
    assert hours["time"].tolist() == times.tolist() and hours["ghi"].tolist() == ghi.tolist()
    assert hours.groupby(hours["time"].dt.hour)["ghi"].mean().idxmax() == 12


def test_homers_files_have_8760_lines_from_january_on_any_system(tmp_path, monkeypatch):
    real_open = io.open

    def open_as_on_windows(file, mode="r", buffering=-1, encoding=None, errors=None, newline=None, **options):
        if "w" in mode and "b" not in mode and newline is None:
            newline = "\r\n"
        return real_open(file, mode, buffering, encoding, errors, newline, **options)

    monkeypatch.setattr(io, "open", open_as_on_windows)
    monkeypatch.setattr(builtins, "open", open_as_on_windows)
    days = pd.date_range("2019-07-01", "2020-06-30")
    exported(wind_days(days, speed=days.month.astype(float))).save(tmp_path)
    content = Path(tmp_path, "homer/year_01_wind_m_s.txt").read_bytes()
    assert content.count(b"\r") == content.count(b"\r\n") == 8760
    daily = np.array(content.split(), dtype=float).reshape(365, 24).mean(axis=1)
    assert daily == pytest.approx(pd.date_range("2001", "2001-12-31").month.to_numpy(), abs=1e-3)


@pytest.mark.parametrize("settings", [{"years": 10**9}, {"years": 0}, {"years": 2.5}, {"block_days": 10**9}])
def test_absurd_counts_are_refused(settings):
    with pytest.raises(sv.SunvaneError, match=f"{next(iter(settings))} must be a whole number between 1 and"):
        sv.weather_years(wind_days(AHEAD), **settings)


def test_a_fitted_model_predicts_from_the_records_and_its_training_rows_are_named(station_csv):
    table = sv.read_table(station_csv, site=sv.Site(45, 8))
    model = sv.Forecaster("solar", "angstrom_prescott").fit(table)
    with pytest.warns(sv.SunvaneWarning, match="1095 of the solar rows are training rows"):
        sv.weather_years(table, solar=model)
    with pytest.raises(sv.SunvaneError, match="trained on every row"):
        sv.weather_years(table, solar=model, only_tested=True)
    with pytest.warns(sv.SunvaneWarning, match="taken to be from the model's own: latitude 45"):
        hours = sv.weather_years(table.frame[["time", "sunshine"]], solar=model)
    assert hours.frame["ghi"].mean() * 0.024 == pytest.approx(table.frame["irradiation"].mean(), rel=0.01)
