"""The public records on which forecasts are measured, each with its task, its weather model and its test period."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd
from _runs import DATA, file_of, site_of

import sunvane as sv

FOLDER = DATA / "forecasts"
SURFRAD_SITES = {"bon": (40.052, -88.373), "dra": (36.624, -116.019)}
GEFCOM2012_FARMS = (1, 2, 3, 4)
GEFCOM2012_LEADS = 48
DAYTIME_ZENITH_DEG = 85


@dataclass
class Case:
    """A record, and what is forecast on it.

    Attributes
    ----------
    settings : the arguments of a `Forecaster`, but for the model.
    training : the rows to learn from.
    known : all that a forecast may read of the measurements.
    tests : the rows to score, as `time`, `truth`, and `station` or `issued` if those are needed to pick a forecast.
    """

    settings: dict[str, Any]
    training: sv.Table
    known: sv.Table
    tests: pd.DataFrame
    nwp: sv.WeatherRuns | None = field(default=None)


def gefcom2014_wind() -> Case:
    file = FOLDER / "gefcom2014" / "gefcom2014_wind_zone1.csv"
    table = sv.read_table(file, keep=["TARGETVAR"], time_label="end")
    nwp = sv.read_nwp(file, time_label="end")
    return _split_at({"task": "wind_power", "target": "TARGETVAR", "quantiles": 99}, table, "2013-01-01", nwp)


def gefcom2014_solar() -> Case:
    file = FOLDER / "gefcom2014" / "gefcom2014_solar.csv"
    site = sv.Site(-35.3, 149.1, utc_offset=0)
    options: dict[str, Any] = {"columns": {"station": "ZONEID"}, "time_label": "end", "site": site}
    table = sv.read_table(file, keep=["POWER"], **options)
    nwp = sv.read_nwp(file, accumulated=["VAR169", "VAR175", "VAR178", "VAR228"], **options)
    return _split_at({"task": "pv_power", "target": "POWER", "quantiles": 99}, table, "2013-02-01", nwp)


def gefcom2012(farm: int, *, learns_every_row: bool = False, reads_neighbours: bool = False) -> Case:
    """Each block of 48 test hours is forecast at its start. No power of a test row is ever read."""
    rows = pd.read_csv(FOLDER / "gefcom2012" / f"gefcom2012_farm{farm}_power.csv", parse_dates=["time"])
    is_test = rows["test"] == 1
    given = rows.loc[~is_test, ["time", "power"]]
    issued = rows["time"].mask(is_test).ffill()
    tests = rows.assign(issued=issued, truth=rows["power"]).loc[is_test, ["time", "issued", "truth"]]
    training = given if learns_every_row else given[given["time"] < "2011-01-01"]

    runs = _gefcom2012_runs(farm)
    for other in range(1, 8) if reads_neighbours else ():
        if other != farm:
            speeds = _gefcom2012_runs(other)[["issued", "time", "ws"]]
            runs = runs.merge(speeds.rename(columns={"ws": f"ws_farm{other}"}), on=["issued", "time"], how="left")
    return Case(
        settings={"task": "wind_power", "target": "power", "horizon": GEFCOM2012_LEADS, "all_leads": True},
        training=sv.read_table(training, keep=["power"]),
        known=sv.read_table(given, keep=["power"]),
        tests=tests,
        nwp=sv.read_nwp(runs),
    )


def wrf(*, after_measured_days: bool = False) -> Case:
    """The 00 UTC run, 25 to 48 hours ahead by the ends of the hours. The hours are counted from their starts here."""
    site = sv.Site(-31.67, -63.88, utc_offset=-3)
    measured = pd.read_csv(FOLDER / "wrf" / "wrf_PI_measured.csv", parse_dates=["time"])
    runs = pd.read_csv(FOLDER / "wrf" / "wrf_PI_nwp.csv.gz", parse_dates=["issued", "time"])
    runs = runs[runs["issued"].dt.hour == 0]
    nwp = sv.read_nwp(runs, columns={"ghi": "GHI_Wm2"}, accumulated=["ACLWDNB"], timezone="UTC", time_label="end")
    case = _split_at({"task": "solar", "horizon": 24}, sv.read_table(measured[["time", "ghi"]], site=site), "2024", nwp)

    starts = runs["time"] - pd.Timedelta(hours=1)
    is_second_day = (starts - runs["issued"]).dt.days == 1
    forecast_times = starts[is_second_day] + pd.Timedelta(hours=site.utc_offset)
    day_times = measured["time"][measured["SZA"] < DAYTIME_ZENITH_DEG]
    case.tests = case.tests[case.tests["time"].isin(day_times) & case.tests["time"].isin(forecast_times)]
    if after_measured_days:
        day_after_times = measured.dropna()["time"] + pd.Timedelta(days=1)
        case.tests = case.tests[case.tests["time"].isin(day_after_times)]
    return case


def surfrad(station: str) -> Case:
    rows = pd.read_csv(FOLDER / "surfrad" / f"surfrad_{station}.csv", parse_dates=["timestamp"])
    site = sv.Site(*SURFRAD_SITES[station], utc_offset=0)
    table = sv.read_table(
        rows[["timestamp", "measured_GHI"]], columns={"ghi": "measured_GHI"}, time_label="end", site=site
    )
    case = _split_at({"task": "solar", "horizon": 1}, table, "2024")
    day_times = rows["timestamp"][rows["zenith_angle"] < DAYTIME_ZENITH_DEG] - pd.Timedelta(minutes=15)
    case.tests = case.tests[case.tests["time"].isin(day_times)]
    return case


def with_every_column(case: Case) -> Case:
    """The weather model's columns are named, so that none is left out for harming a fit."""
    assert case.nwp
    case.settings["inputs"] = [f"nwp_{name}" for name in case.nwp.columns if name != case.settings.get("target")]
    return case


def floresta() -> Case:
    return _split_at(
        {"task": "solar", "horizon": 24}, sv.read_table(file_of("floresta"), site=site_of("floresta")), "2024"
    )


def _gefcom2012_runs(farm: int) -> pd.DataFrame:
    return pd.read_csv(FOLDER / "gefcom2012" / f"gefcom2012_farm{farm}_nwp.csv.gz", parse_dates=["issued", "time"])


def _split_at(settings: dict[str, Any], table: sv.Table, first_test: str, nwp: sv.WeatherRuns | None = None) -> Case:
    frame = table.frame
    is_test = frame["time"].dt.tz_localize(None) >= first_test
    target = settings.get("target", "ghi")
    tests = frame[is_test].filter(["time", "station", target]).rename(columns={target: "truth"}).dropna()
    training = sv.Table(frame[~is_test].reset_index(drop=True), table.step, table.site)
    return Case(settings, training, table, tests, nwp)
