import json
import re
import shlex
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest

from sunvane import Site, read_table
from sunvane.cli import main
from sunvane.inspection import fetch_weather, inspect_table
from sunvane.workflows import COMMANDS

NASA = (
    b"-BEGIN HEADER-\nNASA/POWER Hourly Data\nDates: in LST\nLocation: Latitude 2.5 Longitude 104.0\n"
    b"WS10M  Wind Speed at 10 Meters (m/s)\n-END HEADER-\nYEAR,MO,DY,HR,WS10M\n2020,1,1,0,3.5\n2020,1,1,1,4.5\n"
)
PVGIS = (
    b"Latitude (decimal degrees):\t2.500\nLongitude (decimal degrees):\t104.000\nElevation (m):\t5\n"
    b"Radiation database:\tX\n\n\nSlope: 0 deg. \nAzimuth: 0 deg. \ntime,G(i),Int\n20200101:0430,700,0\n"
    b"20200101:0530,720,0\n\n"
)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def result(folder="out"):
    return json.loads(Path(folder, "result.json").read_text(encoding="utf-8"))


def test_the_printed_override_can_be_pasted_and_the_clean_file_reads_back(capsys):
    name = "estación, 2021 [raw].csv"
    rows = "".join(f"2021-01-0{day};=1+1;{'' if day == 2 else 36 * day};1\n" for day in (1, 2, 3))
    Path(name).write_text(f"Latitude: 5\ndate;station;Wind 40 m (km/h);Wind 20 m (km/h)\n{rows}", encoding="utf-8")
    assert main(["inspect", f"data.path={name}"]) == 2
    (override,) = shlex.split(re.search(r"as in (.*), or none", capsys.readouterr().err)[1])
    assert main(["inspect", f"data.path={name}", override, "data.fill=linear", "out=out"]) == 0
    assert Path("out/clean.csv").read_text().splitlines()[:3:2] == [
        "time,station,wind_speed,wind_speed_20m,filled",
        "2021-01-02,'=1+1,20,0.277778,wind_speed",
    ]
    assert main(["inspect", "data.path=out/clean.csv", "out=again"]) == 0
    for found in (result(), result("again")):
        wind = found["columns"]["wind_speed"]
        assert (found["rows"], found["step"], found["stations"], found["site"]["latitude"]) == (3, "day", ["=1+1"], 5)
        assert (wind["height"], wind["filled"], wind["gaps"]) == (40, 1, 1)
    assert Path("again/clean.csv").read_text() == Path("out/clean.csv").read_text()


def test_python_and_the_command_inspect_alike(capsys):
    load = np.random.default_rng(0).uniform(1, 9, 200).round(2)
    pd.DataFrame({"load": load}, pd.date_range("2021", periods=200, name="time")).drop("2021-02-01").to_csv("a.csv")
    assert main(["inspect", "data.path=a.csv", "data.max_gap=5", "out=out"]) == 0
    assert inspect_table(read_table("a.csv"), max_gap=5).summary.items() <= result().items()
    assert "gaps of up to 5" in capsys.readouterr().out and not result()["warnings"]


def test_a_key_for_files_draws_a_warning_on_a_built_in():
    assert main(["inspect", "data=malaysia", "data.units.wind_speed=knots", "out=out"]) == 0
    assert result()["warnings"] == ["data.units has no effect on the built-in malaysia. Leave it out."]


def test_filled_targets_are_never_scored():
    frame = pd.DataFrame({"time": pd.date_range("2021-01-01", periods=100), "temp_air": np.arange(100) % 17})
    frame.assign(wind_speed=(frame["temp_air"] / 3).mask(frame.index % 10 == 5)).to_csv("a.csv", index=False)
    assert main(["train", "task=wind_speed", "model=ridge", "data.path=a.csv", "data.fill=linear", "out=out"]) == 0
    assert result()["train"]["n"] + result()["test"]["n"] == 90


def test_sizing_takes_a_lone_column_as_load_and_words_remedies_for_its_own_keys(capsys):
    Path("load.txt").write_text("2,5\n" * 8760)
    assert main(["simulate", "load.path=load.txt", "out=out"]) == 0
    assert pd.read_csv("out/hourly.csv")["load_kw"].eq(2.5).all()
    Path("load.txt").write_text("date,load\n01/01/2021,1\n02/01/2021,1\n")
    assert main(["simulate", "load.path=load.txt"]) == 2
    assert "load.date_order=dmy" in capsys.readouterr().err


@pytest.fixture
def server():
    """Answers with `server.answers` in turn, each a status and a body; a status of None trickles."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            http.asked.append(urlsplit(self.path))
            status, body = http.answers.pop(0)
            self.send_response(status or 200)
            self.send_header("Retry-After", "0")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            try:
                for part in [body] if status else [bytes([byte]) for byte in body]:
                    self.wfile.write(part)
                    time.sleep(0 if status else 0.05)
            except OSError:
                pass

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.asked, http.answers = [], []
        place = ["site.latitude=2.5", "site.longitude=104", f"url=http://127.0.0.1:{http.server_port}", "cache=cache"]
        http.fetch = lambda *keys: main(["fetch", *place, "out=out", *keys])
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield http
        http.shutdown()


def test_fetch_retries_a_busy_server_and_then_uses_its_cache(server):
    server.answers = [(429, b""), (503, b""), (200, NASA)]
    assert server.fetch("start=2020", "end=2020") == 0
    query = dict(parse_qsl(server.asked[-1].query))
    assert server.asked[-1].path == "/hourly/point" and "ALLSKY_SFC_SW_DWN" in query["parameters"]
    assert query.items() >= {"start": "20200101", "end": "20201231", "community": "RE", "latitude": "2.5"}.items()
    assert Path("out/weather.csv").read_text().splitlines()[1] == "2020-01-01 00:00:00+07:00,3.5"
    assert server.fetch("start=2020", "end=2020") == 0
    assert len(server.asked) == 3 and result()["cached"]


def test_python_and_the_command_fetch_alike(server):
    server.answers = [(200, NASA)] * 2
    download = fetch_weather(Site(2.5, 104), start=2020, end=2020, url=f"http://127.0.0.1:{server.server_port}")
    assert download.table.frame["wind_speed"].tolist() == [3.5, 4.5] and not list(Path().iterdir())
    assert server.fetch("start=2020", "end=2020") == 0
    assert download.summary.items() <= result().items()
    assert Path("out/nasa_power.csv").read_bytes() == NASA


def test_the_documented_fetches_run(server):
    page = (Path(__file__).resolve().parents[2] / "docs/fetch.md").read_text(encoding="utf-8")
    for line in [*re.findall("^sunvane fetch (?!source=open_meteo)(.*)", page, re.M), COMMANDS["fetch"].example]:
        server.answers = [(200, PVGIS)] if "pvgis" in line else [(200, NASA)] * 5
        assert server.fetch(*line.split()) == 0 and not server.answers


def test_fetch_asks_pvgis_in_its_own_terms(server):
    server.answers = [(200, PVGIS)]
    assert server.fetch("source=pvgis", "step=hour", "start=2020") == 0
    assert server.asked[0][2:4] == ("/seriescalc", "lat=2.5&lon=104.0&startyear=2020&outputformat=csv")
    assert result()["columns"]["ghi"]["mean"] == 710


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ([(400, b'{"message": "Location over the sea.", "status": 400}')], "HTTP 400: Location over the sea."),
        ([(422, b'{"header": "x", "messages": ["Start is too early."]}')], "Start is too early."),
        ([(529, b"<h1>Overloaded</h1>")] * 2, "2 attempt(s): HTTP 529: Overloaded"),
        ([(200, b"<html>Please sign in</html>")], "no weather file, but: Please sign in"),
        ([(None, NASA)] * 2, "no full answer in 0.5 s"),
    ],
)
def test_a_failed_fetch_gives_the_providers_words_and_keeps_nothing(server, capsys, answers, cause):
    server.answers = list(answers)
    assert server.fetch("retries=1", "timeout=0.5") == 2
    assert cause in capsys.readouterr().err
    assert not server.answers and not list(Path().iterdir())
