"""Whether a system runs short as often as `forecast` says, at Floresta. The one argument is the model, such as ridge.

The models learn from 2020 to 2022. On every second morning of 2023 and 2024, the next 24 hours are forecast, and the
same system is then run through the measured weather from the same state of charge.
"""

import sys
import warnings
from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
from _runs import PLAIN_VILLAGE, file_of, site_of

import sunvane as sv
from sunvane import sizing
from sunvane.outlook._persistence import Persistence
from sunvane.results import print_table

FIRST_TEST_DAY = "2023-01-01"
ISSUE_TIMES = pd.date_range("2023-01-31 05:00", "2024-12-30 05:00", freq="2D")
HORIZON_H = 24
HISTORY = pd.Timedelta(days=30)
WIND_HEIGHT_M = 10
CASE = sv.Case.from_yaml(PLAIN_VILLAGE)
# The battery holds a little more than a night's load, and a mean day gives a little more than a day's load.
DESIGN = sv.Design(pv_kw=70, turbines=3, batteries=28, converter_kw=30)
SOC_RANGE = (0.3, 0.7)
CHANCE_EDGES = (0, 0.05, 0.2, 0.4, 0.6, 0.8, 0.95, 1)
NO_MEMORY = Persistence(slow_share=0, fast_h=0.01)


def outcome(measured: pd.DataFrame, site: sv.Site, soc: float) -> dict[str, float]:
    pv_kw = DESIGN.pv_kw * sizing.pv_output_kw(CASE.pv, measured.tz_localize("UTC-03:00"), site)
    wind_kw = DESIGN.turbines * sizing.turbine_output_kw(CASE.turbine, measured, site, WIND_HEIGHT_M)
    load_kw = np.array(CASE.load.profile_kw)[measured.index.hour]
    powers = {"pv_kw": pv_kw[:, None], "wind_kw": wind_kw[:, None], "load_kw": load_kw[:, None]}
    flows = sizing.dispatch_scenarios(CASE, DESIGN, **powers, grid=None, soc=soc, step_hours=1)
    return {"ran_short": flows.is_short.max(), "unmet_kwh": flows.unmet_kw.sum(), "short_hours": flows.is_short.sum()}


def back_test(model: str) -> pd.DataFrame:
    table = sv.read_table(file_of("floresta"), site=site_of("floresta"), wind_height=WIND_HEIGHT_M)
    times = table.frame["time"].dt.tz_localize(None)
    training = replace(table, frame=table.frame[times < FIRST_TEST_DAY])
    settings = {"horizon": HORIZON_H, "all_leads": True, "quantiles": 9}
    models = [sv.Forecaster(task, model, **settings).fit(training) for task in ("solar", "wind_speed")]
    weather = table.frame.set_index(times)[["ghi", "wind_speed", "temp_air"]]
    socs = np.random.default_rng(0).uniform(*SOC_RANGE, len(ISSUE_TIMES))

    days = []
    for issued, soc in zip(ISSUE_TIMES, socs, strict=True):
        measured = weather.reindex(pd.date_range(issued, periods=HORIZON_H + 1, freq="h"))
        if measured.isna().any(axis=None):
            continue
        history = replace(table, frame=table.frame[times.between(issued - HISTORY, issued)])
        outlook = sv.forecast(models, history, case=CASE, design=DESIGN, soc=soc, now=issued)
        with mock.patch.object(Persistence, "of_errors", return_value=NO_MEMORY):
            independent = sv.forecast(models, history, case=CASE, design=DESIGN, soc=soc, now=issued)
        day = {
            "chance": outlook.summary["shortfall_chance"],
            "expected_kwh": outlook.summary["expected_unmet_kwh"],
            "expected_hours": outlook.forecast["shortfall_chance"].sum(),
            "independent_chance": independent.summary["shortfall_chance"],
            "independent_kwh": independent.summary["expected_unmet_kwh"],
        }
        days.append(day | outcome(measured.iloc[1:], table.site, soc))
    return pd.DataFrame(days)


def main(model: str = "ridge") -> None:
    warnings.simplefilter("ignore", sv.SunvaneWarning)
    days = back_test(model)
    groups = days.groupby(pd.cut(days["chance"], CHANCE_EDGES, include_lowest=True), observed=True)
    rows = [[str(span), len(group), group["chance"].mean(), group["ran_short"].mean()] for span, group in groups]
    print_table(f"Reliability, {model}", ["chance", "days", "mean chance", "ran short"], rows)

    constant = pd.Series(days["ran_short"].mean(), days.index)
    methods = {
        "errors that persist": (days["chance"], days["expected_kwh"]),
        "independent errors": (days["independent_chance"], days["independent_kwh"]),
        "the test days' own mean": (constant, days["unmet_kwh"]),
    }
    rows = []
    for name, (chance, unmet_kwh) in methods.items():
        rows.append([name, chance.mean(), ((chance - days["ran_short"]) ** 2).mean(), unmet_kwh.mean()])
    print_table(f"{len(days)} days", ["", "mean chance", "Brier score", "unmet kWh a day"], rows)
    print(f"\nHours short a day: {days['expected_hours'].mean():.2f} forecast, {days['short_hours'].mean():.2f} real.")


if __name__ == "__main__":
    main(*sys.argv[1:])
