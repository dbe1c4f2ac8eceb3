"""What a forecast tells of an ANFIS whose rules fire on some of its inputs."""

import re

import pandas as pd
import pytest

import sunvane as sv


def test_a_committee_is_saved_with_its_rules_and_memberships_but_no_fis_file(station_csv, tmp_path):
    days = pd.read_csv(station_csv, parse_dates=["time"])
    model = sv.Forecaster("solar", premise_inputs=1, rules="kmeans", n_rules=2, iterations=5)
    result = sv.cross_validate(model, days, site=sv.Site(45))
    result.save(tmp_path)
    rules = (tmp_path / "rules.txt").read_text(encoding="utf-8")
    weights = [int(percent) for percent in re.findall(r"weight (\d+)%", rules)]
    assert "System 5 of 5" in rules
    assert (len(weights), sum(weights)) == (10, pytest.approx(100, abs=5))
    assert len(result.plot_memberships().axes) == 1
    assert not list(tmp_path.glob("*.fis"))
