"""Where a table's values came from, and what was done to them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Route:
    """How some of a column's values were estimated.

    Attributes
    ----------
    method : a phrase for people.
    likely_bias : of their mean, as a share of it and either way. None if it is not known.
    daily_rmse : of their daily means, on seasons that the route did not learn from. None without measurements.
    """

    method: str
    likely_bias: float | None = None
    daily_rmse: float | None = None


@dataclass(frozen=True)
class Origin:
    """Where one column came from.

    Attributes
    ----------
    column, unit : its name and unit in the file.
    height : of its instrument, in m.
    dropped : how many of its values were impossible.
    from_radiation : whether the provider computed it from radiation, as KNMI does with sunshine.
    likely_bias : of the mean of its estimated values, as a share of it and either way.
    routes : how those values were made, by the word for their source.
    is_own : whether it was kept as the user's own column, whatever its name.
    unit_is_assumed : whether nothing showed its unit, and another would fit its values as well.
    """

    column: str
    unit: str
    height: float | None = None
    dropped: int = 0
    from_radiation: bool = False
    likely_bias: float | None = None
    routes: Mapping[str, Route] = field(default_factory=dict)
    is_own: bool = False
    unit_is_assumed: bool = False


@dataclass(frozen=True)
class Makeup:
    """What stands behind a table's sun and wind.

    Attributes
    ----------
    distinct_years : of real weather, whether measured or estimated. Any other years repeat them, or are synthetic.
    shares : by column, the shares that are "measured", "estimated" and "synthetic".
    """

    distinct_years: int
    shares: dict[str, dict[str, float]]


@dataclass(frozen=True, eq=False)
class Provenance:
    """What the reader made of a file.

    Attributes
    ----------
    provider : the name of the file's format, if it is a provider's.
    origins : by column of the table.
    left_out : the file's columns that were not read.
    filled : the source of each value that is no measurement, and missing for the others. It has the frame's index.
    flagged : each column's doubtful times.
    clock_is_inferred : whether the site's UTC offset is only a reading of the data, and not the user's word.
    reading : of a user's file, the options that gave its values their units and times, as in {"units.ghi": "J/m2"}.
        None for any other source.
    makeup : of weather years, whose single hours no longer tell it.
    """

    provider: str | None = None
    origins: dict[str, Origin] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    filled: pd.DataFrame | None = None
    flagged: dict[str, pd.DatetimeIndex] = field(default_factory=dict)
    clock_is_inferred: bool = False
    makeup: Makeup | None = None
    reading: dict[str, str] | None = None
