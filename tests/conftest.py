import os
from pathlib import Path

import pytest

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ["SUNVANE_WORKERS"] = "1"  # the tests themselves fill the cores
os.environ.pop("SUNVANE_SCHEDULER", None)
os.environ.pop("MLFLOW_TRACKING_URI", None)  # tests must never write to a team's server


@pytest.fixture(scope="session")
def real_data():
    """The folder of real station files, which their publishers' terms keep out of the repository."""
    root = Path(__file__).resolve().parents[1]
    folder = root / os.environ.get("SUNVANE_TEST_DATA", "../shared/data")
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"no real data at {folder}; set SUNVANE_TEST_DATA")
    return folder.resolve()
