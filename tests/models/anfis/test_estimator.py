import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import torch
from _mackey_glass import series, task
from sklearn.metrics import root_mean_squared_error
from sklearn.utils.estimator_checks import check_estimator

from sunvane import ANFISRegressor, SunvaneError, SunvaneWarning
from sunvane.models import from_state, to_state

every_tuner = pytest.mark.parametrize("tuner", ["hybrid", "adam", "pso", "ga", "de"])
every_source = pytest.mark.parametrize("rules", ["auto", "grid", "kmeans", "fcm", "subtractive"])
QUICK = {"iterations": 4, "population": 8}
NOISE = 0.05


def wave(n_rows=300, seed=0):
    rng = np.random.default_rng(seed)
    x = rng.uniform(-1, 1, (n_rows, 2))
    return x, np.sin(2.5 * x[:, 0]) * x[:, 1] + rng.normal(0, NOISE, n_rows)


def error_on_new_rows(model):
    x, y = wave(1000, seed=1)
    return root_mean_squared_error(y, model.predict(x))


@every_tuner
@pytest.mark.filterwarnings("ignore::sunvane.SunvaneWarning", "ignore::sklearn.exceptions.SkipTestWarning")
def test_passes_scikit_learns_checks(tuner):
    results = check_estimator(ANFISRegressor(tuner=tuner, **QUICK))
    assert {result["check_name"] for result in results if result["status"] != "passed"} <= {"check_array_api_input"}


def test_reaches_jangs_published_error_on_mackey_glass():
    assert series() == pytest.approx(series(steps_per_unit=20), abs=1e-4)  # the series is the equation's solution
    data = task()
    model = ANFISRegressor(n_mfs=2, membership="bell", rules="grid").fit(data["x_train"], data["y_train"])
    assert root_mean_squared_error(data["y_test"], model.predict(data["x_test"])) <= 0.0015


@every_tuner
def test_every_tuner_alone_comes_near_the_noise(tuner):
    x, y = wave()
    model = ANFISRegressor(rules="kmeans", n_rules=4, tuner=tuner, polish=False).fit(x, y)
    assert error_on_new_rows(model) < 1.6 * NOISE
    assert model.history_[-1] < 0.8 * model.history_[0]
    assert model.history_[-1] == pytest.approx(root_mean_squared_error(y, model.predict(x)))


@every_source
def test_every_source_of_rules_comes_near_the_noise(rules):
    assert error_on_new_rows(ANFISRegressor(rules=rules).fit(*wave())) < 1.6 * NOISE


@pytest.mark.parametrize("membership", ["gaussian", "triangular", "trapezoidal", "sigmoid", ["sigmoid", "bell"]])
@pytest.mark.parametrize("order", [0, 1])
def test_every_membership_and_order_comes_near_the_noise(membership, order):
    model = ANFISRegressor([5, 3], membership, "grid", order=order).fit(*wave())
    assert model.structure_["n_rules"] == 15
    assert error_on_new_rows(model) < 1.6 * NOISE


def test_subtractive_clustering_counts_separate_clouds():
    x = np.repeat([[0, 0], [5, 9], [9, 1]], 40, axis=0) + np.random.default_rng(0).normal(0, 0.2, (120, 2))
    assert ANFISRegressor(rules="subtractive").fit(x, x[:, 0]).structure_["n_rules"] == 3


def test_auto_does_not_fit_noise():
    rng = np.random.default_rng(0)
    model = ANFISRegressor().fit(rng.normal(size=(400, 4)), rng.normal(size=400))
    assert model.predict(rng.normal(size=(1000, 4))).std() < 0.2


@pytest.mark.parametrize("consequents", ["solve", "search"])
def test_the_error_before_the_polish_is_that_of_the_swarm_alone(consequents):
    x, y = wave()
    settings = {"rules": "grid", "tuner": "pso", "consequents": consequents, **QUICK}
    alone, polished = (ANFISRegressor(polish=polish, **settings).fit(x, y) for polish in (False, True))
    assert polished.rmse_before_polish_ == pytest.approx(root_mean_squared_error(y, alone.predict(x)))
    assert polished.history_[-1] < polished.rmse_before_polish_


def test_units_do_not_matter():
    x, y = wave()
    rescaled = x * [1e-9, 1e6] + [0, 3e7]
    plain = ANFISRegressor(rules="grid").fit(x, y).predict(x)
    assert ANFISRegressor(rules="grid").fit(rescaled, y * 1e200).predict(rescaled) / 1e200 == pytest.approx(
        plain, abs=1e-5
    )


@pytest.mark.parametrize("seed", range(3))
def test_with_given_penalties_the_order_of_the_rows_does_not_matter(seed):
    x, y = wave(seed=seed)
    order = np.random.default_rng(seed).permutation(len(y))
    model = ANFISRegressor(rules="grid", ridge=1e-4, premise_penalty=1e-4)
    in_order = model.fit(x, y).predict(x)
    assert model.fit(x[order], y[order]).predict(x) == pytest.approx(in_order, abs=1e-6)


def test_a_whole_weight_is_a_repeated_row():
    x, y = wave()
    counts = np.random.default_rng(0).integers(0, 4, len(y))
    model = ANFISRegressor(rules="grid", ridge=1e-4, premise_penalty=1e-4)
    weighted = model.fit(x, y, counts).predict(x)
    assert model.fit(x.repeat(counts, axis=0), y.repeat(counts)).predict(x) == pytest.approx(weighted, abs=1e-6)


@every_tuner
@every_source
def test_stays_exact_on_degenerate_data(tuner, rules):
    line = np.linspace(0, 1, 30)
    model = ANFISRegressor(rules=rules, tuner=tuner, **QUICK)
    for x, y, tolerance in [
        (np.column_stack([line, 2 * line, np.full(30, 7.0)]), line, 1e-3),
        (line[:, None], np.full(30, 3.0), 1e-9),
        (np.ones((30, 2)), line, 0.5 + 1e-9),
        (np.array([[1.0, 2.0]]), np.array([5.0]), 1e-9),
        (np.array([[1.0], [2.0]]), np.array([0.0, 1.0]), 0.1),
    ]:
        assert model.fit(x, y).predict(x) == pytest.approx(y, abs=tolerance)


@pytest.mark.parametrize("membership", ["bell", "gaussian", "triangular"])
def test_far_input_is_named_and_extrapolated(membership):
    x = pd.DataFrame(wave()[0], columns=["humidity", "pressure"])
    model = ANFISRegressor(membership=membership, rules="grid").fit(x, 2 * x.pressure)
    with pytest.warns(SunvaneWarning, match="'pressure' is far outside") as caught:
        predicted = model.predict(pd.DataFrame({"humidity": [0.0], "pressure": [1e4]}))
    assert len(caught) == 1
    assert predicted == pytest.approx([2e4], rel=0.05)


@every_tuner
def test_the_seed_decides_the_model(tuner):
    x, y = wave()
    settings = {"rules": "kmeans", "tuner": tuner, "batch_size": 64, **QUICK}
    first, again, other = (ANFISRegressor(random_state=s, **settings).fit(x, y).predict(x) for s in (1, 1, 2))
    assert np.array_equal(first, again)
    assert tuner == "hybrid" or not np.array_equal(first, other)


def test_leaves_no_file_and_keeps_the_callers_logging_and_random_state(tmp_path):
    script = """
import logging, random, numpy as np, torch
logging.basicConfig(level=logging.ERROR)
state = lambda: (
    logging.root.handlers[:], logging.root.level, random.getstate(), np.random.get_state()[1].tolist(),
    np.random.get_state()[2], torch.get_rng_state().tolist(), torch.get_num_threads(), torch.is_grad_enabled(),
)
from sunvane import ANFISRegressor
before = state()
x = np.linspace(-1, 1, 60)[:, None]
for tuner in ("hybrid", "adam", "pso", "ga", "de"):
    ANFISRegressor(tuner=tuner, iterations=2, random_state=None).fit(x, x[:, 0] ** 2).predict(x)
assert state() == before
"""
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")
    assert not list(tmp_path.iterdir())


def test_fits_under_inference_mode_and_the_module_keeps_the_users_units():
    x, y = wave()
    with torch.inference_mode():
        model = ANFISRegressor(rules="grid").fit(100 * x, 10 * y)
    output = model.module_(torch.tensor(100 * x, device=model.device_))
    assert output.requires_grad
    assert output.detach().cpu().numpy()[:, 0] == pytest.approx(model.predict(100 * x))


@pytest.mark.parametrize("rules", ["grid", "fcm"])
def test_survives_storage_as_json_and_arrays(rules):
    x, y = wave()
    table = pd.DataFrame(x, columns=["a", "b"])
    model = ANFISRegressor(np.array([3, 2]), ("bell", "sigmoid"), rules).fit(table, y)
    kind, state, arrays = to_state(model)
    loaded = from_state(kind, json.loads(json.dumps(state)), arrays, "auto", trust=False)
    assert np.array_equal(loaded.predict(table), model.predict(table))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"rules": "grid", "n_mfs": 40}, "1,600 rules.*rules='kmeans'"),
        ({"rules": "kmeans", "n_rules": 999}, "n_rules.*256, not 999"),
        ({"rules": "subtractive", "radius": 1e-3}, "radius"),
        ({"membership": "round"}, "'round'"),
        ({"n_mfs": [2, 2, 2]}, "3 values for 2 inputs"),
        ({"n_mfs": 0}, "n_mfs"),
        ({"rules": "kmean"}, "Did you mean kmeans"),
        ({"tuner_options": "fast"}, "must be a dict"),
        ({"random_state": -1}, "random_state"),
        ({"tuner": "sgd"}, "'sgd'"),
        ({"order": 2}, "order"),
        ({"ridge": -1}, "ridge"),
        ({"iterations": 1.5}, "iterations"),
        ({"device": "abacus"}, "'abacus'"),
        ({"device": "cuda:99"}, "device='cpu'"),
        ({"rules": "grid", "tuner": "de", "tuner_options": {"inertia": 1}}, "no option 'inertia'"),
    ],
)
def test_a_bad_setting_is_named(settings, cause):
    with pytest.raises(SunvaneError, match=cause):
        ANFISRegressor(**settings).fit(*wave())
