"""How much of a run of weather years is real."""

from collections.abc import Mapping

from sunvane.timeseries import (
    DAYS_PER_YEAR,
    Makeup,
    Table,
    makeup_of_shares,
    select_rows,
    shares_by_kind,
    with_synthetic_part,
)
from sunvane.weather._calendar import Calendar
from sunvane.weather._inputs import PREDICTED_QUANTITIES, WeatherInputs
from sunvane.weather._sources import Source

_ALL_ESTIMATED = {"measured": 0.0, "estimated": 1.0, "synthetic": 0.0}


def makeup_of_years(inputs: WeatherInputs, sources: Mapping[str, Source], calendar: Calendar) -> Makeup:
    """A repeated year is synthetic, and so is a gap that has taken the usual value for its season."""
    predicted = [PREDICTED_QUANTITIES[name] for name in inputs.predictions]
    distinct_share = calendar.origins.nunique() / len(calendar.days)
    shares = {}
    for name, source in sources.items():
        own_shares = _ALL_ESTIMATED
        if name not in predicted and inputs.records is not None:
            own_shares = _recorded_shares(inputs.records, name, calendar)
        _, origins = calendar.rows(source.step)
        known_share = calendar.as_grid(source.values, source.step).reindex(origins).notna().mean(axis=None)
        shares[name] = with_synthetic_part(own_shares, real_share=float(known_share) * distinct_share)
    years = len(calendar.days) / DAYS_PER_YEAR
    return makeup_of_shares(shares, dict.fromkeys(shares, years), calendar.distinct_years)


def _recorded_shares(records: Table, name: str, calendar: Calendar) -> dict[str, float]:
    """Over the rows that the years are made from."""
    column = "irradiation" if name == "ghi" and records.step_hours >= 24 else name
    days = records.frame["time"].dt.tz_localize(None).dt.normalize()
    is_used = days.between(calendar.origins.min(), calendar.origins.max())
    return shares_by_kind(select_rows(records, records.frame.index[is_used]) if is_used.any() else records, column)
