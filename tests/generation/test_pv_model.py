"""The detailed PV model, against PVWatts and closed forms."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import sunvane as sv
from sunvane.sizing import PV, pv_output_kw

DETAILED = PV(model="detailed", capital=0, size=1)
# DC kWh of one rated kW in the year and in December, from PVWatts 8 in nrel-pysam 7.1.1.post1 on pvlib's files. It had
# an unshaded open rack, tilted by the latitude, with albedo 0.2 and 15 % losses. experiments/pvwatts.py prints them.
PVWATTS_KWH = {"miami": (1530.1, 115.57), "greensboro": (1442.3, 100.54), "sand_point": (880.0, 40.74)}

built_in = cache(sv.read_builtin)


@pytest.fixture
def week():
    return built_in("greensboro").frame.set_index("time").iloc[2400:2568]


def output_kw(records, pv=DETAILED, **options):
    return pv_output_kw(pv, records, built_in("greensboro").site, **options)


@pytest.mark.parametrize("name", PVWATTS_KWH)
def test_the_defaults_give_the_yield_of_pvwatts(name):
    table = built_in(name)
    hours = table.frame.set_index("time")
    our_kw = pv_output_kw(DETAILED, hours, table.site, wind_height_m=table.wind_height)
    year_kwh, december_kwh = PVWATTS_KWH[name]
    assert our_kw.sum() == pytest.approx(year_kwh, rel=0.02)
    assert our_kw[hours.index.month == 12].sum() == pytest.approx(december_kwh, rel=0.08)


def test_an_unknown_model_is_refused():
    with pytest.raises(sv.SunvaneError, match=r"pv\.model.*basic, detailed"):
        replace(DETAILED, model="perez")


@pytest.mark.parametrize("absent", ["dni", "dhi"])
def test_one_component_gives_the_other(week, absent):
    assert output_kw(week.drop(columns=absent)).sum() == pytest.approx(output_kw(week).sum(), rel=0.005)


@pytest.mark.filterwarnings("ignore:DatetimeIndex.dayofyear")  # pvlib's, which pytest.warns passes on
def test_components_that_do_not_close_give_way_to_the_decomposition(week):
    stale = week.assign(ghi=week["ghi"] / 2)
    with pytest.warns(sv.SunvaneWarning, match="do not add up"):
        our_kw = output_kw(stale)
    is_bright = stale["ghi"].to_numpy() > 50
    np.testing.assert_allclose(our_kw[is_bright], output_kw(stale.drop(columns=["dni", "dhi"]))[is_bright])


def test_components_follow_a_scale_and_a_small_change_of_ghi(week):
    scaled_kw = output_kw(week.assign(**week[["ghi", "dni", "dhi"]] * 0.95))
    np.testing.assert_allclose(output_kw(week, solar_scale=0.95), scaled_kw)
    np.testing.assert_allclose(output_kw(week.assign(ghi=week["ghi"] * 0.95)), scaled_kw, atol=0.005)


def test_blank_columns_are_as_good_as_none(week):
    blank = week.assign(dni=np.nan, dhi=np.nan, wind_speed=np.nan)
    np.testing.assert_array_equal(output_kw(blank), output_kw(week[["ghi", "temp_air"]]))


def test_wind_cools_as_in_the_noct_model(week):
    """Heating goes with 9.5 / (5.7 + 3.8 v), where v is 0.51 of the wind at 10 m. Without wind, v is 1 m/s."""
    unheated_kw = output_kw(week, replace(DETAILED, noct=20))
    standard_loss_kw = unheated_kw - output_kw(week.drop(columns="wind_speed"))
    windy_loss_kw = unheated_kw - output_kw(week.assign(wind_speed=6 * 8 ** (1 / 7)), wind_height_m=80)
    assert standard_loss_kw.sum() > 0
    np.testing.assert_allclose(windy_loss_kw, standard_loss_kw * 9.5 / (5.7 + 3.8 * 0.51 * 6), atol=1e-12)


@pytest.mark.parametrize(
    "better",
    [{"noct": 40}, {"module_efficiency": 0.23}, {"albedo": 0.6}, {"temperature_coefficient": -0.002}, {"derating": 1}],
)
def test_each_setting_has_its_effect(better):
    july = built_in("greensboro").frame.set_index("time").iloc[4400:4450]
    assert output_kw(july, replace(DETAILED, **better)).sum() > output_kw(july).sum()


@pytest.mark.parametrize("latitude", [-90, -67, 0, 66.5, 78, 90])
@pytest.mark.parametrize("step_hours", [0.25, 1, 3])
def test_any_light_at_any_latitude_gives_a_number(latitude, step_hours):
    days = pd.date_range("2020-03-20", periods=4, freq="92D", tz="UTC")
    times = days.repeat(24) + pd.to_timedelta(np.tile(np.arange(24) * step_hours, 4), "h")
    records = pd.DataFrame({"ghi": np.resize([0, -3, 5, 60, 900], len(times)), "temp_air": -10.0}, times)
    our_kw = pv_output_kw(DETAILED, records, sv.Site(latitude, 100), step_hours=step_hours)
    assert (our_kw >= 0).all() and (our_kw < 2).all()
    assert (our_kw[records["ghi"] <= 0] == 0).all()


def test_a_forecasts_quantiles_are_each_worked_out_alone(week):
    quantiles = week[["ghi", "temp_air"]].iloc[[11, 11, 12, 12]].assign(ghi=[300, 700, 350, 750])
    alone_kw = [output_kw(quantiles.iloc[[row]]).item() for row in range(4)]
    assert output_kw(quantiles).tolist() == pytest.approx(alone_kw)
