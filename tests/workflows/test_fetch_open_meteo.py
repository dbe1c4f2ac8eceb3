"""Open-Meteo is never contacted. A stand-in on 127.0.0.1 answers in the form that its documentation describes."""

import json
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest

from sunvane import Site, SunvaneError
from sunvane.cli import main
from sunvane.inspection import fetch_nwp, fetch_weather
from sunvane.readers import read_nwp
from sunvane.readers.downloads import RunsRequest
from sunvane.readers.downloads.open_meteo import _runs

HOUR = pd.Timedelta(hours=1)
NOW = pd.Timestamp("2025-06-10T07:20:05Z")
ARCHIVE = ("start=2025-03-25", "end=2025-04-05")
KEY = "not-a/real+key"
COLUMNS = [
    *("issued", "time", "ghi", "dhi", "wind_speed", "wind_direction", "wind_speed_100m", "temp_air"),
    *("relative_humidity", "cloud_cover", "pressure", "precipitation"),
]


def answer(query, now):
    """Most values are the hour of their stamp. The temperature is the N of `_previous_dayN`."""
    first = pd.Timestamp(query.get("start_date", now.date()))
    days = int(query.get("forecast_days", 0)) or (pd.Timestamp(query["end_date"]) - first).days + 1
    stamps = pd.date_range(first, periods=24 * days, freq="h")
    hourly = {"time": stamps.strftime("%Y-%m-%dT%H:%M").tolist()}
    for name in query["hourly"].split(","):
        variable, _, days_before = name.partition("_previous_day")
        special = {
            "temperature_2m": np.full(len(stamps), int(days_before or 0)),
            "wind_direction_10m": np.where(stamps.hour % 2, 350, 20),
            "surface_pressure": 1000 + stamps.hour,
        }
        hourly[name] = special.get(variable, stamps.hour).tolist()
    return {"utc_offset_seconds": 0, "hourly_units": {}, "hourly": hourly}


@pytest.fixture
def server(tmp_path, monkeypatch):
    """`server.edit` changes each answer in place. `server.refusal` is a status and a body to send in its place."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlsplit(self.path)
            query = dict(parse_qsl(address.query))
            http.asked.append(query | {"path": address.path})
            body = answer(query, http.now)
            http.edit(body)
            status, body = http.refusal or (200, body)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

        def log_message(self, *_):
            pass

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("OPEN_METEO_API_KEY", raising=False)
    monkeypatch.setattr(_runs, "_now", lambda: http.now)
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as http:
        http.asked = []
        http.now = NOW
        http.refusal = None
        http.edit = lambda body: None
        http.url = f"http://127.0.0.1:{http.server_port}"
        usual = ["source=open_meteo", "site.latitude=47.5", "site.longitude=15", "cache=null", "out=out"]
        http.fetch = lambda *keys: main(["fetch", *usual, *keys, f"url={http.url}"])
        threading.Thread(target=http.serve_forever, args=(0.01,), daemon=True).start()
        yield http
        http.shutdown()


def result():
    return json.loads(Path("out/result.json").read_text(encoding="utf-8"))


def saved():
    return pd.read_csv("out/nwp.csv", parse_dates=["issued", "time"])


def test_the_coming_forecast_has_hours_labelled_by_their_start(server, capsys):
    assert server.fetch("site.altitude=300", "site.utc_offset=1", "weather_model=icon_global") == 0
    expected = {"path": "/v1/forecast", "wind_speed_unit": "ms", "elevation": "300.0", "models": "icon_global"}
    assert server.asked[0].items() >= expected.items()
    header, first_row = Path("out/nwp.csv").read_text().splitlines()[:2]
    assert header.split(",") == COLUMNS
    # From 08:00 to 09:00 UTC: radiation and rain are those stamped 09:00, and instants are the mean of both ends.
    assert first_row == "2025-06-10T08:20:05+01:00,2025-06-10T09:00:00+01:00,9,9,8.5,5,8.5,0,8.5,8.5,1008.5,9"
    assert re.search("Open-Meteo.com.*CC BY 4.0.*non-commercial", capsys.readouterr().out)
    assert "CC BY 4.0" in result()["attribution"] and "non-commercial" in result()["terms"]
    assert not result()["warnings"]


@pytest.mark.parametrize(("longitude", "issue_hour_utc"), [(15, 5), (150, 20), (-120, 14)])
def test_earlier_runs_are_whole_and_hold_the_newest_values_that_were_published(server, longitude, issue_hour_utc):
    frame = fetch_nwp(Site(0, longitude), start="2025-03-25", end="2025-04-05", url=server.url).frame
    periods = [(query["start_date"], query["end_date"]) for query in server.asked]
    assert periods == [("2025-03-25", "2025-04-01"), ("2025-04-01", "2025-04-06")]
    assert list(frame) == COLUMNS
    assert frame["time"].nunique() == 12 * 24
    assert set(frame["issued"].dt.hour) == {issue_hour_utc}
    assert (frame["ghi"] == (frame["time"] + HOUR).dt.hour).all()

    latest_model_start = frame["time"] + HOUR - 24 * HOUR * frame["temp_air"]
    assert (frame["issued"] - latest_model_start).between(12 * HOUR, 35 * HOUR).all()
    assert (frame["issued"] <= frame["time"]).all()
    assert set(frame.groupby("issued")["time"].diff().dropna()) == {HOUR}
    assert frame.groupby("issued").size().max() == 4 * 24 - 12


def test_a_daily_job_adds_to_the_archive_and_a_failure_loses_nothing(server, capsys):
    assert server.fetch(*ARCHIVE) == 0
    archive = saved()
    for day in range(2):
        server.now = NOW + pd.Timedelta(days=day, minutes=day)
        assert server.fetch() == 0
    assert server.fetch(*ARCHIVE) == 0
    pd.testing.assert_frame_equal(saved()[: len(archive)], archive)
    assert result()["runs"] == archive["issued"].nunique() + 2

    before = Path("out/nwp.csv").read_bytes()
    assert server.fetch("site.latitude=40") == 2
    assert "latitude is 47.5, not 40.0" in capsys.readouterr().err
    assert server.fetch("source=nasa_power") == 2
    server.refusal = (400, {"error": True, "reason": "No such model"})
    assert server.fetch() == 2
    assert "HTTP 400: No such model" in capsys.readouterr().err
    assert Path("out/nwp.csv").read_bytes() == before


def test_saving_from_python_adds_runs_too(server):
    for day in range(2):
        server.now = NOW + pd.Timedelta(days=day)
        fetch_nwp(Site(47.5, 15), url=f"{server.url}/v1/forecast").save("out")
    assert saved()["issued"].unique().tolist() == [NOW, server.now]
    assert server.asked[0]["path"] == "/v1/forecast"


def test_only_settled_days_of_the_archive_are_cached(server):
    for _ in range(2):
        assert server.fetch("start=2025-03-30", "days=1", "cache=cache") == 0
    assert [query["start_date"] for query in server.asked] == ["2025-03-30", "2025-04-01", "2025-04-01"]
    assert saved()["issued"].max() <= NOW
    for _ in range(2):
        assert server.fetch("cache=cache") == 0
    assert len(server.asked) == 5
    assert result()["warnings"][0].startswith("cache has no effect")


def test_a_year_stands_for_all_of_its_days():
    first, last = RunsRequest(0, 0, start=2024, end=2024).period(NOW.date())
    assert (str(first), str(last)) == ("2024-01-01", "2024-12-31")


def test_absent_variables_and_nulls_draw_warnings_and_km_h_is_converted(server):
    def edit(body):
        hourly = body["hourly"]
        del hourly["wind_speed_100m"]
        hourly["precipitation"] = [None] * len(hourly["time"])
        hourly["shortwave_radiation"][30] = None
        hourly["wind_speed_10m"] = [36] * len(hourly["time"])
        body["hourly_units"]["wind_speed_10m"] = "km/h"

    server.edit = edit
    assert server.fetch() == 0
    absent, gaps = result()["warnings"]
    assert "no values of wind_speed_100m, precipitation" in absent and "ghi in 1." in gaps
    assert set(saved()["wind_speed"]) == {10}


def test_an_api_key_is_sent_but_never_written_or_shown(server, monkeypatch, capsys):
    assert RunsRequest(0, 0).forecast_address().startswith("https://api.open-meteo.com/v1/forecast?")
    monkeypatch.setenv("OPEN_METEO_API_KEY", KEY)
    address = RunsRequest(0, 0, start=2024).archive_address(NOW.date(), NOW.date())
    assert address.startswith("https://customer-previous-runs-api.open-meteo.com/v1/forecast?")
    assert server.fetch(*ARCHIVE, "cache=cache") == 0
    assert server.asked[0]["apikey"] == KEY
    for status in (200, 400):
        server.refusal = (status, {"error": True, "reason": f"{KEY} is not valid"})
        assert server.fetch() == 2
        assert "*** is not valid" in capsys.readouterr().err
    assert not any(b"not-a" in file.read_bytes() for file in Path().rglob("*") if file.is_file())


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("end=2024", "end has no effect"),
        ("start=2025-02-30", "a year or a date"),
        ("start=2026", "in the future"),
        ("start=2025 end=2024", "Swap them"),
        ("start=2025 days=8", "to 7 for earlier runs"),
        ("step=day", "no step 'day'"),
        ("source=pvgis days=3", "days has no effect on pvgis"),
        ("source=pvgis start=2020-01-01", "are years"),
        ("source=openmeteo", "pvgis, open_meteo"),
    ],
)
def test_a_mistake_is_named_before_any_request(server, capsys, keys, cause):
    assert server.fetch(*keys.split()) == 2
    assert cause in capsys.readouterr().err
    assert not server.asked


@pytest.mark.parametrize("hourly", [{"time": []}, {"time": ["soon"]}, {"time": ["2025-06-11T00:00"]}, None])
def test_an_answer_without_values_is_refused(server, hourly):
    server.refusal = (200, {"hourly": hourly})
    for start in (None, "2025-06-01"):
        with pytest.raises(SunvaneError, match="open_meteo sent no"):
            fetch_nwp(Site(0, 0), start=start, url=server.url)


def test_forecasts_are_not_offered_as_a_record(server):
    with pytest.raises(SunvaneError, match="fetch_nwp"):
        fetch_weather(Site(0, 0), "open_meteo", url=server.url)


def test_the_documented_fetches_of_forecasts_run(server):
    page = (Path(__file__).resolve().parents[2] / "docs/fetch.md").read_text(encoding="utf-8")
    for line in re.findall("^sunvane fetch (source=open_meteo.*)", page, re.M):
        assert server.fetch(*line.split(), "days=1") == 0
    assert server.asked


@pytest.mark.parametrize("downloads", [[()], [ARCHIVE, ("site.utc_offset=5.5",)]])
def test_the_reader_takes_the_file_as_it_is(server, downloads):
    for keys in downloads:
        assert server.fetch(*keys) == 0
    runs = read_nwp("out/nwp.csv").frame  # A warning would fail the test.
    pd.testing.assert_frame_equal(runs[COLUMNS[2:]], saved()[COLUMNS[2:]], check_dtype=False)
    for name in ("issued", "time"):
        assert runs[name].tolist() == saved()[name].tolist()
