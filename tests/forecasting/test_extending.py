"""A new model and a new task each take one new file and its YAML."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import sunvane
from sunvane._files import bundled

NEW_FILES = {
    "models/catalogue/lasso.py": """
from sunvane.models import ModelKind

def build(settings, seed, device):
    from sklearn.linear_model import Lasso

    return Lasso(**settings["params"], random_state=seed)

MODEL = ModelKind("lasso", build, defaults={"params": {"alpha": 1e-6}})
""",
    "conf/model/lasso.yaml": "name: lasso\nparams: {alpha: 1.0e-6}\n",
    "forecasting/tasks/temperature.py": """
from sunvane.forecasting.features import Feature
from sunvane.forecasting.tasks import TaskKind

TASK = TaskKind(
    name="temperature",
    target="temp_air",
    features=(Feature("relative_humidity"),),
    gives_away=("temp_",),
    lowest=-90,
)
""",
    "conf/task/temperature.yaml": "name: temperature\n",
}
SCRIPT = """
import pandas as pd
import sunvane as sv
from sunvane.cli import main

assert main("train task=temperature model=lasso data.path=days.csv out=trained".split()) == 0
assert main("predict model=trained data.path=days.csv out=by_command".split()) == 0

days = pd.read_csv("days.csv")
sv.Forecaster("temperature", "lasso").fit(days).save("saved")
sv.load_model("saved").predict(days.drop(columns="temp_air")).to_csv("by_python.csv")
"""


def test_a_new_model_and_a_new_task_train_save_load_and_predict(tmp_path):
    package = tmp_path / "site" / "sunvane"
    shutil.copytree(Path(sunvane.__file__).parent, package)
    shutil.copytree(bundled("conf"), package / "conf", dirs_exist_ok=True)
    for name, text in NEW_FILES.items():
        (package / name).write_text(text, encoding="utf-8")
    humidity = np.random.default_rng(0).uniform(30, 95, 200).round()
    temperature = 30 - 0.5 * humidity  # it falls below 0, unlike any built-in target
    days = {"time": pd.date_range("2020", periods=200), "relative_humidity": humidity, "temp_air": temperature}
    pd.DataFrame(days).to_csv(tmp_path / "days.csv", index=False)

    environment = os.environ | {"PYTHONPATH": str(package.parent)}
    subprocess.run([sys.executable, "-c", SCRIPT], cwd=tmp_path, env=environment, check=True)

    result = json.loads((tmp_path / "trained" / "result.json").read_text(encoding="utf-8"))
    assert (result["task"], result["model"], result["unit"]) == ("temperature", "lasso", "°C")
    for file in ("by_command/predictions.csv", "by_python.csv"):
        assert pd.read_csv(tmp_path / file)["predicted"].to_numpy() == pytest.approx(temperature, abs=1e-3)
