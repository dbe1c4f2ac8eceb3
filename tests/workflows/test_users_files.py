"""Every command spares the user's files and its own inputs, and replaces its earlier output."""

import json
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest

from sunvane.cli import main
from sunvane.results import is_intact

pytestmark = pytest.mark.usefixtures("quick_commands")

NASA_FILE = (
    b"-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates: in LST\nLocation: Latitude 2.5 Longitude 104.0\n"
    b"WS10M  Wind Speed at 10 Meters (m/s)\n-END HEADER-\nYEAR,MO,DY,HR,WS10M\n2020,1,1,0,3.5\n2020,1,1,1,4.5\n"
)
STATION = "data.path=station.csv site.latitude=45"
COMMANDS = {
    "inspect": f"inspect {STATION}",
    "fetch": "fetch site.latitude=2.5 site.longitude=104 start=2020 end=2020 cache=null url={server}",
    "assess": f"assess {STATION} data.wind_height=10",
    "train": f"train task=solar model=ridge {STATION} rank_instruments=false",
    "network": "train task=wind_speed model=tnarx split=leave_station_out model.narx.iterations=2",
    "evaluate": f"evaluate model=train {STATION}",
    "predict": f"predict model=train {STATION}",
    "map": "map model=network cells=200 heights=[10]",
    "simulate": "simulate {quick_case}",
    "size": "size {quick_case}",
    "sensitivity": "sensitivity {quick_case} vary=[fuel_price] factors=[1,1.2]",
    "adequacy": "adequacy years=1000",
}
USERS_FILES = ("notes.txt", "plot.png", "mine.csv", "model/notes.txt", "homer/village.hmr", "steps/read/notes.txt")


class NasaPower(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(NASA_FILE)

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def sunvane(tmp_path_factory, station_csv, quick_keys):
    """Runs a command line in a folder that the tests share, and returns its exit status."""
    with pytest.MonkeyPatch.context() as patch, HTTPServer(("127.0.0.1", 0), NasaPower) as server:
        patch.chdir(tmp_path_factory.mktemp("project"))
        patch.setenv("no_proxy", "127.0.0.1")
        shutil.copy(station_csv, ".")
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        blanks = {"server": f"http://127.0.0.1:{server.server_port}", "quick_case": " ".join(quick_keys)}
        yield lambda line: main(line.format(**blanks).split())
        server.shutdown()


@pytest.fixture(scope="module")
def output_of(sunvane):
    """The folder that one of COMMANDS has written. Each runs once, when it is first needed."""

    def folder_of(name):
        for model in ("train", "network"):
            if f"model={model}" in COMMANDS[name]:
                folder_of(model)
        if not Path(name).exists():
            assert sunvane(f"{COMMANDS[name]} out={name}") == 0
        return Path(name)

    return folder_of


def contents(folder):
    return {file: file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_rerun_replaces_its_files_and_leaves_the_users(name, sunvane, output_of):
    out = shutil.copytree(output_of(name), Path(f"{name}_again"))
    for file in USERS_FILES:
        (out / file).parent.mkdir(parents=True, exist_ok=True)
        (out / file).write_text("mine")
    assert sunvane(f"{COMMANDS[name]} out={out}") == 0
    assert json.loads((out / "result.json").read_text(encoding="utf-8"))["config"]["out"] == str(out)
    assert is_intact(out) and all((out / file).read_text() == "mine" for file in USERS_FILES)


@pytest.mark.parametrize("name", COMMANDS)
def test_an_edit_to_any_file_stops_the_command_before_its_work(name, sunvane, output_of, capsys):
    out = shutil.copytree(output_of(name), Path(f"{name}_edited"))
    visible_files = [file for file in contents(out) if not file.name.startswith(".")]
    assert len(visible_files) > 1
    for file in visible_files:
        ours = file.read_bytes()
        file.write_bytes(ours + b"\n")
        before = contents(out)
        capsys.readouterr()
        assert sunvane(f"{COMMANDS[name]} out={out}") == 2
        printed = capsys.readouterr()
        assert f"{file} would be replaced" in printed.err and printed.out == ""
        assert contents(out) == before
        file.write_bytes(ours)


@pytest.mark.parametrize(
    ("name", "line"),
    [
        ("inspect", "inspect data.path=inspect/clean.csv"),
        ("inspect", "inspect data.path=inspect"),
        ("inspect", "inspect data.path=inspect/*.csv"),
        ("inspect", "inspect data.path=[station.csv,./inspect/../inspect/clean.csv]"),
        ("train", "predict model=train data.path=train/predictions.csv"),
        ("train", "evaluate model=train/model against=train/model"),
        ("size", "simulate design=size"),
        ("simulate", "simulate load.path=simulate/hourly.csv"),
        ("simulate", "simulate case.weather.path=simulate/hourly.csv"),
    ],
)
def test_an_input_is_never_replaced(name, line, sunvane, output_of, capsys):
    before = contents(output_of(name))
    assert sunvane(f"{line} out={name}") == 2
    assert "is an input of this run" in capsys.readouterr().err
    assert contents(name) == before


def test_a_model_and_its_predictions_may_share_a_folder(sunvane, output_of):
    out = shutil.copytree(output_of("train"), Path("shared"))
    model = contents(out / "model")
    assert sunvane(f"predict model={out} {STATION} out={out}") == 0
    assert contents(out / "model") == model


@pytest.mark.parametrize("workers", [1, 2])
def test_a_clash_in_the_last_job_of_a_sweep_stops_the_first(workers, sunvane):
    file = Path(f"sweep_{workers}/1_1/predictions.csv")
    file.parent.mkdir(parents=True)
    file.write_text("mine")
    assert sunvane(f"{COMMANDS['train']} -m seed=0,1 workers={workers} out=sweep_{workers}") == 2
    assert contents(f"sweep_{workers}") == {file: b"mine"}
