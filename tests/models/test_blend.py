import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

from sunvane import ANFISRegressor, SunvaneError
from sunvane.models import Blend, Ridge, from_state, to_state
from sunvane.models._light_predictor import LinearPredictor
from sunvane.models.blend import _estimator
from sunvane.models.blend._weights import weight_by_pinball_loss, weight_by_squared_error

LIGHT_PREDICTION = """
import json, sys
import numpy as np
from sunvane.models import from_state

state = json.loads(open("state.json").read())
blend = from_state("blend", state, dict(np.load("arrays.npz")), "cpu", False, predict_only=True)
inputs = np.load("inputs.npy")
np.save("predicted.npy", np.column_stack([blend.predict(inputs), blend.predict_quantiles(inputs)]))
assert not {"torch", "sklearn"} & set(sys.modules)
"""
INPUTS = pd.DataFrame(np.random.default_rng(0).uniform(size=(150, 2)), columns=["a", "b"])
TARGET = INPUTS["a"] + np.random.default_rng(1).normal(0, 0.1, 150)


def quick_anfis():
    return ANFISRegressor(rules="kmeans", n_rules=2, iterations=20, ridge=0.01, premise_penalty=0.1, committee=False)


@pytest.fixture(scope="module")
def blend():
    return Blend(quick_anfis(), quantiles=[0.1, 0.9], device="cpu").fit(INPUTS, TARGET)


def test_the_weight_of_the_mean_is_that_of_least_squares_between_0_and_1():
    ones = np.ones(2)
    assert weight_by_squared_error(ones, 0 * ones, np.array([0, 1]), np.array([7, 3])) == 0.3
    assert weight_by_squared_error(ones, 0 * ones, 2 * ones, ones) == 1
    assert weight_by_squared_error(ones, ones, 2 * ones, ones) == 0.5


def test_the_weight_of_a_quantile_puts_it_at_its_level():
    target = np.linspace(0, 1, 1001)
    ones = np.ones((1001, 1))
    assert weight_by_pinball_loss(ones, 0 * ones, target, np.ones(1001), np.array([0.8])) == 0.8
    assert weight_by_pinball_loss(ones, 0 * ones, target, target, np.array([0.25])) == 0.5  # the density 2y


def test_a_blend_is_the_weighted_mean_of_its_members(blend):
    for name, method in [("mean", "predict"), ("quantiles", "predict_quantiles")]:
        members = [getattr(member, method)(INPUTS) for member in (blend.anfis_, blend.trees_)]
        expected = np.average(members, axis=0, weights=[blend.weights_[name], 1 - blend.weights_[name]])
        assert getattr(blend, method)(INPUTS) == pytest.approx(expected)
    assert blend.weights_["mean"] > 0.5  # A plane suits the ANFIS.


def test_a_refit_keeps_the_weights_and_validates_nothing(blend, monkeypatch):
    monkeypatch.delattr(_estimator, "_validation_splits")
    refit = clone(blend).set_params(**blend._settings_for_refit(same_inputs=False))
    assert refit.fit(INPUTS[["a"]], TARGET).weights_ == blend.weights_


def test_a_stored_blend_predicts_the_same_without_torch_or_scikit_learn(blend, tmp_path):
    kind, state, arrays = to_state(blend)
    expected = np.column_stack([blend.predict(INPUTS), blend.predict_quantiles(INPUTS)])
    loaded = from_state(kind, state, arrays, "cpu", trust=False)
    np.testing.assert_array_equal(loaded.predict_quantiles(INPUTS), expected[:, 1:])

    (tmp_path / "state.json").write_text(json.dumps(state, allow_nan=False))
    np.savez(tmp_path / "arrays.npz", **arrays)
    np.save(tmp_path / "inputs.npy", INPUTS.to_numpy())
    subprocess.run([sys.executable, "-c", LIGHT_PREDICTION], cwd=tmp_path, check=True)
    assert np.load(tmp_path / "predicted.npy") == pytest.approx(expected, abs=1e-5)


def test_a_light_predictor_gives_the_saved_line_and_checks_its_inputs():
    _, state, arrays = to_state(Ridge().fit(INPUTS, 2 * INPUTS["a"] + 1))
    line = LinearPredictor(state, arrays)
    assert line.predict([[3, 0]]) == pytest.approx([7])
    for inputs, cause in [(INPUTS[["b", "a"]], "in that order"), ([[1]], "shape"), ([[1, np.nan]], "missing")]:
        with pytest.raises(SunvaneError, match=cause):
            line.predict(inputs)


@pytest.mark.parametrize("weights", [{"mean": 1.5}, {"median": 0.5}, 0.5])
def test_weights_that_are_no_shares_are_refused(weights):
    with pytest.raises(SunvaneError, match="weights must be"):
        Blend(weights=weights).fit(INPUTS, TARGET)
