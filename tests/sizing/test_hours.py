from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from sunvane import Site, SunvaneError, SunvaneWarning, Table, read_builtin
from sunvane._errors import quietly
from sunvane.resource import sun
from sunvane.sizing import PV, Appliance, Case, Economics, Load, Season, Turbine, prepare_project, simulate

TURBINE = Turbine(capital=1, curve_speeds=[0, 20], curve_kw=[0, 20], hub_height=40, shear_exponent=0.5, derating=1)
BASE = Case(economics=Economics(discount_rate=0), load=Load(profile_kw=list(range(24))), turbine=TURBINE)


def hourly_inputs(case, weather, load, wind_height):
    return prepare_project(case.with_changes({"weather.wind_height": wind_height}), weather, load).simulator().hours


def hourly_flows(case, weather):
    with quietly():
        return simulate(case.with_changes({"weather.wind_height": 10}), weather, {"turbines": 1}).hourly


def year(start="2021", periods=8760, tz=None, **columns):
    frame = pd.DataFrame({"time": pd.date_range(start, periods=periods, freq="h", tz=tz), **columns})
    return Table(frame, "hour", Site(utc_offset=None if tz is None else 0))


def test_wind_is_lifted_to_the_hub_and_stops_past_cut_out():
    hours = hourly_inputs(BASE, year(wind_speed=np.tile([3.0, 11.0], 4380)), None, wind_height=10)
    assert list(hours["wind"][:2]) == [6, 0]
    assert list(hours["load"][:24]) == list(range(24))


def test_flat_pv_without_losses_yields_the_radiation():
    weather = read_builtin("greensboro")
    case = replace(BASE, turbine=None, pv=PV(capital=1, model="basic", tilt=0, derating=1, temperature_coefficient=0))
    assert hourly_inputs(case, weather, None, None)["pv"].sum() == pytest.approx(
        weather.frame.ghi.sum() / 1000, rel=2e-3
    )


@pytest.mark.parametrize("latitude", [45, -45])
def test_pv_faces_the_equator(latitude):
    weather = year(tz="UTC", temp_air=25.0)
    weather.frame["ghi"] = 0.7 * sun.extraterrestrial_irradiance(weather.zoned_times(), latitude, 0)
    weather = replace(weather, site=Site(latitude, 0, 0, 0))
    tilted, flat = (
        hourly_inputs(replace(BASE, turbine=None, pv=PV(capital=1, tilt=tilt)), weather, None, None)["pv"].sum()
        for tilt in (None, 0)
    )
    assert tilted > 1.2 * flat


def test_a_load_of_another_year_and_clock_is_matched_by_local_date():
    load = year("2019", tz="Etc/GMT-3", load=np.arange(8760.0))
    hours = hourly_inputs(BASE, year("2020", 8784, "UTC", wind_speed=5.0), load, 10)["load"]
    assert hours["2020-01-01 00:00"] == 3
    assert hours["2020-02-29 10:00"] == hours["2020-02-28 10:00"]
    assert hours["2020-03-01 00:00"] == 59 * 24 + 3


def test_part_years_and_gaps_are_never_used_in_silence():
    with pytest.raises(SunvaneError, match="covers 8000 hours"):
        hourly_inputs(BASE, year(periods=8000, wind_speed=5.0), None, 10)
    with pytest.warns(SunvaneWarning, match="last 1 whole year"):
        assert len(hourly_inputs(BASE, year(periods=12_000, wind_speed=5.0), None, 10)) == 8760
    whole = year(wind_speed=5.0)
    with pytest.warns(SunvaneWarning, match="3 missing"):
        hourly_inputs(BASE, replace(whole, frame=whole.frame.drop(range(24, 27))), None, 10)
    with pytest.raises(SunvaneError, match="wind_speed for 4 hours from 2021-01-02 00:00"):
        hourly_inputs(BASE, replace(whole, frame=whole.frame.drop(range(24, 28))), None, 10)


def test_appliances_seasons_and_growth_make_the_load():
    lamps = Appliance(watts=10, count=100, hours=[19, 20], duty=0.5)
    load = Load(appliances=[lamps, Appliance(watts=200)], seasons=[Season(months=[7], scale=2)], growth=0.1)
    hours = hourly_flows(replace(BASE, load=load), year(wind_speed=5.0))["load_kw"]
    assert len(hours) == 25 * 8760
    assert [hours[time] for time in ("2021-01-01 03:00", "2021-07-01 19:00", "2023-01-01 19:00")] == pytest.approx(
        [0.2, 1.4, 0.847]
    )


def test_monthly_bills_follow_the_profile_and_365_days_of_a_leap_year_will_do():
    bills = Table(pd.DataFrame({"time": pd.date_range("2019", periods=12, freq="MS"), "load": 23.0}), "month")
    with pytest.warns(SunvaneWarning, match="follow the case's profile"):
        assert list(hourly_inputs(BASE, year(wind_speed=5.0), bills, 10)["load"][:24]) == pytest.approx(
            list(range(0, 48, 2))
        )
    short = year("2016", load=np.arange(8760.0) + 1)
    assert hourly_inputs(BASE, year(wind_speed=5.0), short, 10)["load"].notna().all()


def test_a_catalogue_turbine_meets_the_cubic_law_midway_and_feels_thin_air():
    turbine = Turbine(capital=1, model="G-3120", derating=1, air_density="weather")
    weather = year(wind_speed=np.tile([3.5, 5.75, 8.0, 26], 2190), temp_air=15.0, pressure=1013.25 / 2)
    kw = hourly_inputs(replace(BASE, turbine=turbine), weather, None, 42.7)["wind"][:4]
    assert list(kw) == pytest.approx([0, 35 * (5.75 / 8) ** 3 / 2, 35 / 2, 0], rel=0.005)


def test_a_growing_load_keeps_its_seasons_when_8760_hours_hold_a_leap_day():
    case = BASE.with_changes({"load.growth": 0.1, "economics.years": 3})
    hours = hourly_flows(case, year("2020", wind_speed=np.linspace(0, 10, 8760)))
    first, _, third = hours["wind_kw"].to_numpy().reshape(3, 8760)
    assert third == pytest.approx(first)
