import os
from pathlib import Path

import pytest

os.environ["SUNVANE_WORKERS"] = "1"  # the tests themselves fill the cores
os.environ.pop("SUNVANE_SCHEDULER", None)
os.environ.pop("MLFLOW_TRACKING_URI", None)  # tests must never write to a team's server

# The village in one year, under one strategy, with two of its sizes fixed. It is sized in a tenth of the time.
QUICK_CHANGES = {
    "dispatch.strategy": "load_following",
    "pv.degradation": 0,
    "battery.end_of_life_capacity": 1,
    "converter.search": None,
    "generators.0.search": None,
}


@pytest.fixture(scope="session")
def real_data():
    """The folder of real station files, which their publishers' terms keep out of the repository."""
    root = Path(__file__).resolve().parents[1]
    folder = root / os.environ.get("SUNVANE_TEST_DATA", "../shared/data")
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop(f"no real data at {folder}; set SUNVANE_TEST_DATA")
    return folder.resolve()


@pytest.fixture(scope="session")
def station_csv(tmp_path_factory):
    """Three invented years of days at 45° north."""
    import numpy as np
    import pandas as pd

    from sunvane.resource import sun

    random, days = np.random.default_rng(0), pd.date_range("2017", "2019-12-31", name="time")
    clear, warm = random.beta(1.5, 1.2, len(days)), 12 - 9 * np.cos(2 * np.pi * days.day_of_year / 365)
    clearness = 0.22 + 0.5 * clear + random.normal(0, 0.03, len(days))
    columns = {
        "irradiation": clearness * sun.extraterrestrial_irradiation(days.day_of_year, 45),
        "sunshine": 0.9 * clear * sun.day_length(days.day_of_year, 45),
        "wind_speed": (6 - 2 * clear) * random.gamma(8, 1 / 8, len(days)),
        "temp_air": warm + random.normal(0, 2, len(days)),
    }
    file = tmp_path_factory.mktemp("station") / "station.csv"
    pd.DataFrame(columns, days).round(2).to_csv(file)
    return file


@pytest.fixture(scope="session")
def station(station_csv):
    import sunvane as sv

    return sv.read_table(station_csv, site=sv.Site(45, 8), wind_height=10)


@pytest.fixture(scope="session")
def quick_case():
    """For tests that need a design, but are not about sizing."""
    import sunvane as sv

    return sv.Case.example("village").with_changes(QUICK_CHANGES)


@pytest.fixture(scope="session")
def quick_keys():
    """The keys that make a command's case the `quick_case`."""
    return tuple(f"case.{key}={'null' if value is None else value}" for key, value in QUICK_CHANGES.items())
