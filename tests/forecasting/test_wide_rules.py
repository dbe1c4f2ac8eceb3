"""What a forecast tells of an ANFIS whose rules fire on some of its inputs."""

import re

import pytest

import sunvane as sv


@pytest.mark.parametrize("name", ["anfis", "blend"])
def test_the_rules_and_memberships_are_saved_and_a_file_for_matlab_only_of_a_whole_model(name, station, tmp_path):
    model = sv.Forecaster("solar", name, premise_inputs=1, iterations=5, interval=None)
    result = sv.cross_validate(model, station, rank_instruments=False)
    result.save(tmp_path)
    rules = (tmp_path / "rules.txt").read_text(encoding="utf-8")
    weights = [int(percent) for percent in re.findall(r"weight (\d+)%", rules)]
    assert (len(weights), sum(weights)) == (16, pytest.approx(100, abs=5))
    assert len(result.plot_memberships().axes) == 1
    assert ("part of a blend" in rules) == (name == "blend")
    assert (tmp_path / "model.fis").exists() == (name == "anfis")
