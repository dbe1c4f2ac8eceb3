import numpy as np
import pytest
from scipy import stats

from sunvane.resource import air, shear, weibull


@pytest.mark.parametrize(
    ("shape", "scale", "published"),
    [(5.37, 4.572, 52.070), (5.68, 6.373, 140.698), (3.26, 2.381, 8.010), (3.77, 2.931, 14.347), (4.0, 5.239, 80.946)],
)
def test_power_density_matches_kadhems_months(shape, scale, published):
    assert weibull.power_density(shape, scale) == pytest.approx(published, rel=1e-3)  # tables 3 and A2


@pytest.mark.parametrize(
    ("shape", "scale", "density", "factor"),
    [(2.25, 4.877, 84.595, 0.2236), (1.84, 4.456, 79.284, 0.2064), (2.09, 3.499, 33.366, 0.0786)],
)
def test_kadhems_sites_have_their_density_and_recomputed_capacity_factor(shape, scale, density, factor):
    assert weibull.power_density(shape, scale) == pytest.approx(density, rel=1e-3)
    assert weibull.capacity_factor(shape, scale, 3.5, 8, 25) == pytest.approx(factor, abs=1e-4)


@pytest.mark.parametrize(
    "row", [(1.59, 2.06, 2.40, 2.67), (1.54, 1.99, 2.32, 2.58), (1.47, 1.91, 2.22, 2.47), (1.52, 1.97, 2.29, 2.55)]
)
def test_the_power_law_gives_lawans_table_5(row):
    slowest, fastest = (shear.power_law(row[0] + half, 10, [20, 30, 40], 0.373) for half in (-0.005, 0.005))
    assert (slowest - 0.005 <= row[1:]).all() and (row[1:] <= fastest + 0.005).all()


def test_the_log_law_doubles_over_a_doubled_logarithm():
    assert shear.log_law(4, 10, 1000, roughness=0.1) == pytest.approx(8)


def test_characteristic_speeds_are_the_peaks_of_their_curves():
    speeds = np.linspace(0, 30, 30_001)
    density = stats.weibull_min.pdf(speeds, 2.3, scale=7)
    assert weibull.most_probable_speed(2.3, 7) == pytest.approx(speeds[density.argmax()], abs=1e-3)
    assert weibull.speed_of_most_energy(2.3, 7) == pytest.approx(speeds[(density * speeds**3).argmax()], abs=1e-3)


@pytest.mark.parametrize("fit", [weibull.fit_empirical, weibull.fit_pattern_factor])
def test_the_short_formulas_find_a_known_weibull(fit):
    assert fit(stats.weibull_min.ppf(np.arange(0.5, 9999) / 9999, 2, scale=6)) == pytest.approx((2, 6), rel=0.015)


def test_air_density_matches_the_standard_atmosphere_and_the_psychrometric_chart():
    assert air.density(15, 1013.25) == pytest.approx(1.225, abs=1e-3)
    assert air.density(15, 1013.25, height=1000) == pytest.approx(1.1117, abs=1e-3)
    assert air.density(30, 1013.25, 100) == pytest.approx(1.146, abs=1e-3)


@pytest.mark.parametrize(("roughness", "exponent"), [(0.01, 0.112), (0.1, 0.16), (1, 0.24), (10, 0.352)])
def test_the_exponent_follows_counihans_fit(roughness, exponent):
    assert shear.exponent_from_roughness(roughness) == pytest.approx(exponent)


def test_a_smoother_surface_never_has_more_shear():
    exponents = shear.exponent_from_roughness(np.geomspace(1e-6, 5, 200))
    assert (np.diff(exponents) >= 0).all()
    assert shear.exponent_from_roughness([0, 0.0002]) == pytest.approx(0.096)  # water has the parabola's minimum


def test_an_unknown_roughness_gives_an_unknown_exponent():
    assert np.isnan(shear.exponent_from_roughness(np.nan))
