import numpy as np
import pandas as pd
import pytest

from sunvane import SunvaneError, Wavelet


def test_haar_smooths_are_trailing_means():
    series = pd.Series(np.random.default_rng(0).normal(size=50))
    components = Wavelet("haar", level=3).decompose(series)
    np.testing.assert_allclose(components["smooth"], series.rolling(8).mean(), atol=1e-12)


@pytest.mark.parametrize("family", ["haar", "db4", "bior2.2"])
def test_components_add_up_and_never_depend_on_later_values(family):
    series = pd.Series(np.random.default_rng(1).normal(size=120))
    wavelet = Wavelet(family, level=2)
    components = wavelet.decompose(series)
    assert components.isna().all(axis=1).sum() == wavelet.warm_up
    np.testing.assert_allclose(components.dropna().sum(axis=1), series[wavelet.warm_up :], atol=1e-12)
    pd.testing.assert_frame_equal(wavelet.decompose(series[:70]), components[:70])


@pytest.mark.parametrize(
    ("arguments", "cause"), [({"family": "morl"}, "Unknown family 'morl'"), ({"level": 1.5}, "level must be a whole")]
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises(SunvaneError, match=cause):
        Wavelet(**arguments)


def test_only_a_series_is_decomposed():
    with pytest.raises(SunvaneError, match="Series of numbers"):
        Wavelet().decompose([1.0, 2.0])
