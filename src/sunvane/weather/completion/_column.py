"""One column on its way from gappy to whole, and the estimates that fill it."""

from dataclasses import dataclass, field

import pandas as pd

from sunvane.timeseries import DECIMALS, Route
from sunvane.weather.completion._timeline import Timeline


@dataclass
class Estimate:
    """What one route gives for a column.

    Attributes
    ----------
    values : on the record's timeline, and missing where the route has nothing to go on.
    source : the word for them in the column QUANTITY_source.
    method, likely_bias, daily_rmse : as in a `Route`.
    is_adapted : whether it is a series from elsewhere that measurements have corrected.
    """

    values: pd.Series
    source: str
    method: str
    likely_bias: float | None = None
    daily_rmse: float | None = None
    is_adapted: bool = False

    @property
    def route(self) -> Route:
        return Route(self.method, self.likely_bias, self.daily_rmse)


@dataclass
class Column:
    """`sources` has the word for each of the `values`. `used` are the estimates that have filled any, by that word."""

    name: str
    timeline: Timeline
    values: pd.Series
    sources: pd.Series
    used: dict[str, Estimate] = field(default_factory=dict)

    @property
    def is_missing(self) -> pd.Series:
        return self.values.isna()

    def fill(self, estimate: Estimate) -> None:
        """Take the estimate's values where there are none yet."""
        is_taken = self.is_missing & estimate.values.notna()
        if is_taken.any():
            self.values = self.values.mask(is_taken, estimate.values.round(DECIMALS))
            self.sources = self.sources.mask(is_taken, estimate.source)
            self.used.setdefault(estimate.source, estimate)
