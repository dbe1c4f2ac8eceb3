import numpy as np
import pandas as pd
import pytest

from sunvane import ANFIS, ANFISRegressor, SunvaneError, Wavelet, cli
from sunvane.models import BoostedTrees, from_state, model_kind, to_state
from sunvane.models.tnarx import NARXRegressor, Settings

BILLION = 10**9


def rows(n_rows=200, n_inputs=2):
    inputs = pd.DataFrame(np.random.default_rng(0).uniform(-1, 1, (n_rows, n_inputs))).add_prefix("x")
    return inputs, inputs["x0"] ** 2


@pytest.mark.parametrize(
    ("model", "settings"),
    [
        ("anfis", {"n_mfs": BILLION}),
        ("anfis", {"n_mfs": [2, BILLION], "rules": "grid"}),
        ("anfis", {"n_mfs": 200, "rules": "grid"}),
        ("anfis", {"n_rules": BILLION, "rules": "kmeans"}),
        ("anfis", {"iterations": BILLION}),
        ("anfis", {"batch_size": BILLION, "tuner": "adam"}),
        ("anfis", {"tuner": "adam", "batch_size": 1, "iterations": 10**6}),
        ("anfis_pso", {"population": BILLION}),
        ("anfis_de", {"population": 10**5, "iterations": 10**5}),
        ("anfis_pso", {"population": 10**5, "rules": "kmeans", "n_rules": 40, "ridge": 1, "premise_penalty": 1}),
        ("anfis_ga", {"rules": "grid", "ga": {"mutation_share": 10**6}}),
        ("tnarx", {"narx": {"hidden": BILLION}}),
        ("tnarx", {"narx": {"delays": BILLION}}),
        ("tnarx", {"narx": {"iterations": BILLION}}),
        ("tnarx", {"narx": {"population": BILLION}}),
        ("tnarx", {"narx": {"trainer": "lion", "population": 10**5, "iterations": 10**5}}),
        ("tnarx", {"narx": {"trainer": "lion", "population": 10**4, "hidden": 10**4}}),
        ("tnarx", {"narx": {"trainer": "lion", "population": 10**4}}),
        ("tnarx", {"narx": {"trainer": "lion", "lion": {"prides": BILLION}}}),
        ("sklearn", {"regressor": "sklearn.ensemble.RandomForestRegressor", "params": {"n_estimators": BILLION}}),
        ("sklearn", {"regressor": "sklearn.neural_network.MLPRegressor", "params": {"hidden_layer_sizes": [BILLION]}}),
    ],
    ids=str,
)
def test_an_absurd_setting_is_refused_with_its_limit(model, settings):
    kind = model_kind(model)
    with pytest.raises(SunvaneError, match="limit"):
        kind.build(kind.defaults | settings, 0, "cpu").fit(*rows())


@pytest.mark.parametrize(
    ("estimator", "n_rows", "n_inputs"),
    [
        (ANFISRegressor(), 5, 2001),
        (ANFISRegressor(rules="kmeans", n_rules=256), 300, 100),
        (ANFISRegressor(rules="subtractive"), 200, 100),
        (ANFISRegressor(rules="grid", n_mfs=256), 5, 2000),
        (NARXRegressor(Settings(hidden=10_000)), 100_001, 1),
    ],
)
def test_a_setting_that_is_absurd_for_the_data_is_refused(estimator, n_rows, n_inputs):
    with pytest.raises(SunvaneError, match="limit"):
        estimator.fit(*rows(n_rows, n_inputs))


@pytest.mark.parametrize(
    "arguments",
    [
        {"n_inputs": BILLION},
        {"n_inputs": 30},
        {"n_inputs": 2, "n_mfs": BILLION},
        {"n_inputs": 2, "n_rules": BILLION},
        {"n_inputs": 100_000, "n_rules": 256},
    ],
)
def test_an_absurd_layer_is_refused(arguments):
    with pytest.raises(SunvaneError, match="limit"):
        ANFIS(**arguments)


def test_the_largest_grid_is_allowed():
    assert ANFIS(8, n_mfs=2).n_rules == 256


def test_an_absurd_wavelet_level_is_refused():
    with pytest.raises(SunvaneError, match="limit of 10"):
        Wavelet(level=BILLION)


@pytest.mark.parametrize("grid", [True, False])
def test_a_saved_anfis_that_states_an_absurd_size_is_refused(grid):
    kind, state, arrays = to_state(ANFISRegressor(rules="grid", iterations=1).fit(*rows()))
    state["rulebase"] |= {"counts": [BILLION, BILLION], "grid": grid}
    with pytest.raises(SunvaneError, match="limit"):
        from_state(kind, state, arrays, "cpu", trust=False)


@pytest.mark.parametrize(
    ("estimator", "name", "values"),
    [
        (NARXRegressor(Settings(iterations=1)), "weights/input_weights", np.empty((0, BILLION))),
        (NARXRegressor(Settings(iterations=1)), "weights/feedback_weights", np.empty((BILLION, 0))),
        (NARXRegressor(Settings(iterations=1)), "weights/output_bias", np.empty((0, BILLION))),
        (BoostedTrees(), "depths_", np.full(100, BILLION)),
    ],
)
def test_a_saved_array_that_states_an_absurd_size_is_refused(estimator, name, values):
    kind, state, arrays = to_state(estimator.fit(*rows()))
    with pytest.raises(SunvaneError, match="limit"):
        from_state(kind, state, arrays | {name: values}, "cpu", trust=False)


@pytest.mark.parametrize(("model", "key"), [("anfis_pso", "model.population"), ("tnarx", "model.narx.hidden")])
def test_a_command_names_the_key_and_its_limit(model, key, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert cli.main(["train", f"model={model}", f"{key}={BILLION}", "data.station=mersing"]) == 2
    message = " ".join(capsys.readouterr().err.split())
    assert f"{key} must be a whole number" in message
    assert "limit" in message
