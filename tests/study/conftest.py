import warnings

import pytest

import sunvane as sv


@pytest.fixture(autouse=True)
def _without_routine_warnings():
    with warnings.catch_warnings(action="ignore", category=sv.SunvaneWarning):
        yield


@pytest.fixture(scope="session")
def pv_battery():
    changes = {
        "turbine": None,
        "generators": [],
        "constraints.max_lpsp": 0.05,
        "pv.search": {"min": 0, "max": 600, "step": 10},
        "battery.search": {"min": 10, "max": 80, "step": 5},
        "converter.search": {"min": 25, "max": 25},
    }
    return sv.Case.example("village").with_changes(changes)
