import numpy as np
import pytest
from scipy.stats import norm
from sklearn.ensemble import HistGradientBoostingRegressor

from sunvane import SunvaneError
from sunvane.models import BoostedTrees, from_state, to_state
from sunvane.models.trees._growing import BinnedInputs

LEVELS = [0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.98]
SWITCH = np.array([[0.0], [1.0]])


@pytest.fixture(scope="module")
def two_normals():
    """Trees for a target that is N(0, 1) where the input is 0, and N(5, 3²) where it is 1."""
    random = np.random.default_rng(0)
    switch = random.integers(2, size=6000)
    return BoostedTrees(LEVELS).fit(switch[:, None], random.normal(5 * switch, 1 + 2 * switch))


def test_fitted_and_interpolated_quantiles_are_those_of_the_distribution(two_normals):
    narrow, wide = two_normals.predict_quantiles(SWITCH)
    assert narrow == pytest.approx(norm.ppf(LEVELS), abs=0.25)
    assert wide == pytest.approx(norm.ppf(LEVELS, 5, 3), abs=0.6)
    assert two_normals.predict(SWITCH) == pytest.approx([0, 5], abs=0.15)


def test_stored_trees_give_the_same_quantiles(two_normals):
    loaded = from_state(*to_state(two_normals), "cpu", trust=False)
    assert loaded.quantiles == LEVELS
    np.testing.assert_array_equal(loaded.predict_quantiles(SWITCH), two_normals.predict_quantiles(SWITCH))


def test_weights_count_in_the_mean_and_in_the_quantiles():
    # Weights in proportion to y turn an even spread into the density 2y, whose quantiles are √level.
    target = np.random.default_rng(0).permutation(np.linspace(0, 1, 1500))
    trees = BoostedTrees([0.1, 0.5, 0.9]).fit(np.zeros((1500, 1)), target, sample_weight=target)
    assert trees.predict([[0]]) == pytest.approx([2 / 3], abs=0.01)
    assert trees.predict_quantiles([[0]])[0] == pytest.approx(np.sqrt([0.1, 0.5, 0.9]), abs=0.02)


def test_bands_on_noise_cover_new_rows_and_never_cross():
    random = np.random.default_rng(0)
    trees = BoostedTrees([0.1, 0.11, 0.9]).fit(random.normal(size=(1000, 8)), random.normal(size=1000))
    quantiles = trees.predict_quantiles(random.normal(size=(2000, 8)))
    assert (np.diff(quantiles) >= 0).all()
    assert np.mean(norm.cdf(quantiles[:, -1]) - norm.cdf(quantiles[:, 0])) == pytest.approx(0.8, abs=0.06)


def test_trees_on_binned_inputs_are_scikit_learns_own():
    inputs = np.random.default_rng(0).integers(40, size=(500, 2)) ** 2.0
    target = np.sin(inputs[:, 0] / 300) * inputs[:, 1]
    forest = BinnedInputs(inputs).grow_forest(target, np.ones(500), max_iter=10)
    expected = HistGradientBoostingRegressor(max_iter=10).fit(inputs, target).predict(inputs + 0.1)
    assert forest.predict(inputs + 0.1) == pytest.approx(expected)


@pytest.mark.parametrize("levels", [[], [0.9, 0.1], [0, 0.5], 0.5, "many"])
def test_levels_that_are_no_rising_shares_are_refused(levels):
    with pytest.raises(SunvaneError, match="quantiles"):
        BoostedTrees(levels).fit(SWITCH, [0, 1])


def test_trees_without_levels_say_how_to_get_quantiles():
    with pytest.raises(SunvaneError, match="Set quantiles"):
        BoostedTrees().fit(SWITCH, [0, 1]).predict_quantiles(SWITCH)
