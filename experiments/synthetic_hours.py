"""Hours made from a record's daily means, against its own hours. No setting was fitted on Petrolina or Floresta."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
from _runs import DATA, file_of, site_of

import sunvane as sv
from sunvane.results import print_table
from sunvane.sizing import pv_output_kw, turbine_output_kw
from sunvane.weather import SynthesisSettings, synthesise_hours

VILLAGE = sv.Case.example("village")
TURBINES = {"village": VILLAGE.turbine, "G-3120": VILLAGE.with_changes({"turbine.model": "G-3120"}).turbine}
TYPICAL_YEARS = ("miami", "greensboro", "sand_point")
DE_BILT = sv.Site(52.1, 5.18, utc_offset=1)
AIR = ("temp_air", "relative_humidity", "pressure")
DARK_W_M2 = 200
CALM_M_S = 2
MIN_READINGS = 10  # of one value, for it to be a step of the instrument's scale
SEEDS = 10


@dataclass
class Record:
    """Hours on the site's clock, without an offset."""

    hours: pd.DataFrame
    site: sv.Site
    wind_height_m: float = 10


def record_of(table: sv.Table) -> Record:
    table = table.on_site_clock()
    return Record(table.frame.set_index("time").tz_localize(None), table.site, table.wind_height or 10)


def stations() -> dict[str, Record]:
    tables = {name: sv.read_table(file_of(name), site=site_of(name)) for name in ("petrolina", "floresta")}
    tables |= {name: sv.read_builtin(name) for name in TYPICAL_YEARS}
    tables["de bilt"] = sv.read_table(DATA / "formats" / "knmi_hourly.txt", site=DE_BILT)
    return {name: record_of(table) for name, table in tables.items()}


def records_of_wind() -> dict[str, Record]:
    mast = pd.read_csv(DATA / "mast" / "mast_10min.csv.gz", index_col=0, parse_dates=True)["Spd40mN"]
    ouessant = pd.read_csv(DATA / "load" / "ouessant_2016.csv", skiprows=1, index_col=0, parse_dates=True)["Wind"]
    return {
        "mast": Record(mast.resample("h").mean().to_frame("wind_speed"), sv.Site(), wind_height_m=40),
        "ouessant, modelled": Record(ouessant.to_frame("wind_speed"), sv.Site()),
        "dhaka, modelled": record_of(sv.read_table(DATA / "formats" / "nasa_power_hourly.csv")),
    }


def whole_days(record: Record, columns: list[str]) -> pd.DataFrame:
    """The hours of the days that lack none."""
    hours = record.hours.filter(columns).dropna()
    hours_in_day = hours.groupby(hours.index.normalize()).transform("size")
    return hours[hours_in_day == 24]


def synthetic_twin(measured: pd.DataFrame, site: sv.Site, seed: int) -> pd.DataFrame:
    """The same hours, made from their daily rows. `weather_years` would fill the missing days, so it is not used."""
    days = measured.resample("D").mean()
    if "ghi" in days:
        days["irradiation"] = days.pop("ghi") * 24 / 1000
    if "temp_air" in days:
        days["temp_min"] = measured["temp_air"].resample("D").min()
        days["temp_max"] = measured["temp_air"].resample("D").max()
    table = sv.Table(days.rename_axis("time").reset_index(), "day", site)
    hours = synthesise_hours(table, SynthesisSettings(), seed).frame.set_index("time")
    return hours.tz_localize(None).reindex(measured.index)


def over_seeds(measured: pd.DataFrame, site: sv.Site, figures_of: Callable[[pd.DataFrame], pd.Series]) -> pd.Series:
    return pd.DataFrame([figures_of(synthetic_twin(measured, site, seed)) for seed in range(SEEDS)]).mean()


def spell_figures(is_low: pd.Series) -> dict[str, float]:
    lengths_h = is_low[is_low].groupby((~is_low).cumsum()).size()
    return {"mean spell": lengths_h.mean(), "longest spell": lengths_h.max()}


def comparison(ours: pd.Series, real: pd.Series) -> list[str]:
    """How far each yield is off, and then our spells beside the measured ones."""
    yields = [f"{ours[name] / real[name] - 1:+.1%}" for name in real.index if "spell" not in name]
    mean = f"{ours['mean spell']:.1f} / {real['mean spell']:.1f}"
    longest = f"{ours['longest spell']:.0f} / {real['longest spell']:.0f}"
    return [*yields, mean, longest]


def calm_limit_m_s(measured: pd.Series) -> float:
    """The speed under which the record reads less than the calm speed. One that counts whole m/s does so at 1.5."""
    counts = measured.round(1).value_counts()
    scale = counts.index[counts >= MIN_READINGS]
    return (scale[scale < CALM_M_S].max() + scale[scale >= CALM_M_S].min()) / 2


def score_wind(record: Record) -> list[str]:
    measured = whole_days(record, ["wind_speed"])
    limit_m_s = calm_limit_m_s(measured["wind_speed"])

    def figures_of(hours: pd.DataFrame) -> pd.Series:
        mean_kw = {}
        for name, turbine in TURBINES.items():
            mean_kw[name] = turbine_output_kw(turbine, hours, record.site, record.wind_height_m).mean()
        return pd.Series(mean_kw | spell_figures(hours["wind_speed"] < limit_m_s))

    return comparison(over_seeds(measured, record.site, figures_of), figures_of(measured))


def score_sun(record: Record) -> list[str]:
    measured = whole_days(record, ["ghi", "temp_air"])

    def figures_of(hours: pd.DataFrame) -> pd.Series:
        zoned = hours.tz_localize(round(3600 * record.site.utc_offset))
        mean_kw = pv_output_kw(VILLAGE.pv, zoned, record.site).mean()
        return pd.Series({"pv": mean_kw} | spell_figures(hours["ghi"] < DARK_W_M2))

    return comparison(over_seeds(measured, record.site, figures_of), figures_of(measured))


def midnight_step_k(hours: pd.DataFrame) -> float:
    steps_k = hours["temp_air"].asfreq("h").diff().abs()
    return steps_k[steps_k.index.hour == 0].mean()


def score_air(record: Record) -> list[str]:
    measured = whole_days(record, list(AIR))
    synthetic = synthetic_twin(measured, record.site, seed=0)
    rmse = ((synthetic - measured) ** 2).mean() ** 0.5
    cells = [f"{rmse[name]:.2f}" if name in rmse else "" for name in AIR]
    return [*cells, f"{midnight_step_k(synthetic):.2f} / {midnight_step_k(measured):.2f}"]


def main() -> None:
    records = stations()
    spells = ["mean spell, h", "longest, h"]
    rows = [["floresta", *score_sun(records["floresta"])]]
    print_table("Sun and dark spells, synthetic / measured", ["", "PV yield", *spells], rows)
    rows = [[name, *score_air(record)] for name, record in records.items()]
    print_table("RMSE of the air's hours", ["", *AIR, "step at midnight, K"], rows)
    rows = [[name, *score_wind(record)] for name, record in (records | records_of_wind()).items()]
    print_table("Turbine yield and calm spells, synthetic / measured", ["", *TURBINES, *spells], rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", sv.SunvaneWarning)
    main()
