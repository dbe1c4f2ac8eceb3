import warnings

import numpy as np
import pandas as pd
import pytest

from sunvane import Forecaster, Split, SunvaneError, SunvaneWarning, Table, cross_validate
from sunvane.forecasting._blocks import assign_folds
from sunvane.forecasting._splits import divide

FREQUENCIES = {"360min": "6h", "day": "D", "week": "W-MON", "month": "MS"}


def record_times(years, step, first_month=1):
    start = pd.Timestamp(1990, first_month, 1)
    end = start + pd.DateOffset(years=years)
    return pd.Series(pd.date_range(start, end, freq=FREQUENCIES[step], inclusive="left"))


def with_gaps(times, random):
    """A tenth of the months are lost whole, and a tenth of the other rows."""
    months = times.dt.year * 12 + times.dt.month
    lost_months = random.choice(months.unique(), months.nunique() // 10, replace=False)
    return times[~months.isin(lost_months) & (random.uniform(size=len(times)) > 0.1)].reset_index(drop=True)


def largest_share_of_a_season(test_masks, times):
    """Of any three months in a row that the record has, the most that one fold holds."""
    months = times.dt.month.to_numpy()
    shares = []
    for first_month in range(1, 13):
        is_in_season = (months - first_month) % 12 < 3
        if len(set(months[is_in_season])) == 3:
            shares += [mask[is_in_season].mean() for mask in test_masks]
    return max(shares)


@pytest.mark.parametrize("step", FREQUENCIES)
def test_every_fit_sees_every_season_in_records_of_1_to_30_years(step):
    random = np.random.default_rng(0)
    for years in range(2 if step == "month" else 1, 31):  # one year of months is too short to train on
        whole_times = record_times(years, step, first_month=random.integers(1, 13))
        for times in (whole_times, with_gaps(whole_times, random)):
            outer_folds = [fold.test for fold in divide(Split("blocks"), times, step)]
            inner_folds = assign_folds(times, step, fold_count=3, min_blocks=12)
            for folds, fold_count in ((outer_folds, 4), (inner_folds, 3)):
                assert len(folds) == fold_count
                assert (np.sum(folds, axis=0) == 1).all()
                assert largest_share_of_a_season(folds, times) <= 2 / 3, years  # a fit has a third of it or more


@pytest.mark.parametrize(("blocks", "folds"), [(4, 4), (6, 2), (12, 3), (24, 4), (60, 5)])
def test_no_count_of_blocks_makes_a_fold_a_season(blocks, folds):
    for years in range(1, 31):
        times = record_times(years, "day")
        with warnings.catch_warnings(action="ignore", category=SunvaneWarning):
            test_masks = [fold.test for fold in divide(Split("blocks", blocks=blocks, folds=folds), times, "day")]
        assert len(test_masks) == folds
        assert largest_share_of_a_season(test_masks, times) <= 0.8, years


def test_a_count_of_blocks_is_kept_unless_it_would_hide_a_season():
    folds = divide(Split("blocks", blocks=4), record_times(4, "month"), "month")
    assert [np.flatnonzero(fold.test).tolist() for fold in folds] == np.arange(48).reshape(4, 12).tolist()
    with pytest.warns(SunvaneWarning, match="would not see the season"):
        divide(Split("blocks", blocks=4), record_times(1, "day"), "day")


@pytest.mark.parametrize(("years", "split"), [(6, Split("blocks")), (6, Split("blocks", blocks=24)), (5, Split())])
def test_a_purely_seasonal_wind_is_validated_without_error(years, split):
    days = record_times(years, "day")
    table = Table(pd.DataFrame({"time": days, "wind_speed": 3.0 + days.dt.month}), "day")
    result = cross_validate(Forecaster("wind_speed", "climatology"), table, split, rank_instruments=False)
    assert result.scores["validation"]["rmse"] < 1e-9


def test_runs_on_rotating_folds_are_not_ranked_with_those_on_folds_in_turn():
    assert "24 blocks in 4 folds" not in (str(Split("blocks")), str(Split("blocks", blocks=24)))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"name": "block"}, "Did you mean blocks"),
        ({"test": 1.5}, "a share between 0 and 1"),
        ({"test": "half"}, "or a date such as"),
        ({"folds": 10**9}, "at most 10000"),
        ({"blocks": 10**12}, "blocks must be"),
        ({"blocks": 3}, "at least 4"),
    ],
)
def test_an_impossible_split_is_refused(arguments, cause):
    with pytest.raises(SunvaneError, match=cause):
        Split(**arguments)


def test_too_many_folds_for_the_rows_are_refused():
    hours = pd.Series(pd.date_range("2000", periods=100_000, freq="h"))
    with pytest.raises(SunvaneError, match="Lower folds to 2,000 or fewer"):
        divide(Split("rolling", folds=10_000), hours, "hour")
