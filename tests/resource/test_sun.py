import numpy as np
import pandas as pd
import pvlib
import pytest

from sunvane.resource import sun


def test_daily_values_match_fao_56_examples_8_and_9():
    assert sun.extraterrestrial_irradiation(246, -20) * 3.6 == pytest.approx(
        32.2, rel=0.02
    )  # MJ/m²; FAO uses a one-term declination
    assert sun.day_length(246, -20) == pytest.approx(11.7, abs=0.1)


def test_polar_night_and_midnight_sun():
    assert sun.day_length([355, 172], 80) == pytest.approx([0, 24])
    assert sun.monthly_mean(sun.extraterrestrial_irradiation, [12], 80) == 0


@pytest.mark.parametrize(("latitude", "longitude"), [(55.3, -160.5), (-9.4, -40.5), (78, 15)])
def test_hourly_means_match_pvlib_minute_by_minute(latitude, longitude):
    minutes = pd.date_range("2021-06-10 00:00:30", periods=1440, freq="min", tz="Etc/GMT+9")
    zenith = pvlib.solarposition.get_solarposition(minutes, latitude, longitude)["zenith"]
    expected = (pvlib.irradiance.get_extra_radiation(minutes) * np.cos(np.radians(zenith)).clip(0)).resample("h").mean()
    # One declination a day is good to about 0.3°, which is 7 W/m².
    assert sun.extraterrestrial_irradiance(expected.index, latitude, longitude) == pytest.approx(expected, abs=7)
