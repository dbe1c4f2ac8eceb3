"""How often the check finds a pyranometer that reads low, in sound records of which some months are scaled down."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from _runs import DATA, file_of, site_of

import sunvane as sv
from sunvane.results import print_table
from sunvane.timeseries.quality._pyranometer import low_pyranometer

FACTORS = (0.7, 0.75, 0.8, 0.85)
FAULT_MONTHS = (3, 6, 12, None)  # None is the whole record
DRAWS = 6  # of the fault's first month, for each record and length
MIN_DAYS_IN_MONTH = 20
DAYS_PER_YEAR = 365

GROUND_SITES = {
    "ptr": sv.Site(-9.08, -40.32),
    "lq": sv.Site(-22.12, -65.59),
    "sa": sv.Site(-24.75, -65.42),
    "pil": sv.Site(-31.73, -63.88),
}
SURFRAD_SITES = {"bon": sv.Site(40.052, -88.373), "dra": sv.Site(36.624, -116.019)}
DE_BILT = sv.Site(52.1, 5.18)
HONG_KONG = sv.Site(22.312, 114.173)


def hourly_records() -> list[sv.Table]:
    tables = [sv.read_builtin(name) for name in ("miami", "greensboro", "sand_point")]
    tables.append(sv.read_table(file_of("floresta"), site=site_of("floresta")))
    tables.append(sv.read_table(DATA / "formats" / "knmi_hourly.txt", site=DE_BILT))
    tables += [sv.read_table(DATA / "formats" / name) for name in ("nsrdb_psm4.csv", "pvgis_tmy.csv")]
    for name, site in GROUND_SITES.items():
        rows = pd.read_csv(DATA / "satellite" / f"pair_{name}.csv", index_col="time", parse_dates=True)
        tables.append(sv.Table.from_frame(rows[["ghi"]].tz_localize("UTC"), site=site))
    for name, site in SURFRAD_SITES.items():
        rows = pd.read_csv(DATA / "forecasts" / "surfrad" / f"surfrad_{name}.csv", index_col=0, parse_dates=True)
        ghi = rows["measured_GHI"].tz_localize("UTC").to_frame("ghi")
        tables.append(sv.Table.from_frame(ghi, site=site, time_label="end"))
    return tables


def records_with_sunshine() -> list[sv.Table]:
    tables = [sv.read_table(file_of(name), site=site_of(name)) for name in ("basel", "lugano", "sion", "mannheim")]
    tables.append(sv.read_table(DATA / "stations" / "hongkong_daily.csv", site=HONG_KONG))
    tables.append(sv.read_table(DATA / "formats" / "open_meteo_daily.csv"))
    return tables


def other_daily_records() -> list[sv.Table]:
    names = ("met_eireann_daily.csv", "nasa_power_daily.csv", "station_sheet.xlsx")
    tables = [sv.read_table(DATA / "formats" / name) for name in names]
    tables.append(sv.read_table(DATA / "formats" / "knmi_daily.txt", site=DE_BILT))
    tables.append(sv.read_table(file_of("floresta"), site=site_of("floresta"), step="day"))
    return tables


def without_sunshine(table: sv.Table) -> sv.Table:
    return replace(table, frame=table.frame.drop(columns="sunshine", errors="ignore"))


def radiation_of(table: sv.Table) -> str:
    return "irradiation" if table.step == "day" else "ghi"


def flagged_rows(table: sv.Table) -> np.ndarray:
    is_flagged = np.zeros(len(table.frame), dtype=bool)
    for finding in low_pyranometer(table):
        is_flagged |= finding.rows
    return is_flagged


def draw_faults(table: sv.Table, month_count: int | None, random: np.random.Generator) -> list[np.ndarray]:
    """The rows of each fault. It lies in months that the record covers."""
    is_known = table.frame[radiation_of(table)].notna().to_numpy()
    if month_count is None:
        return [is_known]
    times = table.frame["time"].dt
    months = (12 * times.year + times.month).to_numpy()
    days_in_month = times.day[is_known].groupby(months[is_known]).nunique()
    covered = set(days_in_month.index[days_in_month >= MIN_DAYS_IN_MONTH])
    starts = [first for first in sorted(covered) if covered.issuperset(range(first, first + month_count))]
    if not starts:
        return []
    return [is_known & (months >= first) & (months < first + month_count) for first in random.choice(starts, DRAWS)]


def sensitivity(tables: list[sv.Table], month_count: int | None) -> list[str]:
    """For each factor, the share of faults that are found. Then, of those, the share of rows flagged rightly."""
    random = np.random.default_rng(0)
    trials = []
    for table in tables:
        column = radiation_of(table)
        for is_faulty in draw_faults(table, month_count, random):
            for factor in FACTORS:
                scaled = table.frame[column] * np.where(is_faulty, factor, 1)
                is_flagged = flagged_rows(replace(table, frame=table.frame.assign(**{column: scaled})))
                trials.append([factor, is_flagged[is_faulty].mean(), is_flagged[~is_faulty].sum() / is_faulty.sum()])
    results = pd.DataFrame(trials, columns=["factor", "right", "wrong"])
    is_found = results["right"] > 0
    shares = [*is_found.groupby(results["factor"]).mean(), *results.loc[is_found, ["right", "wrong"]].mean()]
    return [f"{share:.0%}" for share in shares]


def single_years(table: sv.Table) -> list[sv.Table]:
    """The record cut into years, which have no other year to be compared with."""
    times = table.frame["time"]
    year_numbers = (times - times.iloc[0]).dt.days // DAYS_PER_YEAR
    return [replace(table, frame=rows) for _, rows in table.frame.groupby(year_numbers)]


def false_alarms(tables: list[sv.Table]) -> str:
    return f"{sum(flagged_rows(table).any() for table in tables)} of {len(tables)}"


def main() -> None:
    sunny = records_with_sunshine()
    kinds = {
        "hours or minutes": hourly_records(),
        "days with sunshine": sunny,
        "days without": [without_sunshine(table) for table in sunny + other_daily_records()],
    }
    rows = []
    for kind, tables in kinds.items():
        years = [year for table in tables for year in single_years(table)]
        rows.append([kind, false_alarms(tables), false_alarms(years)])
    print_table("False alarms", ["", "whole records", "single years"], rows)

    rows = []
    for kind, tables in kinds.items():
        rows += [[kind, str(month_count or "all"), *sensitivity(tables, month_count)] for month_count in FAULT_MONTHS]
    header = ["", "months", *[f"× {factor}" for factor in FACTORS], "of their rows flagged", "sound rows flagged"]
    print_table("Faults found; rows are shares of the fault's rows", header, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", sv.SunvaneWarning)
    main()
