"""Whose word counts for the site and the wind's height, and what must never change a result."""

from dataclasses import replace
from datetime import timedelta, timezone

import numpy as np
import pandas as pd
import pytest

from sunvane import Case, Design, Site, SunvaneError, SunvaneWarning, Table, read_builtin
from sunvane._errors import quietly
from sunvane.sizing import case_weather, check_weather, locate_weather, prepare_project

VILLAGE = Case.example("village")
TIOMAN = Case.example("tioman")
MIAMI = read_builtin("miami")
POSITION = Site(MIAMI.site.latitude, MIAMI.site.longitude)
LOCAL_OFFSET_H = -5
WEATHER = MIAMI.frame[["time", "ghi", "wind_speed", "temp_air"]]
LOAD = pd.DataFrame({"time": WEATHER["time"], "load_kw": np.random.default_rng(0).uniform(5, 20, 8760)})


def written_in(frame, offset_h):
    """The same moments. None is local time without an offset."""
    if offset_h is None:
        return frame.assign(time=frame["time"].dt.tz_localize(None))
    return frame.assign(time=frame["time"].dt.tz_convert(timezone(timedelta(hours=offset_h))))


def hours_of(case, weather, load=None, site=POSITION):
    with quietly():
        return prepare_project(case, weather, load, site).simulator().hours


@pytest.fixture(scope="module")
def local_hours():
    hours = hours_of(VILLAGE, WEATHER, LOAD)
    assert hours["load"].to_numpy() == pytest.approx(LOAD["load_kw"].to_numpy())
    return hours


@pytest.mark.parametrize("stated_offset_h", [None, LOCAL_OFFSET_H])
@pytest.mark.parametrize(
    ("weather_h", "load_h"), [(0, 0), (0, None), (9, -5), (-5, 9), (None, 0), (None, 9), (None, -5)]
)
def test_the_offset_that_times_are_written_in_changes_nothing(weather_h, load_h, stated_offset_h, local_hours):
    site = replace(POSITION, utc_offset=stated_offset_h)
    hours = hours_of(VILLAGE, written_in(WEATHER, weather_h), written_in(LOAD, load_h), site)
    pd.testing.assert_frame_equal(hours, local_hours, check_freq=False)


@pytest.mark.parametrize("written_h", [0, -5, 9])
def test_a_profile_is_read_on_the_clock_that_the_case_states(written_h):
    case = VILLAGE.with_changes({"pv": None, "site": replace(POSITION, utc_offset=-4)})
    hours = hours_of(case, written_in(WEATHER, written_h), site=None)
    assert hours["load"][pd.Timestamp("2001-06-01 19:00-04:00")] == 25


def test_the_order_of_the_rows_changes_nothing(local_hours):
    hours = hours_of(VILLAGE, WEATHER.sample(frac=1, random_state=0), LOAD.sample(frac=1, random_state=1))
    pd.testing.assert_frame_equal(hours, local_hours, check_freq=False)


@pytest.mark.parametrize(
    ("start", "hours"), [("2021", 17_520), ("2019", 17_520), ("2019", 17_544), ("2020-02-29", 17_520)]
)
def test_two_years_are_two_years_wherever_a_leap_day_falls(start, hours):
    case = VILLAGE.with_changes({"pv": None, "weather.wind_height": 24, "turbine.derating": 1})
    weather = Table(pd.DataFrame({"time": pd.date_range(start, periods=hours, freq="h"), "wind_speed": 9.0}), "hour")
    simulator = prepare_project(case, weather).simulator()
    figures = simulator.evaluate_one(Design(turbines=1))
    assert simulator.weather_years == 2
    assert (figures["wind_kwh"], figures["load_kwh"]) == pytest.approx((6 * 8760, 300 * 365))


def test_a_load_with_an_offset_beside_weather_of_an_unknown_clock_draws_a_warning():
    with quietly():
        project = prepare_project(VILLAGE.with_changes({"pv": None}), written_in(WEATHER, None), LOAD)
    with pytest.warns(SunvaneWarning, match=r"same clock.*Site\(utc_offset=HOURS\)"):
        project.summary()


def test_the_tables_site_and_wind_height_come_before_the_cases():
    with pytest.warns(SunvaneWarning, match="wind is from 10 m"):
        assert locate_weather(VILLAGE.with_changes({"weather.wind_height": 50}), MIAMI).wind_height == 10
    with pytest.warns(SunvaneWarning, match="Its own place is used"):
        assert locate_weather(TIOMAN, MIAMI).site == MIAMI.site


def test_the_case_fills_in_what_the_table_lacks_and_once_is_enough():
    case = VILLAGE.with_changes({"weather.wind_height": 50, "site": POSITION})
    with quietly():
        located = locate_weather(case, written_in(WEATHER, 0))
    again = locate_weather(case, located)
    assert (located.site, located.wind_height) == (replace(POSITION, utc_offset=LOCAL_OFFSET_H), 50)
    assert (again.site, again.wind_height, again.frame.equals(located.frame)) == (located.site, 50, True)


def test_the_height_of_the_cases_own_weather_does_not_pass_to_other_weather():
    with quietly():
        assert locate_weather(TIOMAN, written_in(WEATHER, None)).wind_height is None
    assert locate_weather(TIOMAN, case_weather(TIOMAN)).wind_height == 50


def test_the_cases_own_weather_is_read_at_its_site_and_height():
    table = case_weather(VILLAGE.with_changes({"weather": {"name": "miami", "wind_height": 7}, "site.altitude": 900}))
    assert (table.wind_height, table.site.altitude, table.site.latitude) == (7, 900, MIAMI.site.latitude)
    assert case_weather(VILLAGE) is None


def test_sand_point_stands_in_at_the_cases_height_but_is_not_moved_to_its_site():
    with pytest.warns(SunvaneWarning, match="Its own place is used"):
        project = prepare_project(VILLAGE.with_changes({"weather.wind_height": 30, "site": POSITION}))
    assert (project.source, project.weather.wind_height, round(project.site.latitude)) == ("sand_point", 30, 55)


@pytest.mark.parametrize(
    ("changes", "columns", "site", "cause"),
    [
        ({}, ["wind_speed"], POSITION, r"no column 'irradiation'.*with_changes\({'pv': None}\)"),
        ({}, ["irradiation"], POSITION, "no column 'wind_speed'"),
        ({}, ["irradiation", "wind_speed"], Site(), r"site=Site\(latitude=DEGREES"),
        ({"turbine.air_density": "weather", "pv": None}, ["wind_speed", "temp_min", "temp_max"], Site(), "'pressure'"),
        ({"worst_month": {}}, ["irradiation", "wind_speed"], POSITION, "worst_month"),
    ],
)
def test_weather_is_checked_without_making_hours(changes, columns, site, cause):
    three_days = pd.DataFrame({"time": pd.date_range("2021", periods=3), **dict.fromkeys(columns, 4.0)})
    with pytest.raises(SunvaneError, match=cause):
        check_weather(VILLAGE.with_changes(changes), Table(three_days, "day", site))
