import numpy as np
import pytest

from sunvane import SunvaneError, SunvaneWarning
from sunvane.generation import PowerCurve, air_density_at_hub, catalogue, turbine_power_kw

RATED = {"rated_kw": 10, "cut_in": 4, "rated_speed": 12}


@pytest.mark.parametrize(
    ("shape", "share_midway"),
    [
        ("linear", 1 / 2),
        ("square", (8**2 - 4**2) / (12**2 - 4**2)),
        ("cubic", (8**3 - 4**3) / (12**3 - 4**3)),
        ("quadratic", (8 / 12) ** 3),
        ("logistic", 1 / 2),
    ],
)
def test_each_shape_rises_from_cut_in_to_rated_speed_and_stops_past_cut_out(shape, share_midway):
    power_kw = PowerCurve(**RATED, shape=shape).power_kw([0, 4, 8, 12, 25, 25.1])
    assert power_kw == pytest.approx([0, 0, 10 * share_midway, 10, 10, 0], abs=1e-9)


@pytest.mark.parametrize("model", list(catalogue()))
def test_a_catalogue_turbine_reaches_its_rating(model):
    curve = PowerCurve(model=model)
    assert curve.power_kw(curve.rated_speed) == pytest.approx(catalogue()[model]["rated_kw"])


def test_given_figures_replace_a_models_and_a_model_replaces_a_table():
    curve = PowerCurve(model="G-3120", rated_kw=70, curve_speeds=[0, 30], curve_kw=[1, 1])
    assert (curve.is_table, curve.rated_speed, curve.power_kw(8)) == (False, 8, pytest.approx(70))


def test_a_table_may_be_arrays_and_is_rated_at_its_highest_power():
    curve = PowerCurve(curve_speeds=np.array([3, 10, 20]), curve_kw=np.array([0, 7, 5]))
    assert (curve.rated_kw, curve.power_kw([2, 5, 21]).tolist()) == (7, [0, 2, 0])


def test_a_cut_out_beside_a_table_draws_a_warning():
    with pytest.warns(SunvaneWarning, match=r"turbine\.cut_out has no effect"):
        PowerCurve(curve_speeds=[3, 20], curve_kw=[0, 5], cut_out=15)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"model": "G-312"}, "Did you mean G-3120"),
        ({"rated_kw": 10}, "turbine.cut_in is needed"),
        (RATED | {"cut_in": 13}, "turbine.cut_in must be below"),
        (RATED | {"rated_kw": "ten"}, "turbine.rated_kw must be a number"),
        ({"curve_speeds": [5, 4], "curve_kw": [0, 1]}, "turbine.curve_speeds must rise"),
        ({"curve_speeds": [4, 5], "curve_kw": [0, -1]}, "turbine.curve_kw must be at least 0"),
        ({"curve_speeds": range(200_000), "curve_kw": [0]}, "at most 100,000"),
    ],
)
def test_a_wrong_curve_is_refused_by_its_key(keys, cause):
    with pytest.raises(SunvaneError, match=cause):
        PowerCurve(**keys)


def test_power_is_in_proportion_to_the_density_of_the_air():
    curve = PowerCurve(**RATED, shape="linear")
    assert turbine_power_kw(curve, [8, 20], air_density=[1.225, 0.98]) == pytest.approx([5, 8])


def test_air_density_is_that_of_the_standard_atmosphere():
    assert air_density_at_hub(30, altitude=2000) == pytest.approx(1.0066, rel=1e-3)
    at_100_m = air_density_at_hub(100, temp_air=[15], pressure=[1013.25], relative_humidity=[np.nan])
    assert at_100_m == pytest.approx([1.2133], rel=1e-3)
