import numpy as np
import pandas as pd
import pytest
from pvlib import clearsky, solarposition

import sunvane as sv
from sunvane.resource import sun

PETROLINA = sv.Site(-9.388, -40.523, altitude=373)
FLORESTA = sv.Site(-8.599, -38.584, utc_offset=-3)
BASEL = sv.Site(47.541, 7.584)
WARNING = "pyranometer reads low"


def column_of(file, name):
    return pd.read_csv(file, index_col="time", parse_dates=True)[name]


@pytest.fixture(scope="module")
def petrolina(real_data):
    return column_of(real_data / "stations/petrolina_hourly.csv", ["ghi"])


@pytest.fixture(scope="module")
def floresta(real_data):
    return column_of(real_data / "stations/floresta_hourly.csv", ["ghi"])


def as_days(hours):
    return (hours["ghi"].resample("D").sum(min_count=24) / 1000).tz_localize(None).to_frame("irradiation")


def test_the_clear_sky_is_that_of_haurwitz_in_pvlib():
    minutes = pd.date_range("2021-04-04", periods=1440, freq="min", tz="UTC")  # the Sun is at its mean distance
    zenith = solarposition.get_solarposition(minutes, 40, 0)["zenith"]
    expected = clearsky.haurwitz(zenith)["ghi"]
    assert sun.clear_sky_after_noon([94], 40, hours=12) == pytest.approx(expected.mean(), rel=0.02)
    assert sun.clear_sky_after_noon([94], 40, hours=0) == pytest.approx(expected.max(), rel=0.02)


def test_petrolina_reads_about_as_low_as_its_neighbours_show(read, petrolina):
    table = read(petrolina, site=PETROLINA, drop="flagged")
    assert f"{WARNING} from 2020-01 to 2021-07" in read.said
    percent = float(read.said.split("are about ")[1].split(" % under a clear sky")[0])
    assert percent == pytest.approx(100 * (1 - 4.29 / 5.6), abs=3)
    assert table.frame["ghi"].count() == 0


FORMS = {
    "days": as_days,
    "bare times on UTC": lambda hours: hours.shift(3, freq="h").tz_localize(None),
    "daytime rows": lambda hours: hours[hours["ghi"] > 0],
    "gaps": lambda hours: hours.sample(frac=0.8, random_state=0),
    "three hours": lambda hours: hours.resample("3h").mean(),
    "ten minutes": lambda hours: hours.resample("10min").ffill(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_latitude_is_enough_to_tell_petrolina_from_floresta(read, petrolina, floresta, form):
    read(FORMS[form](petrolina), site=sv.Site(PETROLINA.latitude))
    assert WARNING in read.said
    read(FORMS[form](floresta), site=sv.Site(FLORESTA.latitude))
    assert WARNING not in read.said


def test_only_the_low_months_are_dropped(read, floresta):
    dirty = floresta.copy()
    dirty.loc["2023-03":"2023-06"] *= 0.8
    kept = read(dirty, site=FLORESTA, drop="flagged").frame.set_index("time")["ghi"]
    assert f"{WARNING} from 2023-03 to 2023-06:" in read.said
    assert kept.count() == floresta["ghi"].count() - floresta.loc["2023-03":"2023-06", "ghi"].count()


def test_sunshine_tells_a_dirty_sensor_from_a_dull_year(read, real_data):
    days = column_of(real_data / "stations/basel_daily.csv", ["irradiation", "sunshine"]).loc["2015"]
    dim = days.assign(irradiation=0.7 * days["irradiation"])
    read(dim, site=BASEL)
    assert f"{WARNING} from 2015-01 to 2015-12" in read.said
    read(dim.assign(sunshine=0.45 * days["sunshine"]), site=BASEL)
    assert read.said == ""


@pytest.mark.parametrize(
    ("file", "site"),
    [
        ("stations/sion_daily.csv", sv.Site(46.219, 7.330, altitude=482)),
        ("stations/mannheim_daily.csv", sv.Site(49.506, 8.558)),
        ("stations/hongkong_daily.csv", sv.Site(22.312, 114.173)),
        ("formats/nasa_power_daily.csv", None),
        ("formats/met_eireann_daily.csv", None),
    ],
)
def test_valleys_winters_haze_and_rainy_seasons_draw_no_warning(read, real_data, file, site):
    table = read(real_data / file, site=site)
    assert WARNING not in read.said
    read(table.frame[["time", "irradiation"]], site=table.site)
    assert WARNING not in read.said


def test_a_monsoon_without_a_clear_day_draws_no_warning(read, floresta):
    days = as_days(floresta).loc["2023"]
    monsoon = days.loc["2023-06":"2023-09"]
    days.loc[monsoon.index] = monsoon * np.random.default_rng(0).beta(4, 4, monsoon.shape)
    read(days, site=FLORESTA)
    assert read.said == ""


@pytest.mark.parametrize("latitude", [70, -90])
def test_a_polar_winter_draws_no_warning(read, latitude):
    times = pd.date_range("2020", "2022-12-31")
    clearness = np.random.default_rng(0).uniform(0.2, 0.75, len(times))
    irradiation = clearness * sun.extraterrestrial_irradiation(times.day_of_year, latitude)
    read(pd.DataFrame({"irradiation": irradiation}, times), site=sv.Site(latitude, 0))
    assert read.said == ""


def test_a_gap_that_was_filled_with_means_draws_no_warning(read, real_data):
    days = column_of(real_data / "stations/basel_daily.csv", ["irradiation"])
    winter = days.loc["2015-10":"2016-03"]
    days.loc[winter.index] = winter.groupby(winter.index.month).transform("mean")
    read(days, site=BASEL)
    assert WARNING not in read.said
