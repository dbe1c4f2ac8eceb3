"""The main job, on data that need no download: compare tuners, predict a year, and size a village on it."""

import contextlib
import io
import json
import sys
import time
from datetime import datetime
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Table

from sunvane import cli

FOLDER = Path("outputs", f"demo-{datetime.now():%Y-%m-%d-%H-%M-%S}")
QUICK = "interval=null rank_instruments=false"
THESIS_BEST_RMSE = 3.43  # W/m²; Hossain (2017), table 4.4, with the best model for each station


def sunvane(name: str, command: str) -> dict[str, Any]:
    """Show a command, run it without its own table, and return its result."""
    arguments = [*command.split(), f"out={FOLDER / name}"]
    print("$ sunvane", *arguments, flush=True)
    with contextlib.redirect_stdout(io.StringIO()):
        if status := cli.main(arguments):
            sys.exit(status)
    return json.loads((FOLDER / name / "result.json").read_text(encoding="utf-8"))


def show(header: list[str], rows: list[list[str]]) -> None:
    table = Table(*header)
    for row in rows:
        table.add_row(*row)
    Console().print(table)


def compare_tuners() -> None:
    print("1. Monthly wind power density at four Malaysian stations: 105 months train, 27 test\n")
    rows = []
    for model in ("anfis", "anfis_pso", "anfis_ga", "anfis_de"):
        rows.append([model])
        for name, preset in ((f"{model}_thesis", "experiment=hossain"), (model, "")):
            result = sunvane(name, f"train task=wind_power_density data=malaysia model={model} {preset} {QUICK}")
            tests = [scores["rmse"] for scores in result["stations"].values()]
            rows[-1].append(f"{sum(tests) / len(tests):.2f}")
    show(["Mean test RMSE, W/m²", "the thesis's settings", "our defaults"], rows)
    print(
        f"The best in Hossain's thesis is {THESIS_BEST_RMSE}. Our defaults gain from physics, not from a tuner:\n"
        "on so few months, validation keeps the memberships near their start."
    )


def predict_a_year() -> None:
    print("\n2. A year of sun and wind at Sand Point, Alaska, each block by a model that did not see it\n")
    rows = []
    for task in ("solar", "wind_speed"):
        result = sunvane(task, f"train task={task} data=sand_point split=blocks model.committee=false {QUICK}")
        name, best = min(result["baselines"].items(), key=lambda item: item[1]["rmse"])
        test = result["test"]
        rows.append(
            [f"{task}, {result['unit']}", f"{test['rmse']:.2f}", f"{test['r2']:.2f}", f"{best['rmse']:.2f} ({name})"]
        )
    show(["", "RMSE", "R²", "RMSE of the best baseline"], rows)
    print("A typical year's radiation is mostly modelled, so this shows the method and not its accuracy.")


def size_the_village() -> None:
    print("\n3. A village of 300 kWh a day, with at most 1 % of its load unserved\n")
    sunvane("weather", f"export solar={FOLDER / 'solar'} wind={FOLDER / 'wind_speed'} data=sand_point")
    results = [
        sunvane("predicted", f"size weather.path={FOLDER / 'weather' / 'weather.csv'}"),
        sunvane("recorded", "size weather.name=sand_point"),
        sunvane("checked", f"simulate design={FOLDER / 'predicted'} weather.name=sand_point"),
    ]
    figures = [result | result["design"] | {"generator": sum(result["design"]["generators_kw"])} for result in results]
    lines = {
        "PV, kW": "{pv_kw:g}",
        "turbines of 10 kW": "{turbines}",
        "batteries of 10 kWh": "{batteries}",
        "converter, kW": "{converter_kw:g}",
        "generator, kW": "{generator:g}",
        "NPC, USD": "{npc:,.0f}",
        "COE, USD/kWh": "{coe:.3f}",
        "LPSP": "{lpsp:.2%}",
        "renewable": "{renewable_fraction:.0%}",
        "fuel, L a year": "{fuel_litres:,.0f}",
    }
    header = ["", "sized on the\npredicted year", "sized on the\nrecorded year", "the first, run on\nthe recorded year"]
    show(header, [[label, *(line.format(**values) for values in figures)] for label, line in lines.items()])
    promised, best, real = results
    print(
        f"On the recorded year, the design from predictions costs {real['npc'] / promised['npc'] - 1:+.1%} against its "
        f"promise\nand {real['npc'] / best['npc'] - 1:+.1%} against the best design; its LPSP is {real['lpsp']:.2%}."
    )


if __name__ == "__main__":
    started = time.perf_counter()
    compare_tuners()
    predict_a_year()
    size_the_village()
    print(f"\nDone in {time.perf_counter() - started:.0f} s. Files and plots are in {FOLDER}.")
    print(f"To compare the runs in MLflow, run this here: {Path(sys.executable).with_name('sunvane')} ui")
