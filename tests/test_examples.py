import re
import runpy
import warnings
from pathlib import Path

import sunvane as sv

EXAMPLE = Path(__file__).resolve().parents[1] / "examples/from_a_dataframe_to_a_design.py"


def test_the_example_sizes_a_system_by_public_names_and_writes_only_what_it_asks_for(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with warnings.catch_warnings(action="ignore", category=sv.SunvaneWarning):
        names = runpy.run_path(str(EXAMPLE))
    assert set(re.findall(r"\bsv\.(\w+)", EXAMPLE.read_text(encoding="utf-8"))) <= set(sv.__all__)
    assert names["winner"].scores["test"]["rmse"] < names["winner"].baselines["climatology"]["rmse"]
    assert names["best"].summary["assured_lpsp"] <= names["case"].constraints.max_lpsp
    assert names["trace"].design == names["best"].design
    assert [file.name for file in tmp_path.iterdir()] == ["hardest_week.png"]
