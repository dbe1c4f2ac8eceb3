"""The outlook of models whose distributions are known, so that every figure has a closed form."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import sunvane as sv
from sunvane._errors import quietly
from sunvane.outlook._persistence import Persistence
from sunvane.timeseries import hours_of

ISSUED = pd.Timestamp("2024-06-01 05:00-03:00")
SITE = sv.Site(-8.6, -38.6, utc_offset=-3)
UNITS = {"ghi": "W/m²", "wind_speed": "m/s"}


class Uniform(sv.Forecaster):
    """A forecast that is uniform from `low` to `high`, which are numbers or have one for each step."""

    task = step = target = unit = site = wind_height = validation = nwp_reading = interval = None
    own_columns = categories = quantiles = ()

    def __init__(self, task, low, high, steps=4, **facts):
        self.name = "uniform"
        self.task = SimpleNamespace(name=task, horizon=steps)
        self.target = "ghi" if task == "solar" else task
        defaults = {"step": "hour", "unit": UNITS.get(self.target, "kW"), "site": SITE, "wind_height": 10}
        vars(self).update(defaults | {"interval": 0.9, "issued": ISSUED, "stations": [None]} | facts)
        self.low = np.broadcast_to(low, steps)
        self.width = np.broadcast_to(high, steps) - self.low

    def forecast(self, quantiles=None, **_):
        leads = np.arange(1, self.task.horizon + 1)
        times = self.issued + pd.to_timedelta(leads * hours_of(self.step), unit="h")
        levels = {"lower": 0.05, "upper": 0.95} | {f"q{level:g}": level for level in quantiles or ()}
        bands = {name: self.low + level * self.width if self.interval else np.nan for name, level in levels.items()}
        rows = pd.DataFrame(
            {"time": times, "issued": self.issued, "lead": leads, "predicted": self.low + self.width / 2} | bands
        )
        if self.stations == [None]:
            return rows
        return pd.concat([rows.assign(station=station) for station in self.stations], ignore_index=True)


def steady_case(load_kw, **load):
    changes = {"load": {"profile_kw": [load_kw] * 24, **load}, "converter": None, "battery.round_trip_efficiency": 1}
    return sv.Case.example("village").with_changes(changes)


def outlook_of(*models, **arguments):
    return sv.forecast(list(models), **{"now": ISSUED} | arguments)


def errors_with_memory(correlation, rows=20_000):
    errors = signal.lfilter([1], [1, -correlation], np.random.default_rng(0).normal(size=rows))
    return pd.DataFrame({"time": pd.date_range("2020", periods=rows, freq="h"), "observed": errors, "predicted": 0.0})


def test_power_density_is_the_mean_of_the_cube():
    rows = outlook_of(Uniform("wind_speed", 2, 10)).forecast
    mean_cube = (10**4 - 2**4) / (4 * 8)
    assert rows["wind_power_density"].tolist() == pytest.approx([0.6125 * mean_cube] * 4, rel=1e-3)
    assert rows["wind_power_density_upper"].tolist() == pytest.approx(0.6125 * rows["wind_speed_upper"] ** 3, rel=5e-3)


def test_without_a_battery_the_chance_is_that_of_less_power_than_load():
    wind = Uniform("wind_power", 0, 20_000, unit="W")
    outlook = outlook_of(wind, case=steady_case(5), design={"turbines": 2})
    assert outlook.forecast["wind_kw"].tolist() == [10] * 4
    assert outlook.forecast["shortfall_chance"].tolist() == [0.25] * 4
    assert outlook.summary["expected_unmet_kwh"] == pytest.approx(4 * 5**2 / (2 * 20), rel=1e-3)


@pytest.mark.parametrize("correlation", [0, 0.6, 0.9])
def test_the_chance_in_the_period_follows_the_memory_of_the_errors(correlation):
    wind = Uniform("wind_power", 0, 20, steps=2, validation=errors_with_memory(correlation))
    summary = outlook_of(wind, case=steady_case(10), design={"turbines": 2}).summary
    both_above_median = 1 / 4 + np.arcsin(correlation) / (2 * np.pi)  # Sheppard's formula
    assert summary["shortfall_chance"] == pytest.approx(1 - both_above_median, abs=0.025)


def test_only_errors_of_the_same_forecast_are_paired():
    rows = errors_with_memory(0.8)
    leads = rows.index % 20
    rows["issued"] = rows["time"].iloc[0] + pd.to_timedelta(rows.index // 20, unit="h")  # the forecasts overlap
    rows["time"] = rows["issued"] + pd.to_timedelta(leads + 1, unit="h")
    lags_h = np.array([1, 3, 9])
    assert Persistence.of_errors(rows, "hour").correlation(lags_h) == pytest.approx(0.8**lags_h, abs=0.04)


@pytest.mark.parametrize("step", ["hour", "15min", "120min"])
def test_a_battery_lasts_as_long_at_any_step(step):
    step_h = hours_of(step)
    load = Uniform("load", 4, 4, steps=round(6 / step_h), step=step)
    outlook = outlook_of(load, case=steady_case(99), design={"batteries": 4}, soc=0.6)
    elapsed_h = step_h * (outlook.forecast.index + 1)
    assert outlook.forecast["soc"].tolist() == pytest.approx(np.maximum(0.6 - 4 * elapsed_h / 40, 0.2))
    assert outlook.forecast["shortfall_chance"].tolist() == (elapsed_h > 4).tolist()
    assert outlook.summary["expected_unmet_kwh"] == pytest.approx(8)


@pytest.mark.parametrize("dispatch", [{"strategy": "load_following"}, {"strategy": "cycle_charging", "set_point": 0.5}])
def test_a_certain_forecast_gives_what_simulate_does(dispatch):
    year = sv.read_builtin("miami")
    year = sv.Table.from_frame(year.frame, site=year.site, wind_height=40)
    load = {"daily_kwh": 500, "seasons": [{"months": [1], "scale": 1.2}]}
    changes = {
        "dispatch.start_full": True,
        "load": load,
        "pv.model": "basic",  # the detailed one also reads the direct radiation, which no model forecasts
        "battery.end_of_life_capacity": 1,  # in simulate it would fade from the first day on
    }
    case = sv.Case.example("village").with_changes(changes)
    design = {"pv_kw": 30, "turbines": 3, "batteries": 12, "converter_kw": 25, "generators_kw": [20]} | dispatch
    with quietly():
        expected = sv.simulate(case, year, design).hourly.reset_index()[:48]
    days = year.frame[:48]
    issued = days["time"].iloc[0] - pd.Timedelta(hours=1)
    facts = {"steps": 48, "issued": issued, "site": year.site, "wind_height": 40}
    models = [
        Uniform("solar", days["ghi"], days["ghi"], **facts),
        Uniform("wind_speed", days["wind_speed"], days["wind_speed"], **facts),
        Uniform("custom", days["temp_air"], days["temp_air"], target="temp_air", **facts),
    ]
    rows = outlook_of(*models, case=case, design=design, soc=1, now=issued).forecast
    assert expected["unmet_kw"].sum() > 0
    for name in ("pv_kw", "wind_kw", "load_kw", "soc", "generator_kw", "unmet_kw"):
        assert rows[name].tolist() == pytest.approx(expected[name].tolist(), abs=1e-6), name


def test_the_noise_of_the_load_is_in_the_scenarios():
    case = steady_case(10, day_noise=0.06, hour_noise=0.08)
    rows = outlook_of(Uniform("wind_power", 11, 11), case=case, design={"turbines": 1}).forecast
    beyond_one_deviation = 0.1587
    assert rows["shortfall_chance"].mean() == pytest.approx(beyond_one_deviation, abs=0.025)


def test_unlike_horizons_leave_blanks_and_shorten_the_period():
    models = [Uniform("wind_power", 0, 20, steps=2), Uniform("load", 5, 5, steps=4)]
    with pytest.warns(sv.SunvaneWarning, match="covers only 2024-06-01 06:00 to 2024-06-01 07:00"):
        rows = outlook_of(*models, case=steady_case(1), design={"turbines": 1}).forecast
    assert rows["shortfall_chance"].tolist() == pytest.approx([0.25, 0.25, np.nan, np.nan], nan_ok=True)


def test_a_sensor_that_has_stopped_adds_no_past_steps():
    stopped = Uniform("wind_power", 2, 4, issued=(ISSUED - pd.Timedelta(days=2)).tz_convert("UTC"))
    with pytest.warns(sv.SunvaneWarning) as caught:
        outlook = outlook_of(Uniform("load", 5, 5), stopped, case=steady_case(1), design={"turbines": 1})
    assert "only 0 of its 4 steps" in str(caught[0].message)
    assert outlook.forecast["time"].tolist() == list(pd.date_range(ISSUED, periods=5, freq="h")[1:])
    assert outlook.summary["shortfall_chance"] is None
    assert str(outlook) and outlook.plot_fan()


def test_the_age_is_counted_on_the_sites_clock():
    wind = Uniform("wind_speed", 2, 4, steps=24, issued=ISSUED.tz_localize(None))
    assert outlook_of(wind, now="2024-06-01T11:00Z").summary["age_hours"] == 3
    with pytest.warns(sv.SunvaneWarning, match="stale.*10 hour.* ago, so 9 of its 24 steps"):
        assert outlook_of(wind, now="2024-06-01T18:00Z").summary["stale"]


def test_each_station_has_its_rows():
    outlook = outlook_of(Uniform("wind_speed", 2, 4, steps=1, stations=list("abcd")), Uniform("load", 1, 3, steps=1))
    assert outlook.forecast[["station", "load"]].to_numpy().tolist() == [[name, 2] for name in "abcd"]
    assert "1 more station" in str(outlook)
    assert len(outlook.plot_fan().axes) == 3 * 3


WIND = Uniform("wind_speed", 2, 4)
SYSTEM = {"case": steady_case(5), "design": {"turbines": 1}}


@pytest.mark.parametrize(
    ("models", "arguments", "message"),
    [
        ([], {}, "No model"),
        ([3], {}, "not int"),
        ([WIND, WIND], {}, "Two of the models"),
        ([WIND, Uniform("load", 1, 2, step="day")], {}, "one step"),
        ([WIND, Uniform("load", 1, 2, site=sv.Site(47, 8))], {}, "Say where"),
        ([WIND], {"design": {"turbines": 1}}, "needs the case"),
        ([WIND], {"issued": "soon"}, "must be a time"),
        ([WIND], {"issued": "03/04/2024"}, "must be a time"),
        ([WIND], SYSTEM | {"soc": 80}, "write 80 % as 0.8"),
        ([WIND], {"case": sv.Case.example("lundu")}, "worst_month"),
        ([Uniform("wind_speed", 2, 4, step="day")], SYSTEM, "lasts the night"),
        ([Uniform("wind_speed", 2, 4, stations=["a", "b"])], SYSTEM, "one place"),
        ([Uniform("wind_power", 0, 1, unit="%")], SYSTEM, "W, kW or MW"),
        ([Uniform("custom", 0, 1, target="soc")], SYSTEM, "another name"),
        ([Uniform("load", 0, 1), Uniform("load", 0, 1, target="pump")], SYSTEM, "their sum"),
    ],
)
def test_a_mistake_is_named(models, arguments, message):
    with pytest.raises(sv.SunvaneError, match=message):
        outlook_of(*models, **arguments)


@pytest.mark.parametrize(
    ("model", "arguments", "message"),
    [
        (WIND, {"soc": 0.5}, "soc has no effect without a case"),
        (WIND, {"nwp_delay": 6}, "nwp has no effect"),
        (WIND, {"now": "2020-01-01"}, "from now"),
        (WIND, SYSTEM | {"soc": 0.5}, "no battery"),
        (WIND, SYSTEM | {"design": {"batteries": 1}, "soc": 0.1}, "under the battery's min_soc"),
        (WIND, SYSTEM | {"design": {"pv_kw": 10}}, "pv_kw counts as 0"),
        (Uniform("pv_power", 2, 4), SYSTEM | {"design": {"batteries": 1}}, "not counted"),
        (Uniform("wind_speed", 2, 4, interval=None), SYSTEM, "taken to be certain"),
        (Uniform("wind_speed", 2, 4, wind_height=None), SYSTEM, "taken to be at 10 m"),
        (Uniform("wind_power", 2, 4, unit=""), SYSTEM, "taken to be in kW"),
    ],
)
def test_a_doubt_draws_a_warning(model, arguments, message):
    with pytest.warns(sv.SunvaneWarning, match=message):
        outlook_of(model, **arguments)


def test_the_forecast_uses_the_pv_model_of_the_case():
    year = sv.read_builtin("miami")
    hours = year.frame.set_index("time")[["ghi", "temp_air", "wind_speed"]][:24]
    case = sv.Case.example("village").with_changes({"pv.model": "detailed"})
    facts = {"steps": 24, "issued": hours.index[0] - pd.Timedelta(hours=1), "site": year.site}
    models = [
        Uniform("solar", hours["ghi"], hours["ghi"], **facts),
        Uniform("wind_speed", hours["wind_speed"], hours["wind_speed"], **facts),
        Uniform("custom", hours["temp_air"], hours["temp_air"], target="temp_air", **facts),
    ]
    rows = outlook_of(*models, case=case, design={"pv_kw": 1, "converter_kw": 1}, now=facts["issued"]).forecast
    # Each hour comes twice, as a forecast's quantiles do.
    expected_kw = sv.sizing.pv_output_kw(case.pv, hours.loc[hours.index.repeat(2)], year.site)[::2]
    assert rows["pv_kw"].tolist() == pytest.approx(expected_kw.tolist())
