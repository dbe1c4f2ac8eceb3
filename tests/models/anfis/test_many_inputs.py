"""Rules that fire on a few inputs, quantiles, gaps, categories and several outputs."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import torch
from scipy.stats import norm
from sklearn.base import clone
from sklearn.metrics import mean_pinball_loss, root_mean_squared_error

from sunvane import ANFIS, ANFISRegressor, SunvaneError, SunvaneWarning
from sunvane.models import from_state, to_state
from sunvane.models.anfis import pinball_loss

LEVELS = [0.05, 0.25, 0.5, 0.75, 0.95]
NOISE = 0.2
QUICK = {"iterations": 5, "ridge": 0.1}


def wide_table(n_rows, seed=0):
    """Forty inputs and the true mean. It bends along x17, and x31 sets the slope of x5."""
    x = pd.DataFrame(np.random.default_rng(seed).uniform(-2, 2, (n_rows, 40))).add_prefix("x")
    return x, np.tanh(2 * x["x17"]) + 0.5 * x["x31"] * x["x5"] + 0.3 * x["x2"] - 0.2 * x["x39"]


def reloaded(model, **options):
    kind, state, arrays = to_state(model)
    return from_state(kind, json.loads(json.dumps(state, allow_nan=False)), arrays, "cpu", trust=False, **options)


@pytest.fixture(scope="module")
def wide_model():
    x, mean = wide_table(2500)
    return ANFISRegressor().fit(x, mean + np.random.default_rng(1).normal(0, NOISE, len(x)))


@pytest.fixture(scope="module")
def mixed():
    """A table with text, booleans and gaps, and a model of two outputs with quantiles."""
    random = np.random.default_rng(0)
    x = pd.DataFrame({"speed": random.uniform(0, 1, 600), "site": random.choice(["north", "south", "bay"], 600)})
    x["is_iced"] = random.random(600) < 0.3
    x["gauge"] = np.where(random.random(600) < 0.3, np.nan, random.normal(size=600))
    power = x["speed"] * x["site"].map({"north": 1, "south": 3, "bay": 2}) - x["is_iced"]
    y = np.column_stack([power, 100 * x["gauge"].fillna(5)])
    return x, y, ANFISRegressor(quantiles=[0.1, 0.9]).fit(x, y)


def test_forty_inputs_are_fitted_to_within_the_noise(wide_model):
    x, mean = wide_table(1000, seed=2)
    assert root_mean_squared_error(mean, wide_model.predict(x)) < NOISE  # A plane errs by 0.73.
    assert set(wide_model.structure_["premise_inputs"][:3]) == {"x5", "x17", "x31"}


def test_the_rules_of_forty_inputs_are_short_and_say_what_is_left_out(wide_model):
    sentences = wide_model.describe()
    assert len(sentences) == wide_model.structure_["n_rules"]
    assert all(sentence.count("×") == 5 and "35 smaller terms, left out" in sentence for sentence in sentences)
    assert all(sentence.count(" is ") <= 12 for sentence in sentences)


def test_a_refit_searches_no_ridge_and_predicts_alike(wide_model):
    x, mean = wide_table(1500, seed=3)
    refit = clone(wide_model).set_params(**wide_model._settings_for_refit(same_inputs=True)).fit(x, mean)
    assert refit.structure_["validation_rmse"] is None
    assert root_mean_squared_error(wide_model.predict(x), refit.predict(x)) < NOISE


def test_a_refit_on_fewer_inputs_does_not_ask_for_a_column_that_is_gone():
    x, y = wide_table(200)
    model = ANFISRegressor(premise_inputs=["x17", "x31"], **QUICK).fit(x, y)
    refit = clone(model).set_params(**model._settings_for_refit(same_inputs=False)).fit(x.drop(columns="x17"), y)
    assert len(refit.structure_["premise_inputs"]) == 2


def test_quantiles_are_those_of_a_normal_whose_spread_varies():
    random = np.random.default_rng(0)
    x = random.uniform(-1, 1, (5000, 3))
    mean = np.sin(2 * x[:, 0])
    deviation = 0.1 + 0.4 * x[:, 1] ** 2
    model = ANFISRegressor(quantiles=LEVELS).fit(x, random.normal(mean, deviation))
    truth = norm.ppf(LEVELS, mean[:, None], deviation[:, None])
    assert np.abs(model.predict_quantiles(x) - truth).mean() < 0.04  # A constant spread errs by 0.1.
    assert root_mean_squared_error(mean, model.predict(x)) < 0.04  # The noise is 0.26.
    with pytest.warns(SunvaneWarning, match="far outside"):
        assert (np.diff(model.predict_quantiles(100 * x)) >= 0).all()


def test_the_mean_of_a_skewed_target_is_not_its_median():
    random = np.random.default_rng(0)
    x = random.uniform(size=(3000, 1))
    model = ANFISRegressor(quantiles=[0.5], committee=False).fit(x, random.exponential(size=3000))
    assert model.predict(x).mean() == pytest.approx(1, abs=0.05)
    assert model.predict_quantiles(x).mean() == pytest.approx(np.log(2), abs=0.05)


def test_weights_count_in_both_losses_unless_the_quantiles_have_their_own():
    x = np.zeros((400, 1))
    y = np.tile([0.0, 1.0], 200)
    model = ANFISRegressor(quantiles=[0.5], ridge=0.01).fit(x, y, sample_weight=1 + 3 * y)
    assert (model.predict(x)[0], model.predict_quantiles(x)[0, 0]) == pytest.approx((0.8, 1), abs=0.03)
    model.fit(x, y, sample_weight=1 + 3 * y, quantile_weight=4 - 3 * y)
    assert (model.predict(x)[0], model.predict_quantiles(x)[0, 0]) == pytest.approx((0.8, 0), abs=0.03)


def test_categories_gaps_and_two_outputs_are_learned(mixed):
    x, y, model = mixed
    assert (root_mean_squared_error(y, model.predict(x), multioutput="raw_values") < 0.05 * y.std(axis=0)).all()
    assert model.predict_quantiles(x).shape == (600, 2, 2)
    assert "× site=south" in " ".join(model.describe(["power", "rain"]))


def test_an_unseen_category_draws_a_warning_and_lies_among_the_others(mixed):
    x, _, model = mixed
    row = x.head(1).assign(speed=0.5, site="hill", is_iced=False)
    with pytest.warns(SunvaneWarning, match="'site' has a category that was not seen .* 'hill'"):
        assert 0.5 < model.predict(row)[0, 0] < 1.5


def test_a_new_gap_is_filled_from_an_input_that_moves_with_it():
    speed = np.linspace(0, 10, 200)
    x = pd.DataFrame({"low": speed, "high": 2 * speed + np.sin(40 * speed) / 10})
    model = ANFISRegressor().fit(x, x["high"])
    with pytest.warns(SunvaneWarning, match="'high' is missing in 1 of 1 rows"):
        assert model.predict(pd.DataFrame({"low": [9.0], "high": [np.nan]})) == pytest.approx(18, abs=0.2)


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"premise_inputs": ["x3", 7]}, {"premise_inputs": ["x3", "x7"], "rules": "committee"}),
        ({"premise_inputs": "all"}, {"premise_inputs": [f"x{number}" for number in range(40)]}),
        ({"premise_inputs": [1, 2], "n_mfs": [2, 3], "membership": ["bell", "sigmoid"]}, {"n_rules": 6}),
        ({"n_mfs": 3}, {"rules": "grid", "n_rules": 27}),
        ({"rules": "fcm", "n_rules": 3, "order": 0}, {"rules": "fcm", "n_rules": 3}),
        ({"rules": "subtractive", "premise_inputs": 2, "tuner": "adam"}, {"rules": "subtractive"}),
        ({"tuner": "de", "population": 6, "rules": "kmeans", "quantiles": LEVELS}, {"n_rules": 4}),
    ],
)
def test_explicit_settings_are_followed(settings, expected):
    structure = ANFISRegressor(**QUICK, **settings).fit(*wide_table(200)).structure_
    assert {key: structure[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"premise_inputs": "few"}, "must be auto, all, a count"),
        ({"premise_inputs": 0}, "must be auto, all, a count"),
        ({"premise_inputs": ["x177"]}, "Did you mean x17"),
        ({"premise_inputs": [40]}, "positions from 0 to 39"),
        ({"premise_inputs": ["x1", 1]}, "none twice"),
        ({"membership": ["bell", "bell"]}, "lists 2 values for 40 inputs"),
        ({"quantiles": [0.9, 0.1]}, "rising levels between 0 and 1"),
        ({"quantiles": [0, 0.5]}, "rising levels between 0 and 1"),
        ({"quantiles": 99}, "rising levels between 0 and 1"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(SunvaneError, match=message):
        ANFISRegressor(**settings).fit(*wide_table(200))


def test_quantiles_must_be_asked_for_before_the_fit(wide_model):
    with pytest.raises(SunvaneError, match="fitted without quantiles"):
        wide_model.predict_quantiles(wide_table(5)[0])


def test_a_column_of_times_is_refused():
    with pytest.raises(SunvaneError, match="'when' holds times"):
        ANFISRegressor().fit(pd.DataFrame({"when": pd.date_range("2020", periods=9), "x": 1.0}), np.arange(9))


def test_a_column_of_unique_text_is_refused():
    with pytest.raises(SunvaneError, match="'note' has 300 different values"):
        ANFISRegressor().fit(pd.DataFrame({"note": [f"day {n}" for n in range(300)]}), np.arange(300))


def test_a_committee_ends_on_one_system_that_is_written_exactly(wide_model, tmp_path):
    x, _ = wide_table(200)
    wide_model.to_fis(tmp_path / "wide.fis")
    assert wide_model.structure_["rules"] == "committee"
    assert ANFISRegressor.from_fis(tmp_path / "wide.fis").predict(x) == pytest.approx(wide_model.predict(x), abs=1e-9)


@pytest.mark.parametrize("predict_only", [False, True])
def test_a_stored_model_predicts_the_same(mixed, wide_model, predict_only):
    x, _, model = mixed
    loaded = reloaded(model, predict_only=predict_only)
    assert loaded.quantiles == [0.1, 0.9]
    assert loaded.predict(x) == pytest.approx(model.predict(x), abs=1e-9)
    assert loaded.predict_quantiles(x) == pytest.approx(model.predict_quantiles(x), abs=1e-9)
    far = 3 * wide_table(50)[0]
    with pytest.warns(SunvaneWarning, match="far outside"):
        assert reloaded(wide_model, predict_only=predict_only).predict(far) == pytest.approx(wide_model.predict(far))


@pytest.mark.parametrize(("rules", "order"), [("grid", 1), ("kmeans", 0)])
def test_numpy_repeats_every_membership_in_a_model_of_the_first_format(rules, order):
    x = np.random.default_rng(0).uniform(-1, 1, (150, 6))
    kinds = ["bell", "bell", "gaussian", "triangular", "trapezoidal", "sigmoid"]
    model = ANFISRegressor(2, kinds, rules, order=order, premise_penalty=0.01, **QUICK).fit(x, np.sin(x.sum(axis=1)))
    kind, state, arrays = to_state(model)
    del state["layout"], state["encoding"], state["n_columns"]
    light = from_state(kind, state, arrays, "cpu", trust=False, predict_only=True)
    assert light.predict(1.4 * x) == pytest.approx(model.predict(1.4 * x), abs=1e-9)


def test_predicting_alone_imports_nothing_heavy(mixed, tmp_path):
    x, _, model = mixed
    _, state, arrays = to_state(model)
    (tmp_path / "state.json").write_text(json.dumps(state))
    np.savez(tmp_path / "arrays.npz", **arrays)
    x.to_csv(tmp_path / "x.csv", index=False)
    script = """
import json, sys, numpy, pandas
from sunvane.models import from_state
model = from_state("anfis", json.load(open("state.json")), dict(numpy.load("arrays.npz")), "auto", False, True)
model.predict_quantiles(pandas.read_csv("x.csv"))
assert not {"torch", "sklearn", "numba"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_the_pinball_loss_is_scikit_learns():
    random = np.random.default_rng(0)
    target = random.normal(size=50)
    predicted = random.normal(size=(50, len(LEVELS)))
    expected = np.mean([mean_pinball_loss(target, predicted[:, n], alpha=level) for n, level in enumerate(LEVELS)])
    assert pinball_loss(torch.tensor(predicted), torch.tensor(target), LEVELS).item() == pytest.approx(expected)


def test_a_layer_fires_on_its_premise_inputs_and_reads_the_others():
    layer = ANFIS(4, premise_inputs=[2], n_outputs=2, quantiles=LEVELS)
    x = torch.tensor([[0.0, 0.0, 0.5, 0.0], [1.0, -1.0, 0.5, 2.0]])
    output = layer(x)
    assert output.shape == (2, 2, len(LEVELS))
    assert (output.diff(dim=-1) >= 0).all()
    assert torch.equal(*layer.firing_strengths(x))
    assert not torch.allclose(*output)


def test_a_layer_drops_the_condition_on_a_missing_input():
    layer = ANFIS(2, n_mfs=2)
    x = torch.tensor([[torch.nan, 0.0]], requires_grad=True)
    assert layer.firing_strengths(x).tolist() == [[0.25] * 4]
    output = layer(x)
    assert output.item() == pytest.approx(layer.consequents[:, 0].mean().item())
    output.backward()
    assert all(tensor.grad.isfinite().all() for tensor in (x, *layer.parameters()))
