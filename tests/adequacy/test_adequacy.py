import inspect
import pickle
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import numba
import numpy as np
import pandas as pd
import pytest
import yaml
from _runs import run

import sunvane as sv
from sunvane._files import bundled
from sunvane.adequacy import WindFarm, builtin_load, builtin_units, evaluate
from sunvane.cli import main
from sunvane.generation import PowerCurve

pytestmark = pytest.mark.usefixtures("quick_commands")

ONE_UNIT = pd.DataFrame({"capacity_mw": [10.0], "mttf_h": [990.0], "mttr_h": [10.0]})
STEADY_LOAD_KW = np.full(8760, 4000.0)
HOURS = pd.date_range("2021", periods=8760, freq="h")
# 1 MW for each m/s, so that a series of speeds is also one of output.
LINEAR_TURBINE = PowerCurve(curve_speeds=[0, 5], curve_kw=[0, 5000], hub_height=10)
MERSING = {"weibull_k": 2.25, "weibull_c": 4.88}
KUDAT = {"weibull_k": 1.84, "weibull_c": 4.46}


def farm_in(speeds, **settings):
    weather = sv.Table(pd.DataFrame({"time": HOURS, "wind_speed": speeds}), "hour")
    return WindFarm(1, LINEAR_TURBINE, weather=weather, wind_height=10, **settings)


def exact_and_checked(*arguments, years=2000, **settings):
    """The exact indices, which the simulation must meet within three and a half standard errors."""
    indices = evaluate(*arguments, years=years, **settings).indices
    known = indices.dropna(subset="analytic")
    assert ((known["monte_carlo"] - known["analytic"]).abs() <= 1.8 * known["half_width"]).all(), indices
    return indices["analytic"].to_dict()


@pytest.mark.parametrize(
    ("units", "farm", "lole", "loee"),
    [
        ("rbts", None, "1.0881", "9.823"),
        ("rts79", None, "9.3942", "1176.3"),
        ("rbts", WindFarm(53, **MERSING), "1.048", "9.40"),
        ("rbts", WindFarm(106, **MERSING), "1.010", "9.02"),
        ("rbts", WindFarm(53, **KUDAT), "1.054", "9.46"),
        ("rbts", WindFarm(106, **KUDAT), "1.020", "9.13"),
    ],
)
def test_the_test_systems_have_their_known_indices(units, farm, lole, loee):
    exact = exact_and_checked(units, wind=farm, years=20_000)
    for name, known in {"lole": lole, "loee": loee}.items():
        decimals = len(known.partition(".")[2])
        assert f"{exact[name]:.{decimals}f}" == known


def test_one_unit_has_its_closed_form():
    exact = exact_and_checked(ONE_UNIT, STEADY_LOAD_KW)
    assert exact == pytest.approx({"lole": 87.6, "loee": 350.4, "lolf": 8.76, "lold": 10})


def test_a_turbine_that_fails_is_a_second_unit():
    exact = exact_and_checked(ONE_UNIT, STEADY_LOAD_KW, wind=farm_in(5.0, mttf=75, mttr=25))
    assert exact["lole"] == pytest.approx(87.6 / 4)
    assert np.isnan(exact["lolf"])


def test_lasting_calms_give_fewer_and_longer_shortfalls():
    spells = np.tile(np.repeat([0.0, 5.0], 60), 73)
    lasting = exact_and_checked(ONE_UNIT, STEADY_LOAD_KW, wind=farm_in(spells))
    flickering = exact_and_checked(ONE_UNIT, STEADY_LOAD_KW, wind=farm_in(np.tile([0.0, 5.0], 4380)))
    assert lasting["lole"] == pytest.approx(87.6 / 2) == flickering["lole"]
    assert lasting["lold"] > 3 * flickering["lold"]


def test_drawn_wind_fails_as_often_as_its_weibull_law_says():
    turbine = PowerCurve(curve_speeds=[0, 99], curve_kw=[0, 99_000])
    farm = WindFarm(1, turbine, weibull_k=2, weibull_c=4)
    share_under_4_ms = 1 - np.exp(-1)
    assert exact_and_checked(ONE_UNIT, STEADY_LOAD_KW, wind=farm)["lole"] == pytest.approx(
        87.6 * share_under_4_ms, rel=1e-4
    )


def test_steady_wind_earns_its_whole_output_as_credit():
    summary = evaluate("rbts", wind=farm_in(2.0), years=100).summary
    assert summary["elcc_mw"] == pytest.approx(2, abs=0.05)
    assert summary["capacity_factor"] == pytest.approx(0.4)


def test_threads_change_nothing_and_farms_meet_the_same_outages(monkeypatch):
    def simulated(threads, farm):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        return evaluate("rbts", wind=farm, years=5000, seed=7).summary

    on_one = simulated(1, WindFarm(53, **MERSING))
    assert simulated(3, WindFarm(53, **MERSING))["monte_carlo"] == on_one["monte_carlo"]
    assert simulated(2, None)["monte_carlo"] == on_one["without_wind"]["monte_carlo"]


@pytest.mark.filterwarnings("ignore::sunvane.SunvaneWarning")
@pytest.mark.parametrize(
    ("load", "unit"),
    [
        (np.full(8760, 4.0), "MW"),
        ([4000] * 8784, "kW"),
        (pd.Series(np.full(2 * 8760, 4e6)), "W"),
        (pd.Series(4.0, HOURS), "MW"),
        (pd.DataFrame({"time": HOURS, "load": 4000.0}), "kW"),
        (pd.DataFrame({"time": HOURS, "load": 4.0}), "MW"),
        (sv.Table(pd.DataFrame({"time": HOURS, "load": 4000.0}), "hour"), "kW"),
    ],
)
def test_every_form_of_a_load_gives_the_closed_form(load, unit):
    assert evaluate(ONE_UNIT, load, load_unit=unit, years=2).summary["analytic"]["loee"] == pytest.approx(350.4)


@pytest.mark.parametrize(("values", "unit"), [(4.0, "kW"), (4000.0, "MW")])
def test_bare_values_in_the_wrong_unit_draw_a_warning(values, unit):
    with pytest.warns(sv.SunvaneWarning, match=f"read in {unit}.*load_unit"):
        evaluate(ONE_UNIT, np.full(8760, values), load_unit=unit, years=10)


@pytest.mark.parametrize("times", [HOURS, HOURS.to_period("h"), HOURS.astype(str)])
def test_the_times_of_a_series_count(times):
    load_kw = pd.Series(1000.0 + 100 * HOURS.hour, times)
    farm = farm_in(HOURS.hour / 10)
    summary = evaluate(ONE_UNIT, load_kw[::-1], wind=farm, years=2).summary
    assert summary["analytic"]["loee"] == pytest.approx(87.6)


def test_the_built_in_tables_are_the_named_system():
    by_parts = evaluate(builtin_units("rts79"), builtin_load("rts79"), years=50).summary
    by_peak = evaluate(builtin_units("rts79"), peak_mw=2850, years=50).summary
    assert by_parts["analytic"]["lole"] == pytest.approx(9.3942, abs=1e-4) == by_peak["analytic"]["lole"]


@pytest.mark.parametrize(
    "columns",
    [
        {"Capacity (kW)": [10_000], "MTTF (days)": [990 / 24], "MTTR (min)": [600]},
        {"Capacity (k W)": [10_000], "mttf": [990], "mttr": [10]},
        {"Capacity (net kW)": [10_000], "mttf": [990], "mttr": [10]},
        {"rating_gw": [0.01], "mttf_years": [990 / 8760], "Repair time [h]": ["10"], "Name": ["Diesel"]},
    ],
)
def test_units_are_converted_as_their_headers_say(columns):
    assert evaluate(pd.DataFrame(columns), STEADY_LOAD_KW, years=2).summary["analytic"]["lold"] == pytest.approx(10)


def test_an_unknown_unit_in_a_header_draws_a_warning():
    with pytest.warns(sv.SunvaneWarning, match="kVA.*taken to be in MW"):
        evaluate(ONE_UNIT.rename(columns={"capacity_mw": "Capacity (kVA)"}), STEADY_LOAD_KW, years=2)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"units": "rtbs"}, "Did you mean rbts"),
        ({"units": [10, 990, 10]}, "units must be"),
        ({"units": ONE_UNIT.drop(columns="mttr_h")}, "no column 'mttr'"),
        ({"units": ONE_UNIT.assign(mttr_h=0)}, "row 0: mttr_h is 0.0, but must be above 0"),
        ({"units": ONE_UNIT.assign(mttf_h="often")}, "often, but must be a number"),
        ({"units": ONE_UNIT.assign(count=1.5)}, "whole number"),
        ({"units": ONE_UNIT.assign(count=1e12)}, "at most 100,000"),
        ({"units": ONE_UNIT.assign(capacity_mw=1e-4, mttf_h=1, mttr_h=1, count=100_000)}, "would take days"),
        ({"load": None}, "need a load"),
        ({"load": "load.csv"}, "read_table"),
        ({"load": STEADY_LOAD_KW[:5000]}, "whole years"),
        ({"load": np.r_[STEADY_LOAD_KW[1:], np.nan]}, "nan in hour 8759"),
        ({"load": range(10**12)}, "at most 200 years"),
        ({"load": sv.Table(pd.DataFrame({"time": HOURS, "load": 4.0}), "hour")}, "wrong unit"),
        ({"load_unit": "hp"}, "load_unit"),
        ({"peak_mw": 0}, "peak_mw"),
        ({"wind": 53}, "WindFarm"),
        ({"site": (4, 103)}, "Site"),
        ({"years": 10**12}, "years must be"),
        ({"years": 1}, "years must be"),
        ({"precision": 5}, "precision"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_arguments_are_named(arguments, named):
    with pytest.raises(sv.SunvaneError, match=named):
        evaluate(**{"units": ONE_UNIT, "load": STEADY_LOAD_KW, **arguments})


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"count": 10**12}, "count must be"),
        ({"turbine": "G3120"}, "Did you mean G-3120"),
        ({"turbine": pd.DataFrame({"speed": [3, 9], "kW": [0, 0]})}, "0 at every speed"),
        ({"weibull_c": None}, "weather=TABLE"),
        ({"weather": pd.DataFrame()}, "either weather"),
        ({"mttf": 900}, "both mttf and mttr"),
        ({"losses": 10}, "write 10 % as 0.1"),
        ({"air_density": "weather"}, "weather=TABLE"),
    ],
)
def test_a_bad_farm_is_named(arguments, named):
    with pytest.raises(sv.SunvaneError, match=named):
        WindFarm(**{"count": 5, **MERSING, **arguments})


def test_too_many_distinct_capacities_leave_only_the_simulation():
    capacities_mw = np.random.default_rng(0).uniform(1, 2, 19)
    units = pd.DataFrame({"capacity_mw": capacities_mw, "mttf_h": 100, "mttr_h": 100})
    with pytest.warns(sv.SunvaneWarning, match="only Monte Carlo"):
        result = evaluate(units, np.full(8760, capacities_mw.sum() / 2), load_unit="MW", years=50)
    assert result.summary["analytic"] is None
    assert result.summary["monte_carlo"]["lole"] == pytest.approx(8760 / 2, rel=0.05)  # by symmetry
    assert len(result.plot_convergence().axes[0].lines) == 1


def test_a_result_prints_pickles_and_saves(tmp_path):
    result = pickle.loads(pickle.dumps(evaluate("rbts", wind=WindFarm(53, **MERSING), years=200)))
    assert "1.0881" in repr(result) and "ELCC" in result._repr_html_()
    assert {"convergence.png", "result.json"} <= {file.name for file in result.save(tmp_path).iterdir()}


def test_the_library_needs_no_sizing_torch_or_hydra():
    program = (
        "import sys, sunvane as sv; sv.adequacy.evaluate, sv.assess;"
        "print(sorted({'torch', 'hydra', 'mlflow', 'matplotlib', 'sunvane.sizing'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"


def test_python_and_the_command_have_the_same_defaults():
    keys = yaml.safe_load((bundled("conf") / "adequacy.yaml").read_text(encoding="utf-8"))
    arguments = inspect.signature(evaluate).parameters
    for name in ("years", "precision", "seed"):
        assert arguments[name].default == keys[name]
    farm_defaults = {field.name: field.default for field in fields(WindFarm) if field.name in keys["wind"]}
    assert "air_density" in farm_defaults
    assert farm_defaults == {name: keys["wind"][name] for name in farm_defaults}


@pytest.fixture(scope="module")
def project_folder(tmp_path_factory):
    """One for all commands, since making MLflow's store takes seconds."""
    return tmp_path_factory.mktemp("project")


class TestCommand:
    @pytest.fixture(autouse=True)
    def _in_project(self, project_folder, monkeypatch):
        monkeypatch.chdir(project_folder)

    @pytest.mark.parametrize(
        ("case", "farm"), [("rbts_mersing", WindFarm(53, **MERSING)), ("rbts_kudat_106", WindFarm(106, **KUDAT))]
    )
    def test_it_gives_the_figures_of_python(self, case, farm):
        written = run("adequacy", f"case={case}", "years=500", "seed=3")
        summary = evaluate("rbts", wind=farm, years=500, seed=3).summary
        del summary["seconds"]
        assert summary == {key: written[key] for key in summary}

    def test_its_site_sets_the_clock_of_the_wind(self):
        speeds = np.random.default_rng(0).uniform(0, 4, 8760) + HOURS.hour / 4
        wind = pd.DataFrame({"time": HOURS.tz_localize("+08:00").tz_convert("UTC"), "wind_speed": speeds.round(1)})
        wind.to_csv("wind.csv", index=False)
        keys = ["wind.path=wind.csv", "wind.turbines=300", "wind.wind_height=10", "wind.losses=0.1"]
        written = run("adequacy", *keys, "site.utc_offset=8", "years=200")
        farm = WindFarm(300, weather=wind.assign(time=HOURS), wind_height=10, losses=0.1)
        assert written["analytic"] == evaluate("rbts", wind=farm, years=200).summary["analytic"]

    def test_own_tables_run_to_a_precision(self):
        Path("units.csv").write_text("Capacity (kW);MTTF;MTTR;Count\n500;90;10;2\n")
        pd.DataFrame({"time": HOURS, "load_kw": 600 + HOURS.hour}).to_csv("load.csv", index=False)
        result = run("adequacy", "units.path=units.csv", "load.path=load.csv", "precision=0.002")
        assert result["analytic"]["lole"] == pytest.approx(8760 * 0.19)
        low, high = result["monte_carlo"]["intervals"]["lole"]
        assert high - low <= 0.004 * result["monte_carlo"]["lole"]
        assert result["years"] < 50_000

    def test_keys_without_effect_draw_warnings(self):
        result = run("adequacy", "years=200", "wind.mttf=900", "turbine.model=P10-20", "load.sheet=a")
        named = {warning.split()[0] for warning in result["warnings"]}
        assert named == {"wind.mttf", "turbine.model", "load.sheet"}

    @pytest.mark.parametrize(
        ("row", "peak", "named"),
        [("-5,900,9", 4, "line 2: capacity_mw"), ("5,900,0", 4, "repair time"), ("5,900,9", 4000, "wrong unit")],
    )
    def test_bad_tables_are_named(self, capsys, row, peak, named):
        Path("units.csv").write_text(f"capacity_mw,mttf_h,mttr_h\n{row}\n")
        assert main(["adequacy", "units.path=units.csv", f"load.peak_mw={peak}"]) == 2
        assert named in capsys.readouterr().err


def test_a_count_under_an_unknown_name_is_not_dropped_in_silence():
    units = pd.DataFrame({"name": ["a"], "capacity_mw": [10], "mttf_h": [900], "mttr_h": [100], "number": [3]})
    with pytest.warns(sv.SunvaneWarning, match=r"left out the column\(s\) 'number'"):
        sv.adequacy.evaluate(units, np.full(8760, 5000.0), years=100)
