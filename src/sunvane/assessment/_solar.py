"""The sun by calendar month."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sunvane.resource import sun
from sunvane.timeseries import Table, resample

RADIATION_COLUMNS = ("ghi", "irradiation")

_MIN_DAILY_COVERAGE = 0.8


def monthly_sun(table: Table) -> pd.DataFrame:
    """The mean irradiation in kWh/m²/day and, where the latitude is known, the clearness index."""
    radiation = replace(table, frame=table.frame.filter(["time", *RADIATION_COLUMNS]))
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
