"""Each page's commands, in their order, on invented files and with keys that make them quick."""

import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio
from invented_runs import runs_of, windy_record

from sunvane import cli, workflows
from sunvane.workflows.config import jobs as configured_jobs

pytestmark = pytest.mark.usefixtures("quick_commands")

ROOT = Path(__file__).resolve().parents[1]
PAGES = {page.name: page.read_text(encoding="utf-8") for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
COMMANDS = {
    name: [
        line
        for block in re.findall(r"```sh\n(.*?)```", text, re.S)
        for line in re.findall("^sunvane (.*)", block, re.M)
    ]
    for name, text in PAGES.items()
    if name != "cluster.md"  # test_sharing.py has its servers
}
COMMANDS["--help"] = [
    "train task=wind_speed model=tnarx data.path=records.csv data.stations=stations.csv terrain.dem=dem.tif out=net",
    "train task=solar horizon=2 model=ridge data=miami out=ahead",
]
COMMANDS["--help"] += [f"{name} {command.example}" for name, command in workflows.COMMANDS.items()]
SIZING_COMMANDS = ("size", "cost", "sensitivity", "study")  # they get the quick case
QUICK = {
    "sensitivity": ["factors=[0.9,1]"],
    "study": ["sensitivity.factors=[1.1]"],
    "train": ["rank_instruments=false", "model.committee=false", "model.iterations=2", "model.narx.iterations=5"],
    "tune": ["rank_instruments=false", "interval=null", "model.committee=false", "model.iterations=2"],
    "map": ["cells=300"],
}
NEED_A_SERVER = ("ui", "fetch")  # their keys are checked here; test_sharing.py and test_inspect_and_fetch.py run them


def write_network(days):
    places = {"latitude": [48.1, 48.5, 48.2, 48.6, 48.4], "longitude": [8.6, 8.7, 9.2, 9.1, 8.8]}
    pd.DataFrame({"station": list("abcde"), **places, "elevation": [310, 380, 450, 520, 340]}).to_csv(
        "stations.csv", index=False
    )
    wind = days[["time", "wind_speed"]][:400]
    pd.concat(
        [wind.assign(station=name, wind_speed=wind["wind_speed"] * (1 + n / 9)) for n, name in enumerate("abcde")]
    ).to_csv("records.csv", index=False)
    transform = rasterio.Affine(0.01, 0, 8.4, 0, -0.01, 48.9)
    with rasterio.open("dem.tif", "w", "GTiff", 100, 100, 1, "EPSG:4326", transform, "float32") as file:
        file.write(np.tile(np.linspace(250, 550, 100, dtype="float32"), (100, 1)), 1)


def write_plant():
    record = windy_record(days=20)
    runs_of(record).to_csv("runs.csv", index=False)
    sky = np.where(record.index % 5, "clear", "fog")
    columns = {"POWER": record["wind_speed"] ** 3, "rain": record.index % 7, "Sky state": sky}
    record.assign(**columns).to_csv("plant.csv", index=False)


@pytest.mark.parametrize("page", [name for name, lines in COMMANDS.items() if lines])
def test_the_commands_run(page, station_csv, quick_keys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    days = pd.read_csv(shutil.copy(station_csv, tmp_path))
    days.to_excel("station.xlsx", index=False)
    days.assign(irradiation=days["irradiation"].where(days["time"] >= "2019")).to_csv("short.csv", index=False)
    later = days[365:].assign(time=pd.date_range("2021", periods=730))
    for name in ("later", "new"):
        later.to_csv(f"{name}.csv", index=False)
    write_network(days)
    write_plant()
    for study in re.findall(r"```yaml\n(.*?)```", PAGES["tutorial.md"], re.S):
        Path("study.yaml").write_text(study, encoding="utf-8")
    for line in COMMANDS[page]:
        command, *keys = shlex.split(line, comments=True)
        if command in NEED_A_SERVER:
            assert configured_jobs(command, import_module(f"sunvane.workflows.{command}").Config, keys, sweep=False)
        else:
            in_a_sweep = ["interval=null", "model.population=5"] * ("-m" in keys)
            in_a_search = ["trials=2"] * (command == "tune")
            quick = QUICK.get(command, [])
            if command in SIZING_COMMANDS:
                quick = [*quick_keys, *quick]
            assert cli.main([command, *quick, *keys, *in_a_sweep, *in_a_search]) == 0, line
    if page == "training.md":  # it leaves the model that this example loads
        exec(re.search(r"```python\n(.*?)```", PAGES["tracking.md"], re.S)[1], {})
    if page == "tune.md":
        exec(re.search(r"```python\n(.*?)```", PAGES[page], re.S)[1], {})
