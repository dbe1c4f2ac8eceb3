import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import scipy.io
import skops.io
from sklearn.datasets import load_files
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import Matern, WhiteKernel
from sklearn.preprocessing import FunctionTransformer

from sunvane import SunvaneError
from sunvane.models import SklearnAdapter, from_state, to_state

INPUTS = pd.DataFrame(np.random.default_rng(0).uniform(size=(40, 2)), columns=["a", "b"])
TARGET = 1 + INPUTS["a"] + INPUTS["b"] ** 2


def load(archive, trust):
    return from_state("skops", {}, {"archive": np.frombuffer(archive, np.uint8)}, "cpu", trust)


def assert_loads_without_trust(adapter):
    adapter.fit(INPUTS, TARGET, np.ones(len(TARGET)))
    loaded = from_state(*to_state(adapter), "cpu", trust=False)
    np.testing.assert_array_equal(loaded.predict(INPUTS), adapter.predict(INPUTS))


@pytest.mark.parametrize("function", [np.loadtxt, np.load, scipy.io.loadmat, load_files])
def test_a_function_of_numpy_scipy_or_scikit_learn_needs_trust(function):
    archive = skops.io.dumps(FunctionTransformer(function))  # Nothing here ever calls the function.
    with pytest.raises(SunvaneError, match=f"{function.__name__}, whose code would run.*trust=True"):
        load(archive, trust=False)
    assert load(archive, trust=True).pipeline_.func is function


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.ConvergenceWarning")
@pytest.mark.parametrize(
    ("path", "params"),
    [
        ("svm.SVR", {}),
        ("tree.DecisionTreeRegressor", {}),
        ("ensemble.RandomForestRegressor", {"n_estimators": 3}),
        ("ensemble.ExtraTreesRegressor", {"n_estimators": 3}),
        ("ensemble.AdaBoostRegressor", {"n_estimators": 3}),
        ("ensemble.BaggingRegressor", {"n_estimators": 3}),
        ("ensemble.GradientBoostingRegressor", {"n_estimators": 3, "loss": "huber"}),
        ("ensemble.HistGradientBoostingRegressor", {"max_iter": 3, "loss": "poisson"}),
        ("neighbors.KNeighborsRegressor", {}),
        ("neighbors.KNeighborsRegressor", {"algorithm": "ball_tree", "p": 1}),
        ("neural_network.MLPRegressor", {"max_iter": 3}),
        ("neural_network.MLPRegressor", {"max_iter": 3, "solver": "sgd"}),
        ("gaussian_process.GaussianProcessRegressor", {}),
        ("kernel_ridge.KernelRidge", {}),
        ("linear_model.ElasticNetCV", {}),
        ("linear_model.BayesianRidge", {}),
        ("linear_model.SGDRegressor", {}),
        ("linear_model.TweedieRegressor", {"power": 1.5}),
    ],
    ids=str,
)
def test_an_ordinary_regressor_loads_without_trust(path, params):
    assert_loads_without_trust(SklearnAdapter.named(f"sklearn.{path}", params, seed=0))


def test_a_gaussian_process_with_its_own_kernel_loads_without_trust():
    assert_loads_without_trust(SklearnAdapter(GaussianProcessRegressor(Matern() + WhiteKernel(), optimizer=None)))


def test_an_archive_that_grows_when_unpacked_is_refused():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        files.writestr("schema.json", " " * 100_000)
    with pytest.raises(SunvaneError, match="compressed"):
        load(archive.getvalue(), trust=False)
