import homer


def test_homers_thirty_designs(real_data):
    off = homer.thirty_designs().abs().max()
    assert off["npc"] < 0.005 and off["unmet"] < 0.015


def test_tiomans_published_ranks():
    off = homer.tioman(seed=0)["off"].abs()
    assert off[[6, 11, 13]].max() < 0.04 and off[[1, 3]].max() < 0.12
    assert abs(homer.rank_1_from_its_hours_and_fuel()) < 0.02
