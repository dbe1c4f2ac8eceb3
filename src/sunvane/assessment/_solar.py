"""The sun by calendar month."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sunvane.resource import sun
from sunvane.timeseries import Table, resample

RADIATION_COLUMNS = ("ghi", "irradiation")

_MIN_DAILY_COVERAGE = 0.8


def long_term_sun(table: Table, reference: Table) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The sun by month, and its figures, over the record that `complete` makes of the radiation and the reference."""
    from sunvane.weather.completion import complete  # only now, since its models are slow to import

    record = complete(_radiation_of(table), reference=_radiation_of(reference), models=[])
    [column] = record.summary["quantities"].values()
    by_month = monthly_sun(record.table)
    figures = {
        "irradiation": by_month["irradiation"].mean(),
        "distinct_years": record.summary["distinct_years"],
        "likely_bias": column["likely_bias_of_mean"],
        "routes": column["routes"],
    }
    return by_month.add_prefix("long_term_"), figures


def monthly_sun(table: Table) -> pd.DataFrame:
    """The mean irradiation in kWh/m²/day and, where the latitude is known, the clearness index."""
    radiation = _radiation_of(table)
    if radiation.step_hours < 24:
        radiation = resample(radiation, "day", _MIN_DAILY_COVERAGE)
    rows = radiation.frame.dropna(subset="irradiation")

    latitude = table.site.latitude
    if latitude is None:
        rows = rows.assign(extraterrestrial=np.nan)
    else:
        top = sun.by_step(sun.extraterrestrial_irradiation, rows["time"], radiation.step, latitude)
        rows = rows.assign(extraterrestrial=top)
    means = rows[["irradiation", "extraterrestrial"]].groupby(rows["time"].dt.month.rename("month")).mean()
    extraterrestrial = means.pop("extraterrestrial")
    return means.assign(clearness=means["irradiation"] / extraterrestrial.where(extraterrestrial > 0))


def _radiation_of(table: Table) -> Table:
    return replace(table, frame=table.frame.filter(["time", "station", *RADIATION_COLUMNS]))
