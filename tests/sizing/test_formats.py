"""Cases of formats 1 and 2 give what the release that wrote them gave. Format 3 has other defaults."""

from pathlib import Path

import pytest

import sunvane as sv
from sunvane._errors import quietly
from sunvane.sizing import PV, Economics, Search

STORED = Path(__file__).parents[1] / "stored"
BARE = """
economics: {discount_rate: 0.05}
pv: {capital: 900, size: 4}
battery: {capital: 300, capacity_kwh: 1, search: {max: 9}}
converter: {capital: 200, search: null}
"""
OLD_DEFAULTS = ("load_following", "basic", 0, 1, None, Search(max=9, step=1), None)
NEW_DEFAULTS = ("auto", "detailed", 0.005, 0.8, Search(step="auto"), Search(max=9, step="auto"), None)


def defaults_of(case):
    pv = case.pv
    battery = case.battery
    searches = (pv.search, battery.search, case.converter.search)
    return (case.dispatch.strategy, pv.model, pv.degradation, battery.end_of_life_capacity, *searches)


def case_from(text, folder):
    (folder / "case.yaml").write_text(text, encoding="utf-8")
    return sv.Case.from_yaml(folder / "case.yaml")


def stored_village(version):
    return sv.Case.from_yaml(STORED / f"format_{version}/case.yaml")


@pytest.mark.parametrize(
    ("version", "expected"), [(None, OLD_DEFAULTS), (1, OLD_DEFAULTS), (2, OLD_DEFAULTS), (3, NEW_DEFAULTS)]
)
def test_the_format_sets_the_defaults(version, expected, tmp_path):
    first_line = "" if version is None else f"format_version: {version}"
    assert defaults_of(case_from(first_line + BARE, tmp_path)) == expected


def test_a_change_of_format_changes_only_what_was_left_out(tmp_path):
    old = case_from(BARE, tmp_path).with_changes({"pv.capital": 800})
    assert defaults_of(old.with_changes({"format_version": 3})) == NEW_DEFAULTS
    stated = old.with_changes({"pv.model": "basic", "dispatch.strategy": "load_following"})
    assert defaults_of(stated.with_changes({"format_version": 3}))[:3] == ("load_following", "basic", 0.005)
    assert old.with_changes({"search": "auto"}).pv.search == Search(step="auto")


def test_python_and_the_example_have_the_defaults_of_format_3():
    pv = PV(capital=1)
    for case in (sv.Case(economics=Economics(discount_rate=0), pv=pv), sv.Case.example("village")):
        assert (case.format_version, case.dispatch.strategy, case.pv.model) == (3, "auto", "detailed")
        assert (case.pv.degradation, case.pv.search) == (0.005, Search(step="auto"))
    assert pv == PV(capital=1)


# The NPCs are those of release 8e3bf08.
@pytest.mark.parametrize(
    ("version", "changes", "design", "npc"),
    [
        (1, {}, (170, 1, 22, 25, 15), 624_944),
        (2, {"dispatch.strategy": "cycle_charging"}, (110, 1, 18, 20, 10), 595_107),
        (2, {"dispatch.strategy": "cycle_charging", "dispatch.set_point": 0.2}, (110, 1, 20, 25, 15), 583_973),
    ],
)
def test_an_older_case_is_sized_as_it_was(version, changes, design, npc):
    with quietly():
        best = sv.size(stored_village(version).with_changes(changes))
    *sizes, generator_kw = design
    names = ("pv_kw", "turbines", "batteries", "converter_kw")
    assert best.summary["design"] == {**dict(zip(names, sizes, strict=True)), "generators_kw": [generator_kw]}
    assert round(best.summary["npc"]) == npc
    assert len(best.simulation.hourly) == 8760
    assert "Nothing ages" in repr(best)


def test_an_older_case_may_use_the_new_keys():
    changes = {"pv.degradation": 0.01, "generators.0.fuel_escalation": 0.02, "finance.tariff": 1}
    plain, changed = (sv.simulate(stored_village(2).with_changes(keys)) for keys in ({}, changes))
    assert changed.by_year["pv_kwh"].iloc[-1] == pytest.approx(plain.summary["pv_kwh"] * 0.99**24)
    assert changed.summary["finance"]["irr"] > 0
