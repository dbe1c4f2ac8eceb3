from dataclasses import replace

import pytest

import sunvane as sv
from sunvane.weather import as_predictions


@pytest.fixture(scope="module")
def climatology(station):
    return sv.cross_validate(sv.Forecaster("solar", "climatology"), station, "blocks", rank_instruments=False)


@pytest.mark.parametrize("years", [None, 1, 2, 5], ids=lambda years: f"{years} of 3 years")
def test_a_perfect_model_costs_nothing(years, climatology, station, pv_battery):
    predictions = as_predictions(climatology, "solar", "solar")
    rows = predictions.rows.assign(predicted=predictions.rows["observed"])
    result = sv.cost_of_error(pv_battery, station, solar=replace(predictions, rows=rows, errors=rows), years=years)
    assert result.summary["extra_cost"] == 0 and result.design == result.best_design


def test_the_real_lpsp_is_the_one_that_the_limit_applies_to(climatology, station, pv_battery):
    result = sv.cost_of_error(pv_battery, station, solar=climatology, residuals=False)
    simulated = sv.simulate(pv_battery, station, result.design).summary
    # With three years, the limit must hold in all of them. Smooth predictions give too small a system for that.
    assert result.summary["real_lpsp"] == pytest.approx(simulated["worst_year_lpsp"], rel=1e-5)
    assert result.summary["real_lpsp"] > result.summary["real_mean_lpsp"] > 0.05
    assert result.summary["best"]["npc"] == pytest.approx(sv.size(pv_battery, station).summary["npc"], rel=1e-6)
    assert f"{result.summary['real_lpsp']:.2%}, against a limit of 5.00%" in str(result)


def test_the_plot_shows_the_cost_of_each_of_the_three_runs(climatology, station, pv_battery):
    result = sv.cost_of_error(pv_battery, station, solar=climatology, residuals=False)
    cost_axes = result.plot_designs().axes[0]
    assert [bar.get_width() for bar in cost_axes.patches] == pytest.approx(result.figures["npc"].tolist())


def test_less_than_a_year_of_test_rows_is_refused(station, pv_battery):
    short = sv.cross_validate(sv.Forecaster("solar", "ridge"), station, rank_instruments=False)
    with pytest.raises(sv.SunvaneError, match=r"219 days, not a year.*split='blocks'"):
        sv.cost_of_error(pv_battery, station, solar=short)
