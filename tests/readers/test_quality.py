import numpy as np
import pandas as pd
import pytest

from sunvane.readers import Site
from sunvane.resource import sun

ZURICH = Site(47.4, 8.5, utc_offset=1)
HOURS = pd.date_range("2021-01-01", periods=8760, freq="h", tz="Etc/GMT-1")
GHI = 0.75 * sun.extraterrestrial_irradiance(HOURS, 47.4, 8.5)


def text_of(times, **columns):
    return pd.DataFrame({"time": times, **columns}).to_csv(index=False)


def test_a_dying_anemometer_is_found_and_a_sound_one_is_not(read, real_data):
    read(real_data / "stations/petrolina_failing_anemometer.csv")
    assert "wind speed" in read.said and "from 2021-08 to 2021-12" in read.said
    read(real_data / "stations/petrolina_hourly.csv", site=Site(-9.388, -40.523))
    assert "sensor" not in read.said and "clock" not in read.said


def test_what_the_sun_rules_out_is_flagged_and_dropped_only_on_request(read):
    text = text_of(pd.date_range("2021-12-01", periods=3), irradiation=[1, 6, 1.2], sunshine=[12, 2, 3])
    assert read(text, site=ZURICH).frame.count().tolist() == [3, 3, 3]
    assert "top of the atmosphere, first on 2021-12-02" in read.said and "longer than the day" in read.said
    assert read(text, site=ZURICH, drop="flagged").frame.isna().to_numpy()[:, 1:].tolist() == [[0, 1], [1, 0], [0, 0]]


def test_a_stuck_sensor_is_found(read):
    temp = np.random.default_rng(0).normal(10, 3, 200).round(1)
    temp[50:90] = 7.7
    read(text_of(HOURS[:200], temp_air=temp))
    assert "reads 7.7 for 40 steps from 2021-01-03 02:00" in read.said


@pytest.mark.parametrize(("shift", "finding"), [(0, None), (1, "centred +1.0 h"), (-3, "centred -3.0 h")])
def test_the_clock_is_checked_against_the_sun(read, shift, finding):
    read(text_of(HOURS, ghi=np.roll(GHI, shift)), site=ZURICH)
    assert finding in read.said if finding else read.said == ""


def test_daylight_saving_shows_against_the_sun(read):
    summer = (HOURS.month > 3) & (HOURS.month < 11)
    read(text_of(HOURS.tz_localize(None), ghi=np.where(summer, np.roll(GHI, 1), GHI)))
    assert "timezone='Europe/Zurich'" in read.said


def test_eleven_days_of_fog_on_a_hilltop_are_no_stuck_sensor(read):
    humidity = np.random.default_rng(0).uniform(60, 90, 1000).round()
    humidity[100 : 100 + 11 * 24] = 100
    read(text_of(HOURS[:1000], relative_humidity=humidity))
    assert read.said == ""
