import numpy as np
import pandas as pd
import pytest

from sunvane._errors import SunvaneError, SunvaneWarning
from sunvane.readers import Site
from sunvane.resource import sun, weibull
from sunvane.weather import SynthesisSettings
from sunvane.weather._years import Source, weather_years

SITE = Site(45, 0, utc_offset=0)
PAST, AHEAD = pd.date_range("2001", "2008-12-31"), pd.date_range("2009", "2010-12-31")


def years_of(sources, years=None, seed=0):
    return weather_years(sources, SITE, years, 7, SynthesisSettings(), seed)


def top(days):
    return pd.Series(sun.extraterrestrial_irradiation(days.day_of_year, 45), days)


@pytest.fixture(scope="module")
def flat_predictions():
    """The model misses spells that are dark and calm at once, and three times as deep in the first half of the year."""
    spells = pd.Series(np.random.default_rng(0).normal(size=len(PAST) + 4)).rolling(5).sum()[4:].to_numpy() / 5**0.5
    miss = spells * np.where(PAST.month <= 6, 0.15, 0.05)
    sunny, windy = (
        {"predicted": level, "observed": level * (1 + miss)} for level in (0.5 * top(PAST), 0 * top(PAST) + 6)
    )
    return {
        "ghi": Source(0.5 * top(AHEAD), "day", pd.DataFrame(sunny)),
        "wind_speed": Source(pd.Series(6.0, AHEAD), "day", pd.DataFrame(windy)),
    }


def test_spells_return_by_season_and_jointly(flat_predictions):
    days = years_of(flat_predictions, 20)[0].tz_localize(None).resample("D").mean()
    dark, calm = days["ghi"] * 0.024 / (0.5 * top(days.index)) - 1, days["wind_speed"] / 6 - 1
    assert len(days) == 7305 and abs(dark.mean()) < 0.01 and abs(calm.mean()) < 0.01
    assert dark.corr(calm) > 0.97
    assert calm.autocorr() == pytest.approx(0.8 * 6 / 7, abs=0.07)  # one step in seven crosses between blocks
    assert [calm[calm.index.month.isin(months)].std() for months in ((3, 4), (9, 10))] == pytest.approx(
        [0.15, 0.05], rel=0.2
    )


def test_the_seed_sets_the_weather(flat_predictions):
    first, again, other = (years_of(flat_predictions, seed=seed)[0] for seed in (1, 1, 2))
    assert first.equals(again) and not first.equals(other)


def test_monthly_means_are_kept_and_power_density_sets_the_shape():
    months = pd.date_range("2009", periods=12, freq="MS")
    shapes = pd.Series(np.linspace(1.6, 3.5, 12), months)
    speeds, densities = weibull.mean_speed(shapes, 6), weibull.power_density(shapes, 6)
    sources = {"wind_speed": speeds, "wind_power_density": densities}
    hours, found = years_of({name: Source(pd.Series(values, months), "month") for name, values in sources.items()})
    assert list(found) == pytest.approx(list(shapes), rel=1e-3)
    assert list(hours["wind_speed"].resample("MS").mean()) == pytest.approx(list(speeds))
    assert list(0.6125 * (hours["wind_speed"] ** 3).resample("MS").mean()) == pytest.approx(list(densities), rel=1e-3)


def test_gaps_are_filled_aloud_and_a_part_of_a_year_is_refused():
    with pytest.warns(SunvaneWarning, match="usual value"):
        assert years_of({"wind_speed": Source(pd.Series(4.0, AHEAD.delete([50, 51])), "day")})[0].notna().all(axis=None)
    with pytest.raises(SunvaneError, match="whole one"):
        years_of({"wind_speed": Source(pd.Series(4.0, AHEAD[:200]), "day")}, 5)
