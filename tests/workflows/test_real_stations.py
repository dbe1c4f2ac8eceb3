import json

import pytest

from sunvane.cli import main


def test_daily_sun_at_basel_beats_the_angstrom_prescott_line(real_data, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    station = real_data / "stations" / "basel_daily.csv"
    assert main(["train", "task=solar", f"data.path={station}", "site.latitude=47.541", "out=run"]) == 0
    result = json.loads((tmp_path / "run" / "result.json").read_text(encoding="utf-8"))
    line = result["baselines"]["angstrom_prescott"]["rmse"]
    assert line == pytest.approx(0.47, abs=0.01)  # kWh/m²/day, from an independent fit on the same split
    assert result["test"]["rmse"] < line
