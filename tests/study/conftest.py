import warnings

import pytest

import sunvane as sv


@pytest.fixture(autouse=True)
def _without_routine_warnings():
    with warnings.catch_warnings(action="ignore", category=sv.SunvaneWarning):
        yield


@pytest.fixture(scope="session")
def pv_battery(quick_case):
    return quick_case.with_changes({"turbine": None, "generators": [], "constraints.max_lpsp": 0.05})
