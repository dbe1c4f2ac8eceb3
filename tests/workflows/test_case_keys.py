"""A case is the same from a command's files and keys as it is in Python."""

import json
from pathlib import Path

import pandas as pd
import pytest
import yaml
from _runs import run

import sunvane as sv
from sunvane.sizing import Search
from sunvane.workflows import command_module
from sunvane.workflows.config import jobs, settings

pytestmark = pytest.mark.usefixtures("quick_commands")

WITHOUT_A_FORMAT = """
economics: {discount_rate: 0.08}
load: {profile_kw: [2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2]}
pv: {capital: 900, size: 10}
battery: {capital: 400, capacity_kwh: 1, search: {max: 50}}
generators: [{capital: 500, fuel_price: 1, size: 3}]
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine/case").mkdir(parents=True)
    Path("mine/case/farm.yaml").write_text(WITHOUT_A_FORMAT)
    Path("by_name.yaml").write_text("case: mine/case/farm.yaml")
    Path("written_out.yaml").write_text(yaml.safe_dump({"case": yaml.safe_load(WITHOUT_A_FORMAT)}))


def defaults_of(case):
    return [case.dispatch.strategy, case.pv.model, case.pv.degradation, case.battery.end_of_life_capacity]


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        ("size", {"case": "mine/case/farm.yaml"}),
        ("size", {"case": "farm"}),
        ("study", {"study": "by_name.yaml"}),
        ("study", {"study": "written_out.yaml"}),
    ],
    ids=["a file", "in a config folder", "named in a study", "written out in a study"],
)
def test_a_case_without_a_format_has_format_2_until_a_key_says_3(command, keys):
    schema = command_module(command).Config
    in_python = sv.Case.from_yaml("mine/case/farm.yaml")

    old = settings(command, schema, keys, Path("mine").absolute()).case
    assert old == in_python and old.format_version == 2
    assert defaults_of(old) == ["load_following", "basic", 0, 1]
    assert (old.pv.search, old.battery.search) == (None, Search(max=50, step=1))

    new = settings(command, schema, keys | {"case.format_version": 3}, Path("mine").absolute()).case
    assert new == in_python.with_changes({"format_version": 3})
    assert defaults_of(new) == ["auto", "detailed", 0.005, 0.8]
    assert (new.pv.search, new.battery.search) == (Search(step="auto"), Search(max=50, step="auto"))


def case_of(name, changes):
    """The case that a command makes of these changes, once it is known to be that of Python."""
    keys = [f"case.{key}={json.dumps(value)}".replace('"', "") for key, value in changes.items()]
    [(_, config)] = jobs("size", command_module("size").Config, [f"case={name}", *keys], sweep=False)
    in_python = sv.Case.example(name) if name == "village" else sv.Case.from_yaml(name)
    assert config.case == in_python.with_changes(changes)
    return config.case


@pytest.mark.parametrize(
    ("name", "changes", "search"),
    [
        ("mine/case/farm.yaml", {"pv.search": "auto"}, Search(step="auto")),
        ("mine/case/farm.yaml", {"search": "auto"}, Search(step="auto")),
        ("mine/case/farm.yaml", {"pv.search.max": 90}, Search(max=90, step=1)),
        ("village", {"pv.search.max": 90}, Search(max=90, step="auto")),
        ("village", {"pv.search.step": 20}, Search(max="auto", step=20)),
        ("village", {"pv.search": None}, None),
    ],
)
def test_a_search_is_opened_narrowed_and_dropped_as_in_python(name, changes, search):
    assert case_of(name, changes).pv.search == search


@pytest.mark.parametrize("price", [0.2, [0.1] * 18 + [0.3] * 6], ids=["one price", "24 prices"])
def test_keys_add_a_grid_and_its_outages_as_in_python(price):
    assert case_of("village", {"grid.price": price}).grid == sv.sizing.Grid(price=price)
    changes = {"grid.price": price, "grid.outages.per_year": 150, "grid.outages.mean_hours": 3}
    assert case_of("village", changes).grid.outages == sv.sizing.Outages(per_year=150, mean_hours=3)


def test_a_record_of_outages_is_found_beside_its_case():
    times = pd.date_range("2021", periods=8760, freq="h")
    outages = pd.DataFrame({"time": times, "available": (times.hour >= 6).astype(int)})
    outages.to_csv("mine/case/outages.csv", index=False)
    grid_alone = yaml.safe_load(WITHOUT_A_FORMAT) | {"pv": None, "battery": None, "generators": []}
    grid_alone["grid"] = {"price": 0.2, "outages": {"path": "outages.csv"}}
    Path("mine/case/tied.yaml").write_text(yaml.safe_dump(grid_alone))
    Path("mine/case/study.yaml").write_text(yaml.safe_dump({"case": grid_alone}))

    assert run("simulate", "case=mine/case/tied.yaml")["lpsp"] == pytest.approx(6 / 24)
    for keys in ({"case": "tied"}, {"study": "mine/case/study.yaml"}):
        case = settings("study", command_module("study").Config, keys, Path("mine").absolute()).case
        assert Path(case.grid.outages.path).samefile("mine/case/outages.csv")
