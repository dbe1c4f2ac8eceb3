"""What the tests and the docstrings' examples share."""

import os

import pytest

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"


@pytest.fixture(autouse=True)
def _docstring_examples(request: pytest.FixtureRequest, doctest_namespace: dict[str, object]) -> None:
    """An example may use `sv`, `np` and `pd` without importing them, and runs in an empty folder."""
    if not isinstance(request.node, pytest.DoctestItem):
        return
    import numpy as np
    import pandas as pd

    import sunvane as sv

    doctest_namespace.update(sv=sv, np=np, pd=pd)
    request.getfixturevalue("monkeypatch").chdir(request.getfixturevalue("tmp_path"))
