"""Where a table's values came from, and what was done to them."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Origin:
    """Where one column came from.

    Attributes
    ----------
    column, unit : its name and unit in the file.
    height : of its instrument, in m.
    dropped : how many of its values were impossible.
    from_radiation : whether the provider computed it from radiation, as KNMI does with sunshine.
    """

    column: str
    unit: str
    height: float | None = None
    dropped: int = 0
    from_radiation: bool = False


@dataclass(frozen=True, eq=False)
class Provenance:
    """What the reader made of a file.

    Attributes
    ----------
    provider : the name of the file's format, if it is a provider's.
    origins : by column of the table.
    left_out : the file's columns that were not read.
    filled : true for each value that was filled in. It has the index of the table's frame.
    flagged : each column's doubtful times.
    clock_is_inferred : whether the site's UTC offset is only a reading of the data, and not the user's word.
    """

    provider: str | None = None
    origins: dict[str, Origin] = field(default_factory=dict)
    left_out: tuple[str, ...] = ()
    filled: pd.DataFrame | None = None
    flagged: dict[str, pd.DatetimeIndex] = field(default_factory=dict)
    clock_is_inferred: bool = False
