import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane.sizing import turbine_output_kw
from sunvane.weather import SynthesisSettings, monthly_table, synthesise_hours

MANNHEIM = sv.Site(49.506, 8.558)
FLORESTA = sv.Site(-8.599, -38.584, utc_offset=-3)
ROUNDING = 1e-6


def hours_of(rows, site=MANNHEIM, step="day", **settings):
    table = sv.Table(rows.rename_axis("time").reset_index(), step, site)
    return synthesise_hours(table, SynthesisSettings(**settings), seed=0).frame.set_index("time").tz_localize(None)


def measured_hours(file, name):
    """Those of the days that lack none."""
    hours = pd.read_csv(file, index_col="time", parse_dates=True)[name].tz_localize(None).dropna()
    return hours[hours.groupby(hours.index.normalize()).transform("size") == 24]


def mild_days(count=5):
    return pd.DataFrame(
        {"temp_air": 15.0, "temp_min": 10.0, "temp_max": 20.0}, pd.date_range("2021-03-19", periods=count)
    )


@pytest.fixture(scope="module")
def mannheim(real_data):
    days = pd.read_csv(real_data / "stations/mannheim_daily.csv", index_col="time", parse_dates=True)
    return days.loc["2001":"2002"].ffill()


def test_every_day_keeps_its_means_and_reaches_its_extremes(mannheim):
    hours = hours_of(mannheim)
    by_day = hours.resample("D")
    for name in ("temp_air", "pressure", "relative_humidity", "wind_speed"):
        assert by_day[name].mean().to_numpy() == pytest.approx(mannheim[name].to_numpy(), abs=ROUNDING)
    assert by_day["temp_air"].min().to_numpy() == pytest.approx(mannheim["temp_min"].to_numpy(), abs=ROUNDING)
    assert by_day["temp_air"].max().to_numpy() == pytest.approx(mannheim["temp_max"].to_numpy(), abs=ROUNDING)
    assert hours["relative_humidity"].between(0, 100).all()
    assert hours["wind_speed"].min() >= 0


@pytest.mark.parametrize("name", ["temp_air", "pressure", "relative_humidity", "wind_speed"])
def test_midnight_is_an_hour_like_any_other(mannheim, name):
    steps = hours_of(mannheim)[name].diff().abs()
    assert steps[steps.index.hour == 0].mean() < 1.3 * steps[steps.index.hour.isin([23, 1])].mean()


def test_temperatures_are_close_to_measured_hours(real_data):
    measured = measured_hours(real_data / "stations/floresta_hourly.csv", "temp_air")
    days = measured.resample("D").agg(["mean", "min", "max"]).set_axis(["temp_air", "temp_min", "temp_max"], axis=1)
    errors = hours_of(days, FLORESTA)["temp_air"] - measured
    spread_within_days = (measured - measured.resample("D").transform("mean")).std()
    assert np.sqrt((errors**2).mean()) < 0.3 * spread_within_days


@pytest.mark.parametrize("ahead_h", [0, 3])
def test_the_cycle_follows_the_sun_and_not_the_clock(ahead_h):
    day = hours_of(mild_days(), sv.Site(0, 0, utc_offset=ahead_h)).loc["2021-03-21", "temp_air"]
    assert day.idxmin().hour - ahead_h in (5, 6)
    assert day.idxmax().hour - ahead_h in (13, 14, 15)


@pytest.mark.parametrize("site", [sv.Site(), sv.Site(89, 0), sv.Site(-89, 0), sv.Site(0, 170, utc_offset=0)])
def test_polar_days_and_odd_clocks_keep_the_bounds(site):
    by_day = hours_of(mild_days(), site)["temp_air"].resample("D").agg(["mean", "min", "max"])
    assert by_day.to_numpy() == pytest.approx(mild_days().to_numpy())


@pytest.mark.parametrize(
    "row",
    [(15, 20, 10), (15, np.nan, 20), (15, np.nan, np.nan), (np.nan, 10, 20), (15, 17, 20), (15, 10, 12)],
    ids=["swapped", "no minimum", "no extremes", "no mean", "mean under minimum", "mean over maximum"],
)
def test_a_faulty_day_takes_the_range_of_its_neighbours(row):
    days = mild_days()
    days.iloc[2] = row
    day = hours_of(days).loc["2021-03-21", "temp_air"]
    assert [day.mean(), day.min(), day.max()] == pytest.approx([15, 10, 20])


def test_a_mean_beside_an_extreme_is_kept():
    days = mild_days()
    days.iloc[2] = (10.1, 10, 20)
    day = hours_of(days).loc["2021-03-21", "temp_air"]
    assert day.mean() == pytest.approx(10.1)
    assert day.between(10 - ROUNDING, 20).all()


def test_a_missing_day_stays_missing_and_a_blank_column_does_no_harm():
    hours = hours_of(mild_days().drop("2021-03-21").assign(pressure=np.nan, relative_humidity=70.0))
    assert hours["temp_air"].resample("D").count().tolist() == [24, 24, 0, 24, 24]
    assert hours["pressure"].count() == 0


@pytest.mark.parametrize("dropped", [[], ["temp_min", "temp_max"]])
def test_monthly_rows_keep_their_means(mannheim, dropped):
    months = mannheim.drop(columns=dropped).resample("MS").mean()
    names = ["temp_air", "pressure", "relative_humidity"]
    means = hours_of(months, step="month")[names].resample("MS").mean()
    assert means.to_numpy() == pytest.approx(months[names].to_numpy(), abs=ROUNDING)


def test_the_twelve_temperatures_of_a_case_are_held_as_in_homer():
    table = monthly_table({"temp_air": range(12)}, 1, MANNHEIM).on_site_clock()
    hours = synthesise_hours(table, SynthesisSettings(), seed=0).frame
    assert (hours["temp_air"] == hours["time"].dt.month - 1).all()


@pytest.mark.filterwarnings("error::sunvane.SunvaneWarning")
@pytest.mark.parametrize("step", ["D", "MS"])
@pytest.mark.parametrize("dropped", [[], ["temp_min", "temp_max"]])
def test_our_own_hours_draw_no_warning_without_their_note(mannheim, tmp_path, step, dropped):
    rows = mannheim.drop(columns=dropped).resample(step).mean()
    weather = sv.weather_years(rows, site=MANNHEIM, wind_height=10)
    weather.frame.to_csv(tmp_path / "weather.csv", index=False)
    sv.read_table(tmp_path / "weather.csv", site=MANNHEIM)


@pytest.mark.filterwarnings("ignore::sunvane.SunvaneWarning")
def test_daily_pressure_and_humidity_reach_the_turbine(mannheim):
    changes = {"pv": None, "turbine.air_density": "weather", "turbine.size": 1}
    case = sv.Case.example("village").with_changes(changes)

    def wind_kwh(days):
        table = sv.Table.from_frame(days, site=MANNHEIM, wind_height=10)
        return sv.simulate(case, table).hourly["wind_kw"].sum()

    usual_kwh = wind_kwh(mannheim)
    # Under its rated speed, a turbine's power is about proportional to the density.
    assert wind_kwh(mannheim.assign(pressure=0.9 * mannheim["pressure"])) / usual_kwh == pytest.approx(0.9, abs=0.04)
    assert wind_kwh(mannheim.drop(columns="relative_humidity")) > usual_kwh  # dry air is denser


def test_calms_and_yield_are_close_to_those_of_measured_hours(real_data):
    measured = measured_hours(real_data / "stations/petrolina_hourly.csv", "wind_speed").to_frame()
    synthetic = hours_of(measured.resample("D").mean()).dropna()

    def mean_calm_h(hours):
        is_calm = hours["wind_speed"] < 2
        return is_calm[is_calm].groupby((~is_calm).cumsum()).size().mean()

    def mean_kw(hours):
        return turbine_output_kw(sv.Case.example("village").turbine, hours, sv.Site(), 10).mean()

    assert mean_calm_h(synthetic) == pytest.approx(mean_calm_h(measured), rel=0.15)
    assert mean_kw(synthetic) == pytest.approx(mean_kw(measured), rel=0.08)


@pytest.mark.parametrize("autocorrelation", [0.6, 0.9])
def test_a_given_autocorrelation_holds_even_in_a_steady_climate(autocorrelation):
    days = pd.DataFrame({"wind_speed": 6 + np.sin(np.arange(730) / 2)}, pd.date_range("2021", periods=730))
    wind = hours_of(days, autocorrelation=autocorrelation, daily_pattern=0)["wind_speed"]
    # In an autoregression, changes over two hours have 1 + the correlation times the variance of those over one.
    assert wind.diff(2).var() / wind.diff(1).var() - 1 == pytest.approx(autocorrelation, abs=0.05)
