"""What `simulate` and `size` share: their inputs, and the report of one design."""

from dataclasses import dataclass

import pandas as pd

from sunvane.reports._system import plot_costs, plot_hardest_week, plot_months
from sunvane.sizing._case import Case
from sunvane.sizing._economics import present_costs
from sunvane.sizing._hours import hourly_inputs
from sunvane.sizing._simulation import trace
from sunvane.workflows._console import print_table
from sunvane.workflows._data import DataConfig, LoadConfig, SiteConfig, load_demand, load_table
from sunvane.workflows._run import Run


@dataclass
class SystemConfig:
    case: Case
    weather: DataConfig
    load: LoadConfig
    site: SiteConfig
    seed: int
    out: str | None


def read_hours(config: SystemConfig, run: Run) -> pd.DataFrame:
    weather = load_table(config.weather, config.site, key="weather")
    load = load_demand(config.load)
    run.result |= {"weather_hash": weather.digest(), "site": vars(weather.site)}
    run.tags |= {"weather": str(config.weather.path or config.weather.name), "weather_hash": weather.digest()}
    return hourly_inputs(config.case, weather, load, config.weather.wind_height or weather.wind_height)


def report(run: Run, case: Case, hours: pd.DataFrame, designs: pd.DataFrame, title: str) -> None:
    """Record the first of the evaluated designs in full, and print them all."""
    sizes, best = list(case.components), designs.iloc[0]
    design = {name: best[name] for name in ("pv_kw", "converter_kw")}
    design |= {name: int(best[name]) for name in ("turbines", "batteries")}
    figures = best.drop(sizes).to_dict()
    costs = present_costs(case, designs).iloc[0].to_dict()
    run.result |= {"design": design | {"generators_kw": [best["generator_kw"]] if case.generator else []}}
    run.result |= figures | {"costs": costs, "currency": case.currency}
    run.metrics |= best.to_dict()

    hourly = trace(case, hours, best[sizes].to_numpy(float))
    hourly.round(6).to_csv(run.folder / "hourly.csv", index_label="time")
    plot_months(hourly, run.folder / "months.png")
    plot_hardest_week(hourly, run.folder / "week.png")
    plot_costs(costs, case.currency, run.folder / "costs.png")

    header = ["PV kW", "turbines", "batteries", "converter kW", "generator kW"]
    header += ["NPC", "COE/kWh", "LPSP", "renewable", "fuel L/yr"]
    rows = [
        [
            *(f"{row[name]:g}" for name in sizes),
            row.npc,
            row.coe,
            f"{row.lpsp:.2%}",
            row.renewable_fraction,
            f"{row.fuel_litres:,.0f}",
        ]
        for _, row in designs.iterrows()
    ]
    print_table(f"{title}\nWeather: {run.tags['weather']}. Costs in {case.currency}.", header, rows)
