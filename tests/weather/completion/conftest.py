import warnings

import pytest

import sunvane as sv


@pytest.fixture(autouse=True)
def _without_routine_warnings():
    with warnings.catch_warnings(action="ignore", category=sv.SunvaneWarning):
        yield
