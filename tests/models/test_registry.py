import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import safetensors.numpy
import yaml

from sunvane import SunvaneError, SunvaneWarning
from sunvane._files import bundled
from sunvane.models import (
    ComponentSum,
    Features,
    TaskOutline,
    baseline_kinds,
    catalogue,
    from_state,
    model_kind,
    model_names,
    to_state,
)

NETWORK_BASELINES = {"inverse_distance", "nearest_station", "terrain_regression"}
QUICK_SETTINGS = {
    "rules": "grid",
    "iterations": 2,
    "population": 6,
    "polish": False,
    "narx": {"iterations": 5},
    "regressor": "sklearn.svm.SVR",
}
RELEASED_STORED_KINDS = {
    "anfis": "anfis",
    "angstrom_prescott": "line",
    "boosted_trees": "trees",
    "climatology": "group_mean",
    "cubic_law": "line",
    "hargreaves_samani": "proportion",
    "persistence": "echo",
    "ridge": "line",
    "sklearn": "skops",
    "tnarx": "narx",
}

SHRUNK_MEAN = """
import numpy as np
from sklearn.base import BaseEstimator, RegressorMixin

from sunvane.models import ModelKind


class ShrunkMean(RegressorMixin, BaseEstimator):
    def __init__(self, share=1.0):
        self.share = share

    def fit(self, X, y, sample_weight=None):
        self.mean_ = float(np.average(y, weights=sample_weight))
        self.slopes_ = np.ones(X.shape[1])
        return self

    def predict(self, X):
        return self.share * self.mean_ + np.asarray(X) @ self.slopes_


MODEL = ModelKind("shrunk_mean", lambda settings, seed, device: ShrunkMean(**settings["params"]), {"params": {}})
"""

ONE_TREE = """
from sklearn.tree import DecisionTreeRegressor

from sunvane.models import ModelKind

MODEL = ModelKind("one_tree", lambda settings, seed, device: DecisionTreeRegressor(random_state=seed))
"""


@pytest.fixture
def inputs():
    return pd.DataFrame(np.random.default_rng(0).uniform(size=(60, 2)), columns=["a", "b"])


@pytest.fixture
def add_model(tmp_path, monkeypatch):
    monkeypatch.setattr(catalogue, "__path__", [*catalogue.__path__, str(tmp_path)])
    names = []

    def add(name, source):
        (tmp_path / f"{name}.py").write_text(source)
        names.append(name)

    yield add
    for name in names:
        sys.modules.pop(f"{catalogue.__name__}.{name}")


def stored_and_loaded(estimator):
    """The stored kind, and the estimator after a trip through JSON and safetensors."""
    kind, state, arrays = to_state(estimator)
    state = json.loads(json.dumps(state, allow_nan=False))
    weights = safetensors.numpy.save({name: np.ascontiguousarray(values) for name, values in arrays.items()})
    return kind, from_state(kind, state, safetensors.numpy.load(weights), "cpu", trust=False)


def test_every_model_has_a_yaml_file_and_every_yaml_file_a_model():
    files = {path.stem for path in bundled("conf").glob("model/*.yaml")}
    assert files - NETWORK_BASELINES == set(model_names())


@pytest.mark.parametrize("name", model_names())
def test_python_and_the_commands_have_the_same_defaults(name):
    shared = yaml.safe_load((bundled("conf") / "train.yaml").read_text(encoding="utf-8"))["model"]
    changed = yaml.safe_load((bundled("conf") / "model" / f"{name}.yaml").read_text(encoding="utf-8"))
    kind = model_kind(name)
    assert changed.pop("name") == kind.name == name
    assert set(changed) <= set(kind.defaults)
    assert kind.defaults == {key: (shared | changed)[key] for key in kind.defaults}


def test_reading_the_registry_imports_nothing_heavy():
    script = "import sys, sunvane.models as m; m.baseline_kinds(); print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"torch", "sklearn", "pandas"} & set(imported)


def test_an_unknown_name_gets_the_choices_and_the_nearest():
    with pytest.raises(SunvaneError, match=r"Choose from anfis, .* Did you mean ridge\?"):
        model_kind("rigde")


@pytest.mark.parametrize("name", model_names())
def test_every_model_predicts_the_same_after_it_is_stored_or_pickled(name, inputs):
    kind = model_kind(name)
    settings = {key: QUICK_SETTINGS.get(key, default) for key, default in kind.defaults.items()}
    if settings.get("tuner") == "hybrid":  # which reads no setting of a swarm
        settings |= {key: kind.defaults[key] for key in ("population", "polish")}
    fitted = kind.build(settings, 0, "cpu").fit(inputs, inputs["a"] ** 2, sample_weight=np.ones(len(inputs)))
    stored_kind, loaded = stored_and_loaded(fitted)
    assert stored_kind == RELEASED_STORED_KINDS.get(name, stored_kind)
    np.testing.assert_array_equal(loaded.predict(inputs), fitted.predict(inputs))
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(fitted)).predict(inputs), fitted.predict(inputs))


@pytest.mark.parametrize(
    ("name", "value", "choice_that_reads_it"),
    [
        ("n_rules", 8, {"rules": "fcm"}),
        ("radius", 0.3, {"rules": "subtractive"}),
        ("population", 20, {"tuner": "pso"}),
        ("polish", False, {"tuner": "ga"}),
        ("consequents", "search", {"tuner": "de"}),
        ("learning_rate", 0.1, {"tuner": "adam"}),
        ("batch_size", 32, {"tuner": "adam"}),
        ("n_mfs", [2, 3], {"rules": "grid"}),
    ],
)
def test_an_anfis_setting_that_is_not_read_draws_a_warning(name, value, choice_that_reads_it):
    kind = model_kind("anfis")
    settings = kind.defaults | {name: value}
    if name == "n_mfs":  # which "auto" reads too
        settings["rules"] = "kmeans"
    with pytest.warns(SunvaneWarning, match=f"^{name} has no effect"):
        kind.build(settings, 0, "cpu")
    assert kind.build(settings | choice_that_reads_it, 0, "cpu").get_params()[name] == value


@pytest.mark.parametrize("name", ["ridge", "sklearn"])
def test_a_sum_of_components_is_stored_part_by_part(name, inputs):
    part = model_kind(name).build({"regressor": "sklearn.linear_model.Ridge", "params": {}}, 0, "cpu")
    fitted = ComponentSum(part).fit(inputs, 2 * inputs)
    stored_kind, loaded = stored_and_loaded(fitted)
    assert stored_kind == "components"
    np.testing.assert_array_equal(loaded.predict(inputs), fitted.predict(inputs))


def test_a_new_model_takes_one_file_and_is_stored_with_no_further_code(add_model, inputs):
    add_model("shrunk_mean", SHRUNK_MEAN)
    estimator = model_kind("shrunk_mean").build({"params": {"share": 0.5}}, 0, "cpu")
    stored_kind, loaded = stored_and_loaded(estimator.fit(inputs, np.full(len(inputs), 8.0)))
    assert stored_kind == "shrunk_mean"
    np.testing.assert_allclose(loaded.predict(inputs), 4 + inputs["a"] + inputs["b"])


def test_a_new_model_that_holds_more_than_arrays_is_stored_by_skops(add_model, inputs):
    add_model("one_tree", ONE_TREE)
    stored_kind, loaded = stored_and_loaded(model_kind("one_tree").build({}, 0, "cpu").fit(inputs, inputs["a"]))
    assert stored_kind == "skops"
    np.testing.assert_allclose(loaded.predict(inputs), inputs["a"])


def test_a_stored_kind_that_is_not_registered_is_refused():
    with pytest.raises(SunvaneError, match=r"'os\.system', which this Sunvane lacks"):
        from_state("os.system", {}, {}, "cpu", trust=False)


def test_options_of_a_swarm_that_does_not_tune_draw_a_warning():
    kind = model_kind("anfis_ga")
    with pytest.warns(SunvaneWarning, match="pso has no effect"):
        estimator = kind.build(kind.defaults | {"pso": {"inertia": 0.5}, "ga": {"mutation_rate": 0.2}}, 0, "cpu")
    assert estimator.tuner_options == {"mutation_rate": 0.2}


SUNNY_COLUMNS = ["month", "extraterrestrial", "sunshine_fraction", "temp_range_root"]


@pytest.mark.parametrize(
    ("task", "climatology", "others"),
    [
        (
            TaskOutline("solar", 0, "day", SUNNY_COLUMNS, "clearness"),
            Features(["month"], "physics"),
            {
                "angstrom_prescott": Features(["sunshine_fraction"], "physics"),
                "hargreaves_samani": Features(["temp_range_root"], "physics"),
            },
        ),
        (
            TaskOutline("solar", 2, "hour", [*SUNNY_COLUMNS, "hour"], "clearness"),
            Features(["month", "hour"], "physics"),
            {"persistence": Features(["clearness_last"])},
        ),
        (
            TaskOutline("wind_power_density", 0, "month", ["month", "wind_speed"], "pattern_factor"),
            Features(["month"], "raw"),
            {"cubic_law": Features(["wind_speed"], "physics")},
        ),
    ],
)
def test_baselines_say_when_they_apply_and_keep_their_order(task, climatology, others):
    chosen = [(kind.name, kind.baseline.features(task)) for kind in baseline_kinds()]
    expected = {"climatology": climatology, "ridge": Features(), "boosted_trees": Features()} | others
    assert [(name, features) for name, features in chosen if features] == list(expected.items())


@pytest.mark.parametrize("unread", [{"delays": 5}, {"form": "paper"}, {"lion": {"prides": 2}}])
def test_a_narx_setting_that_is_not_read_draws_a_warning(unread, inputs):
    estimator = model_kind("tnarx").build({"narx": {"iterations": 1} | unread}, 0, "cpu")
    with pytest.warns(SunvaneWarning, match=f"narx.{next(iter(unread))} has no effect"):
        estimator.fit(inputs, inputs["a"])
