"""A completed record as it would be if its estimates were off by their likely bias."""

from dataclasses import replace

import pandas as pd

from sunvane.timeseries import DECIMALS, Table, sources_of_values, value_sources


def is_doubtful(sources: pd.Series) -> pd.Series:
    """Which values a likely bias applies to: the estimates, but not a line between two measurements."""
    doubtful = [
        source
        for source in sources.dropna().unique()
        if value_sources.kind_of_source(source) == "estimated" and source != value_sources.INTERPOLATED
    ]
    return sources.isin(doubtful)


def likely_bias_of_mean(table: Table, name: str) -> float:
    """Of the whole column's mean, in which the measurements have none."""
    total = table.frame[name].sum()
    if not total > 0:
        return 0.0
    return float(_deviations(table, name).sum() / total)


def has_known_bias(table: Table, name: str) -> bool:
    """It is lost with the note beside a completed record."""
    origin = table._provenance.origins.get(name)
    has_bias = origin is not None and origin.likely_bias is not None
    return has_bias or not is_doubtful(sources_of_values(table, name)).any()


def at_end_of_doubt(table: Table, names: list[str], sign: int) -> Table:
    """With the estimates of these columns lowered, for a `sign` of -1, or raised, for +1."""
    columns = {name: (table.frame[name] + sign * _deviations(table, name)).round(DECIMALS) for name in names}
    return replace(table, frame=table.frame.assign(**columns))


def _deviations(table: Table, name: str) -> pd.Series:
    origin = table._provenance.origins.get(name)
    bias = 0.0 if origin is None or origin.likely_bias is None else origin.likely_bias
    return (min(bias, 1) * table.frame[name]).where(is_doubtful(sources_of_values(table, name)), 0.0)
