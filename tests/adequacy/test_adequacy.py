from pathlib import Path

import numba
import numpy as np
import pandas as pd
import pytest
from _runs import run

from sunvane.adequacy._convolution import Capacities, capacity_credit, indices
from sunvane.adequacy._monte_carlo import simulate
from sunvane.adequacy._system import Farm, System
from sunvane.cli import main
from sunvane.workflows import adequacy
from sunvane.workflows.config import jobs as configured_jobs

ONE_UNIT = pd.DataFrame({"capacity": [10.0], "mttf": [990.0], "mttr": [10.0]})


def system(*overrides):
    return adequacy.system_of(configured_jobs("adequacy", adequacy.Config, overrides, sweep=False)[0][1])


def exact_and_checked(case, years=20_000):
    """The exact indices, which the simulation must meet within three and a half standard errors."""
    exact = indices(Capacities.of(case.units), case, case.farm)
    simulated = simulate(case, years, None, 0).tally.indices(0, 1)
    for name, (low, high) in simulated["intervals"].items():
        assert exact[name] is None or abs(simulated[name] - exact[name]) <= 0.9 * (high - low), name
    return exact


@pytest.mark.parametrize(
    ("case", "lole", "loee"),
    [
        ("rbts", "1.0881", "9.823"),
        ("rts79", "9.3942", "1176.3"),
        ("rbts_mersing", "1.048", "9.40"),
        ("rbts_mersing_106", "1.010", "9.02"),
        ("rbts_kudat", "1.054", "9.46"),
        ("rbts_kudat_106", "1.020", "9.13"),
    ],
)
def test_the_test_systems_have_their_known_indices(case, lole, loee):
    exact = exact_and_checked(system(f"case={case}"))
    for name, known in {"lole": lole, "loee": loee}.items():
        assert f"{exact[name]:.{len(known.partition('.')[2])}f}" == known


def test_one_unit_has_its_closed_form():
    exact = exact_and_checked(System(ONE_UNIT, np.full((1, 8760), 4.0)), 2000)
    assert exact == pytest.approx({"lole": 87.6, "loee": 350.4, "lolf": 8.76, "lold": 10})


def test_a_turbine_that_fails_is_a_second_unit():
    case = System(ONE_UNIT, np.full((1, 8760), 4.0), Farm(1, 5, np.full((1, 8760), 5.0), mttf=75, mttr=25))
    assert exact_and_checked(case, 2000)["lole"] == pytest.approx(87.6 / 4)


def test_lasting_calms_give_fewer_and_longer_shortfalls():
    spells, load = np.tile(np.repeat([0.0, 5.0], 60), 73)[None], np.full((1, 8760), 4.0)
    lasting, drawn = (exact_and_checked(System(ONE_UNIT, load, Farm(1, 5, v)), 2000) for v in (spells, spells[0]))
    assert lasting["lole"] == pytest.approx(drawn["lole"]) and lasting["lold"] > 3 * drawn["lold"]


def test_steady_wind_earns_its_whole_output_as_credit():
    farm = Farm(1, 5, np.full((1, 8736), 2.0))
    case = System(system().units, system().load, farm)
    assert capacity_credit(Capacities.of(case.units), case, farm) == pytest.approx(2, abs=0.05)


def test_threads_change_nothing_and_farms_meet_the_same_outages(monkeypatch):
    found = []
    for threads, case in ((1, "rbts_mersing"), (3, "rbts_mersing"), (2, "rbts")):
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        found.append(simulate(system(f"case={case}"), 5000, None, 7).tally.sums)
    assert list(found[0]) == list(found[1]) and list(found[0][:3]) == list(found[2][3:])


def test_own_tables_run_to_a_precision(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("units.csv").write_text("Capacity (kW);MTTF;MTTR;Count\n500;90;10;2\n")
    hours = pd.date_range("2021", periods=8760, freq="h", name="time")
    pd.DataFrame({"load_kw": 600 + hours.hour}, hours).to_csv("load.csv")
    result = run("adequacy", "units.path=units.csv", "load.path=load.csv", "precision=0.002")
    assert result["analytic"]["lole"] == pytest.approx(8760 * 0.19)
    low, high = result["monte_carlo"]["intervals"]["lole"]
    assert high - low <= 0.004 * result["monte_carlo"]["lole"] and result["years"] < 50_000


@pytest.mark.parametrize(
    ("row", "peak", "named"), [("-5,900,9", 4, "capacity"), ("5,900,0", 4, "repair time"), ("5,900,9", 4000, "unit")]
)
def test_bad_tables_are_named(tmp_path, monkeypatch, capsys, row, peak, named):
    monkeypatch.chdir(tmp_path)
    Path("units.csv").write_text(f"capacity_mw,mttf_h,mttr_h\n{row}\n")
    assert main(["adequacy", "units.path=units.csv", f"load.peak_mw={peak}"]) == 2
    assert named in capsys.readouterr().err
