from pathlib import Path

import numpy as np
import pytest

from sunvane import Case, Design, Site, SunvaneError, simulate
from sunvane.sizing import PV, Appliance, Economics, Load

VILLAGE = Case.example("village")
SMALLEST = "economics: {discount_rate: 0.05}\npv: {capital: 900}\n"


def case_from(text, folder):
    file = folder / "case.yaml"
    file.write_text(text, encoding="utf-8")
    return Case.from_yaml(file)


def test_a_file_names_its_weather_and_load_beside_itself(tmp_path):
    case = case_from(SMALLEST + "name: 2030\nweather: {path: sun.csv}\nload: {path: meters/load.csv}", tmp_path)
    assert (Path(case.weather.path), Path(case.load.path)) == (tmp_path / "sun.csv", tmp_path / "meters/load.csv")
    assert (case.name, case.turbine, case.generators) == ("2030", None, [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "must hold keys"),
        ("pv: {capital: 900}", "economics is needed"),
        (SMALLEST + "batery: {}", "'batery'.*Did you mean battery"),
        (SMALLEST + "battery: {capital: 1}", "battery.capacity_kwh is needed"),
        (SMALLEST + "converter: {capital: 1, search: {maxx: 2}}", "'converter.search.maxx'"),
        (SMALLEST + "converter: {capital: cheap}", "converter.capital must be a number, not 'cheap'"),
        (SMALLEST + "converter: {capital: null}", "converter.capital must be a number"),
        (SMALLEST + "converter: {capital: .nan}", "converter.capital must be at least 0"),
        (SMALLEST + "converter: {capital: '${case.pv.capital}'}", "converter.capital refers to another value"),
        (SMALLEST + "converter: 5", "converter must be a Converter"),
        (SMALLEST + "generators: {capital: 1}", "generators must be a list"),
        (SMALLEST + "generators: [{capital: 1, fuel_price: true}]", "generators.0.fuel_price must be a number"),
        (SMALLEST + "weather: {years: 1.5}", "weather.years must be a whole number"),
        (SMALLEST + "dispatch: {start_full: perhaps}", "dispatch.start_full must be true or false"),
        (SMALLEST + "site: {latitude: 100}", "site.latitude must lie between"),
        (SMALLEST + "format_version: 4\nhydro: {head: 1}", "format_version 4"),
        (SMALLEST + "search: pso", "search can only be auto.*pv.search"),
        (SMALLEST + "converter: {capital: 1, search: atuo}", "converter.search must be auto, or a mapping"),
        (SMALLEST + "converter: {capital: 1, search: {max: big}}", "converter.search.max must be auto, or a number"),
        (SMALLEST + "grid: {max_kw: 5}", "grid.price is needed"),
        (SMALLEST + "grid: {price: [1, 2]}", "grid.price has a list of 2 values"),
        (SMALLEST + "grid: {price: 1, sale_price: -1}", "grid.sale_price must be at least 0"),
        (SMALLEST + "grid: {price: 1, outages: {per_year: 9}}", "per_year and grid.outages.mean_hours go together"),
        (SMALLEST + "grid: {price: 1, outages: {per_year: 900, mean_hours: 10}}", "9,000 hours"),
        (SMALLEST + "grid: {price: 1, outages: {hours: [24]}}", "grid.outages.hours must be"),
        (SMALLEST + "grid: {price: 1, distance_km: 4}", "Add grid.capital_per_km"),
        (SMALLEST + "generators: [{capital: 1, fuel_price: 1, mttf_hours: 900}]", "mttr_hours go together"),
    ],
)
def test_a_mistake_in_a_file_is_named_by_its_key(text, cause, tmp_path):
    with pytest.raises(SunvaneError, match=cause):
        case_from(text, tmp_path)


def test_a_case_is_built_from_components_arrays_and_a_site():
    case = Case(
        economics={"discount_rate": 0.05},
        site=Site(47.5, 7.6),
        load=Load(profile_kw=np.arange(24)),
        pv=PV(capital=np.float32(900)),
    )
    assert (case.economics, case.site.longitude, case.load.profile_kw[23]) == (Economics(discount_rate=0.05), 7.6, 23)
    with pytest.raises(SunvaneError, match=r"case\.battery must be a Battery"):
        Case(economics=case.economics, pv=case.pv, battery=case.pv)


def test_changes_make_a_copy_and_touch_nothing_that_was_given():
    pv = PV(capital=1)
    search = {"max": 80}
    changes = {"pv": pv, "pv.tilt": 5, "battery.search": search, "case.generators.0.fuel_price": 2, "turbine": None}
    changed = VILLAGE.with_changes(changes)
    assert (changed.pv.capital, changed.pv.tilt, changed.pv.replacement) == (1, 5, None)
    assert (changed.turbine, changed.generators[0].fuel_price) == (None, 2)
    assert (changed.battery.search.max, changed.battery.search.step) == (80, "auto")
    assert (Case.example("village"), pv, search) == (VILLAGE, PV(capital=1), {"max": 80})


def test_another_model_replaces_all_the_figures_of_the_first():
    turbine = VILLAGE.with_changes({"turbine.model": "G-3120"}).with_changes({"turbine.model": "P10-20"}).turbine
    assert turbine.power_curve().rated_kw == 20


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"pv.capitol": 1}, "Did you mean capital"),
        ({"pv.capital.usd": 1}, "single value"),
        ({"generators.1.size": 1}, "has 1 item"),
        ({"battery.min_soc": 20}, "write 20 % as 0.2"),
        ({"weather.years": 10**9}, "at most 100"),
        ({"economics.years": 10**400}, "at most 100"),
        ({"pv.search": {"max": 1e9, "step": 1}}, "more than 100,000 steps"),
        ({"battery.search.step": 0}, r"^battery\.search\.step must be above 0"),
        ({"generators.0.search": {"min": 9, "max": 1}}, r"^generators\.0\.search\.max must be at least 9"),
        ({"generators.0.start_cost": -1}, r"^generators\.0\.start_cost must be"),
        ({"turbine.search.step": 0.5}, "whole units"),
        ({"pv.degradation": 0.5}, "pv.degradation must be.*write 0.5 % as 0.005"),
        ({"battery.end_of_life_capacity": 80}, "write 80 % as 0.8"),
        ({"generators.0.fuel_escalation": 2}, "fuel_escalation must be.*write 2 % as 0.02"),
        ({"pv.capital": 1e300}, "pv.capital must be"),
        ({"load.scale": 1e300}, "load.scale must be"),
        ({"load.profile_kw": range(10**9)}, "at most 100,000"),
        ({"load.appliances": [Appliance(watts=1)] * 10_001}, "at most 10,000"),
        ({"load.appliances": [{"watts": 1, "hours": [0] * 101}]}, "at most 100"),
    ],
)
def test_a_wrong_or_absurd_change_is_refused(changes, cause):
    with pytest.raises(SunvaneError, match=cause):
        VILLAGE.with_changes(changes)


def test_a_field_that_was_set_afterwards_is_checked_too():
    case = Case.example("village")
    case.pv.capital = -1
    with pytest.raises(SunvaneError, match=r"pv\.capital must be at least 0"):
        simulate(case)


def test_a_design_goes_to_the_form_of_result_json_and_back():
    design = Design(pv_kw=1.21, turbines=1, batteries=9, converter_kw=1)
    sizes = design.to_dict(Case.example("lundu"))
    assert sizes == {
        "pv_kw": 1.21,
        "modules": 11,
        "turbines": 1,
        "batteries": 9,
        "converter_kw": 1,
        "generators_kw": [],
    }
    assert {Design.from_dict(sizes), design} == {design}


@pytest.mark.parametrize(
    ("sizes", "cause"),
    [
        ({"battery": 3}, "Did you mean batteries"),
        ({"modules": 3}, "no size 'modules'"),
        ({"turbines": 1.5}, "whole number"),
        ({"pv_kw": -1}, "at least 0"),
        ({"pv_kw": "30"}, "must be a number"),
        ({"generators_kw": [1, 2, 3, 4]}, "up to 3"),
        ({"strategy": "cycle"}, "Unknown strategy"),
        ({"set_point": 0.5}, "only with the strategy cycle_charging"),
        ("sized", "must be a Design"),
    ],
)
def test_a_wrong_design_is_refused(sizes, cause):
    with pytest.raises(SunvaneError, match=cause):
        Design.from_dict(sizes)
