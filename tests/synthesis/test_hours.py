import numpy as np
import pandas as pd
import pytest

from sunvane.synthesis._hours import held, hourly_ghi, hourly_wind


def test_hours_of_sun_keep_each_day_and_are_dark_at_night():
    days = pd.Series(np.linspace(1, 6, 40), pd.date_range("2020-02-01", periods=40))
    ghi = hourly_ghi(held(days, "day", 8), latitude=2, longitude=120)
    assert ghi.resample("D").sum().to_numpy() / 1000 == pytest.approx(days.to_numpy())
    assert ghi.between_time("19:00", "04:00").max() == 0


def test_hours_of_wind_keep_each_month_and_spread_like_rayleigh():
    months = pd.Series(5.0, pd.date_range("2020-01-01", periods=36, freq="MS"))
    speed = hourly_wind(held(months, "month", 0), seed=0)
    assert speed.resample("MS").mean().to_numpy() == pytest.approx(months.to_numpy())
    assert (speed**3).mean() / 5**3 == pytest.approx(6 / np.pi, rel=0.04)
