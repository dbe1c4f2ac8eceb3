import homer_pro
import pytest

GENERATOR_TOTALS = ["fuel_litres", "generator_hours", "generator_kwh"]


@pytest.mark.parametrize("export", ["load_following", "cycle_charging"])
def test_fuel_and_generator_hours_are_within_two_per_cent(real_data, export):
    totals = homer_pro.yearly_totals(export)
    assert totals.loc[GENERATOR_TOTALS, "off"].abs().max(skipna=False) < 0.02
    assert totals.at["unmet_kwh", "ours"] == pytest.approx(totals.at["unmet_kwh", "homer"], abs=0.01)


def test_pv_and_a_kinetic_battery_are_within_two_per_cent(real_data):
    off = homer_pro.yearly_totals("dc_kinetic")["off"]
    assert off[["pv_kwh", "discharge_kwh", "unmet_kwh"]].abs().max(skipna=False) < 0.02


def test_a_generator_runs_on_to_the_set_point_though_pv_covers_the_load(real_data):
    ours = homer_pro.simulate("cycle_charging")
    for hourly in (homer_pro.homers_hours("cycle_charging"), ours.hourly):
        hours = homer_pro.unfinished_cycles(hourly, ours.case)
        assert hours["pv_covers_load"].any()
        assert hours["runs"].all()
