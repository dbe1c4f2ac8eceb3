import json
import subprocess
import sys
from pathlib import Path

import pandas as pd

DEMO = Path(__file__).resolve().parents[1] / "experiments" / "demo.py"


def test_the_demo_runs_the_main_job_from_an_empty_folder(tmp_path):
    run = subprocess.run([sys.executable, DEMO], cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    (folder,) = (tmp_path / "outputs").iterdir()
    results = {file.parent.name: json.loads(file.read_text("utf-8")) for file in folder.glob("*/result.json")}

    stations = results["anfis"]["stations"].values()
    assert [scores["n"] for scores in stations] == [27] * 4
    assert sum(scores["rmse"] for scores in stations) / 4 < 3.43  # Hossain 2017, table 4.4, best for each station
    assert list(pd.read_csv(folder / "solar" / "predictions.csv")["split"]) == ["test"] * 8760
    assert max(results[year]["lpsp"] for year in ("predicted", "recorded")) <= 0.01
    assert results["checked"]["design"] == results["predicted"]["design"]
