"""Hours made from Petrolina's daily means, against its measured hours."""

import pandas as pd
from _runs import SITES, file_of

import sunvane as sv
from sunvane.results import print_table
from sunvane.sizing import pv_output_kw, turbine_output_kw
from sunvane.timeseries import HOURS_PER_YEAR
from sunvane.weather import SynthesisSettings, synthesise_hours

SITE = sv.Site(*SITES["petrolina"], utc_offset=-3)
VILLAGE = sv.Case.example("village")
TURBINES = {"village": VILLAGE.turbine, "G-3120": VILLAGE.with_changes({"turbine.model": "G-3120"}).turbine}
WIND_HEIGHT_M = 10
DARK_W_M2 = 200
CALM_M_S = 2
SEEDS = 10


def spell_hours(is_low: pd.Series) -> pd.Series:
    return is_low[is_low].groupby((~is_low).cumsum()).size()


def figures_of(hours: pd.DataFrame) -> dict[str, float]:
    figures = {"PV, kWh/kW a year": HOURS_PER_YEAR * pv_output_kw(VILLAGE.pv, hours, SITE).mean()}
    for name, turbine in TURBINES.items():
        mean_kw = turbine_output_kw(turbine, hours, SITE, WIND_HEIGHT_M).mean()
        figures[f"turbine {name}, kWh a year"] = HOURS_PER_YEAR * mean_kw
    for name, is_low in {"dark": hours["ghi"] < DARK_W_M2, "calm": hours["wind_speed"] < CALM_M_S}.items():
        figures[f"{name} spell, mean h"] = spell_hours(is_low).mean()
        figures[f"{name} spell, longest h"] = spell_hours(is_low).max()
    return figures


def whole_days() -> pd.DataFrame:
    """The measured hours of the days that lack none."""
    hours = sv.read_table(file_of("petrolina")).frame.set_index("time")[["ghi", "wind_speed", "temp_air"]].dropna()
    hours_in_day = hours.groupby(hours.index.normalize())["ghi"].transform("size")
    return hours[hours_in_day == 24]


def main() -> None:
    measured = whole_days()
    days = measured.resample("D").mean().tz_localize(None)
    days["irradiation"] = days.pop("ghi") * 24 / 1000
    daily_table = sv.Table(days.reset_index(), "day", SITE)
    # weather_years would fill the missing days, which must stay out of the comparison.
    synthetic = [synthesise_hours(daily_table, SynthesisSettings(), seed).frame for seed in range(SEEDS)]
    ours = pd.DataFrame([figures_of(frame.set_index("time").dropna()) for frame in synthetic]).mean()
    rows = [
        [name, float(real), ours[name], f"{ours[name] / real - 1:+.1%}"] for name, real in figures_of(measured).items()
    ]
    print_table("Whole days only; the mean of ten seeds", ["", "measured", "synthetic", "off"], rows)


if __name__ == "__main__":
    main()
