"""What has no effect, or was probably meant otherwise, is said aloud."""

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane._errors import noting_warnings, quietly

CASE = sv.Case.example("village").with_changes({"turbine": None, "economics.years": 2})


def warnings_of(work):
    with quietly(), noting_warnings() as messages:
        work()
    return " ".join(messages)


def test_settings_for_synthetic_hours_have_no_effect_on_measured_ones():
    case = CASE.with_changes({"weather.weibull_k": 4})
    assert "has no effect: weather.weibull_k" in warnings_of(lambda: sv.simulate(case, sv.read_builtin("miami")))


def test_a_load_among_the_weather_is_not_the_load():
    miami = sv.read_builtin("miami")
    weather = miami.frame.assign(load=5.0)
    assert "add load=table" in warnings_of(lambda: sv.simulate(CASE, weather, site=miami.site))


@pytest.mark.parametrize(
    ("vary", "named"), [({"sun": [4]}, "4 times the weather's"), ({"wind": [0.9]}, "uses the wind")]
)
def test_a_doubtful_variation_is_named(vary, named, quick_case):
    case = quick_case.with_changes({"turbine": None})
    assert named in warnings_of(lambda: sv.sensitivity(case, sv.read_builtin("miami"), vary))


def test_a_misspelt_field_is_refused():
    case = CASE.with_changes({})
    case.generators[0].capitol = 900
    with pytest.raises(sv.SunvaneError, match=r"generators\.capitol.*Did you mean capital"):
        sv.simulate(case)


def test_a_case_prints_as_its_own_file(tmp_path):
    (tmp_path / "case.yaml").write_text(str(CASE), encoding="utf-8")
    assert sv.Case.from_yaml(tmp_path / "case.yaml") == CASE


def test_a_leap_year_without_its_leap_day_changes_no_figure_of_the_wind():
    case = sv.Case.example("village").with_changes({"pv": None})
    times = pd.date_range("2020", "2020-12-31 23:00", freq="h")
    calendars = [pd.date_range("2021", periods=8760, freq="h"), times[times.strftime("%m-%d") != "02-29"]]
    speeds = 6 * np.random.default_rng(0).weibull(2, 8760)
    tables = [sv.Table.from_frame(pd.DataFrame({"wind_speed": speeds}, index), wind_height=10) for index in calendars]
    with quietly():
        common, leap = (sv.simulate(case, table).summary for table in tables)
    assert [leap[key] for key in ("npc", "lpsp", "wind_kwh")] == [common[key] for key in ("npc", "lpsp", "wind_kwh")]
